// One running copy of the Go program, and calls into it. ../main.go is the other side.
import "../../wasm_exec.js";
import { BerlensError } from "./api.js";

export interface GoRuntime {
  importObject: WebAssembly.Imports;
  exited?: boolean;
  run(instance: WebAssembly.Instance): Promise<void>;
}

type Entry = (operation: string, args: object) => string | Pick<BerlensError, "message" | "place"> | undefined;

const scope = globalThis as unknown as { Go: new () => GoRuntime; berlensStarted?: (entry: Entry) => void };

// Another Go program on the page may bring its own runtime, of another version.
export const Go = scope.Go;

export class Instance {
  #entry: Entry | undefined;
  #dead = false;
  readonly #go: GoRuntime;
  readonly #memory: WebAssembly.Memory;

  /** Starts Go at once. Browsers allow that on their main thread only for small modules. */
  static startNow(module: WebAssembly.Module): Instance {
    const go = new Go();
    return new Instance(go, new WebAssembly.Instance(module, go.importObject));
  }

  static async start(module: WebAssembly.Module): Promise<Instance> {
    const go = new Go();
    return new Instance(go, await WebAssembly.instantiate(module, go.importObject));
  }

  /** Starts Go in an instance that has the imports of `go`. */
  constructor(go: GoRuntime, instance: WebAssembly.Instance) {
    this.#go = go;
    this.#memory = instance.exports.mem as WebAssembly.Memory;
    scope.berlensStarted = (entry) => {
      this.#entry = entry;
    };
    go.run(instance).catch(() => {
      this.#dead = true;
    });
    delete scope.berlensStarted;
    if (!this.#entry) throw new Error("this WebAssembly module is not berlens, or is of another version");
  }

  get dead(): boolean {
    return this.#dead || this.#go.exited === true;
  }

  /** The size of its memory, in bytes. It never shrinks. */
  get memory(): number {
    return this.#memory.buffer.byteLength;
  }

  /** Returns what the operation answers, parsed. */
  call<T>(operation: string, args: object): T {
    let answer: ReturnType<Entry>;
    let cause: unknown;
    try {
      answer = this.dead ? undefined : this.#entry?.(operation, args);
    } catch (error) {
      cause = error;
    }
    if (answer === undefined) {
      this.#dead = true;
      throw new Error("the decoder stopped, most likely for lack of memory; open the input again", { cause });
    }
    if (typeof answer !== "string") throw new BerlensError(answer.message, answer.place);
    return (answer === "" ? undefined : JSON.parse(answer)) as T;
  }
}
