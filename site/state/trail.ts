// The inputs and the jumps of this tab, as steps of the browser's history. Every input is opened through it.

import { messageOf, Newest, run } from "../ui/tasks.js";
import { bareAddress, readLink } from "./link.js";
import { nameOf, type Reader, type Source } from "./reader.js";
import type { Selected, Selection } from "./selection.js";
import { withoutChoices } from "./settings.js";
import { Signal } from "./signal.js";
import { type Label, type LoadedWork, labelOf, type Step, TabStore } from "./tab-store.js";

/** Older works are fetched from the store again. */
const worksHeld = 30;

/** Browsers keep no more steps than this. */
const longestHistory = 50;

let lastId = 0;

/** Ids ascend, also over a reload. */
function newId(): number {
  lastId = Math.max(lastId + 1, Date.now());
  return lastId;
}

export class Trail {
  /** The input that the open one took the place of, and how many steps back it lies. */
  readonly replaced = new Signal<{ name: string; steps: number } | undefined>(undefined);
  /** An input that was too large to keep. Its edits and settings wait for it. */
  readonly missing = new Signal<Label | undefined>(undefined);
  /** Whether a reload would bring back what is open; undefined until that is known. */
  readonly kept = new Signal<boolean | undefined>(undefined);

  readonly #reader: Reader;
  readonly #selection: Selection;
  readonly #store = new TabStore();
  readonly #works = new Map<number, LoadedWork>();
  readonly #steps = new Map<number, Step>();
  readonly #tasks = new Newest();
  #draft = this.#store.loadDraft();
  #stepId = newId();
  #step: Step = { work: newId() };
  #content: { source?: Source; kept?: boolean } = {};
  /** The reader is being given a work, and its state is not whole yet. */
  #switching = false;

  constructor(reader: Reader, selection: Selection) {
    this.#reader = reader;
    this.#selection = selection;
    reader.settings.watch(() => this.#keep());
    reader.edits.watch(() => this.#keep());
    selection.current.watch((selected) => this.#note(selected));
    // A new fragment, such as a share link, comes here too.
    addEventListener("popstate", () => this.resume());
  }

  /** Shows what the browser's current step stands for. */
  resume(): void {
    this.#tasks.run((stale) => this.#resume(stale));
  }

  /** Opens an input in place of the open one, or with none just leaves that. Back returns to it. */
  open(source: Source | undefined): void {
    const { settings } = this.#reader.work;
    const missing = this.missing.value;
    const waiting = this.#works.get(this.#step.work);
    if (source && waiting && missing && isSame(labelOf(source), missing)) {
      this.#show({ ...waiting, missing: undefined, source: { ...source, start: this.#step.place } });
      return;
    }
    // What was chosen while nothing was open or awaited is meant for this input.
    const wasOpen = this.#reader.source.value !== undefined || missing !== undefined;
    this.#push({ work: newId() }, bareAddress());
    this.#show({ source, settings: wasOpen ? withoutChoices(settings) : settings, edits: [] }, true);
  }

  /** Takes a change to the text of the open input. */
  amend(source: Source): void {
    const { settings, edits } = this.#reader.work;
    if (edits.length === 0) {
      this.#show({ source, settings, edits }, true);
      return;
    }
    // The text is no longer the user's own but holds the edits, so the original stays behind as a step.
    this.#push({ work: newId() }, bareAddress());
    this.#show({ source, settings: { ...settings, input: undefined }, edits: [] }, true);
  }

  /** Opens the share link with that fragment. */
  follow(fragment: string): void {
    location.hash = fragment;
  }

  /** Returns to the input that was replaced. */
  undo(): void {
    if (this.replaced.value) history.go(-this.replaced.value.steps);
  }

  /** Keeps the text of a module that has not been applied yet. */
  keepDraft(text: string): void {
    this.#draft = text;
    this.#store.saveDraft(text, this.#step.work);
  }

  draft(): string {
    return this.#draft;
  }

  /** Closes the input, and erases all that this tab has kept. */
  close(): void {
    this.#store.erase();
    this.#draft = "";
    this.#works.clear();
    this.#steps.clear();
    this.#begin(bareAddress());
    this.#show({ settings: {}, edits: [] });
  }

  async #resume(stale: () => boolean): Promise<void> {
    const id: number | undefined = history.state?.step;
    const step = id === undefined ? undefined : this.#stepOf(id);
    if (id === undefined || !step) return this.#followAddress(stale);
    if (step.work === this.#step.work) {
      this.#enter(id, step);
      if (step.place) this.#selection.go(step.place);
      return;
    }
    const work = await this.#workOf(step.work);
    if (stale()) return;
    if (!work) return this.#followAddress(stale);
    this.#enter(id, step);
    this.#show({ ...work, source: work.source && { ...work.source, start: step.place } });
  }

  /** Starts anew at a step of which nothing is kept: with the link in its address, or empty. */
  async #followAddress(stale: () => boolean): Promise<void> {
    const isNew = history.state === null && this.#works.has(this.#step.work);
    const previous = isNew ? this.#stepId : undefined;
    const link = await readLink(location.hash).catch((error) => ({ problem: messageOf(error) }));
    if (stale()) return;
    // The user was quicker, and has opened something.
    if (history.state?.step === this.#stepId) return;
    this.#begin(location.href, previous);
    this.#show({ settings: {}, edits: [], ...link });
    if (link && "problem" in link) this.#reader.problem.set(link.problem);
  }

  #begin(address: string | undefined, previous?: number): void {
    const id = newId();
    history.replaceState({ step: id }, "", address);
    this.#enter(id, { work: newId(), previous });
  }

  #push(step: Step, address?: string): void {
    const id = newId();
    history.pushState({ step: id }, "", address);
    this.#enter(id, { ...step, previous: this.#stepId });
  }

  #enter(id: number, step: Step): void {
    this.#stepId = id;
    this.#setStep(step);
    this.replaced.set(undefined);
    run(this.#findReplaced());
  }

  #setStep(step: Step): void {
    this.#step = step;
    this.#steps.set(this.#stepId, step);
    this.#store.saveStep(this.#stepId, step);
  }

  #stepOf(id: number): Step | undefined {
    return this.#steps.get(id) ?? this.#store.loadStep(id);
  }

  async #workOf(id: number): Promise<LoadedWork | undefined> {
    return this.#works.get(id) ?? this.#store.loadWork(id);
  }

  #show(work: LoadedWork, seekType = false): void {
    this.#works.set(this.#step.work, work);
    this.missing.set(work.missing);
    this.#switching = true;
    this.#reader.open(work.missing ? { ...work, edits: [] } : work, seekType);
    this.#switching = false;
    this.#keep();
  }

  /** Follows the selection. A jump becomes a step of its own. */
  #note({ message, node, jumped }: Selected): void {
    if (!message || message.source !== this.#reader.source.value) return;
    const place = { message: message.row.index, node };
    const before = this.#step.place;
    const moved = before !== undefined && (before.message !== place.message || before.node !== node);
    if (jumped && moved) this.#push({ work: this.#step.work, place });
    else this.#setStep({ ...this.#step, place });
  }

  #keep(): void {
    if (this.#switching) return;
    const id = this.#step.work;
    const before = this.#works.get(id);
    const work = before?.missing ? { ...before, settings: this.#reader.settings.value } : this.#reader.work;
    this.#works.delete(id);
    this.#works.set(id, work);
    for (const oldest of [...this.#works.keys()].slice(0, -worksHeld)) this.#works.delete(oldest);

    const hasRoom = this.#store.saveWork(id, work);
    if (work.source !== this.#content.source) this.#keepContent(id, work.source, hasRoom);
    this.kept.set(hasRoom && this.#content.kept);
  }

  #keepContent(id: number, source: Source | undefined, hasRoom: boolean): void {
    const content = { source, kept: source ? undefined : true };
    this.#content = content;
    if (!source) return;
    const saving = this.#store.saveContent(id, source).then((kept) => {
      content.kept = kept;
      if (this.#content === content) this.kept.set(hasRoom && kept);
    });
    run(saving);
  }

  async #findReplaced(): Promise<void> {
    const from = this.#stepId;
    let step: Step | undefined = this.#step;
    for (let steps = 1; step?.previous !== undefined && steps < longestHistory; steps++) {
      step = this.#stepOf(step.previous);
      if (!step || step.work === this.#step.work) continue;
      const { source } = (await this.#workOf(step.work)) ?? {};
      if (from !== this.#stepId) return;
      if (source) return this.replaced.set({ name: nameOf(source), steps });
    }
  }
}

const isSame = (a: Label, b: Label) => a.name === b.name && a.size === b.size;
