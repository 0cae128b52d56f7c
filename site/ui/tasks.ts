/** The input that a task worked on is no longer the open one. Nobody needs to be told. */
export class Superseded extends Error {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** Lets a task run on. Its failure goes to `onFailure`, or else to the page's handler of uncaught errors. */
export function run(task: Promise<unknown>, onFailure: (error: unknown) => void = (error) => reportError(error)): void {
  task.catch((error) => {
    if (!(error instanceof Superseded)) onFailure(error);
  });
}

/**
 * Runs one task at a time, and of those that wait only the newest, so that a held key builds no queue.
 * A task calls `stale` to learn whether a newer one waits.
 */
export class Newest {
  #waiting: ((stale: () => boolean) => Promise<void>) | undefined;
  #busy = false;

  run(task: (stale: () => boolean) => Promise<void>): void {
    this.#waiting = task;
    if (!this.#busy) this.#next();
  }

  #next(): void {
    const task = this.#waiting;
    this.#waiting = undefined;
    this.#busy = task !== undefined;
    if (task) run(task(() => this.#waiting !== undefined).finally(() => this.#next()));
  }
}

export interface Debounced {
  (): void;
  cancel(): void;
  isPending(): boolean;
}

/** Calls `action` once calls have paused for that long. */
export function debounced(milliseconds: number, action: () => void): Debounced {
  let timer: number | undefined;
  const cancel = () => {
    clearTimeout(timer);
    timer = undefined;
  };
  const call = () => {
    cancel();
    timer = setTimeout(() => {
      cancel();
      action();
    }, milliseconds);
  };
  return Object.assign(call, { cancel, isPending: () => timer !== undefined });
}
