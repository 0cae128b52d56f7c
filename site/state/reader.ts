// The open input: reading it step by step, reading it again under other settings, and editing it.

import type { ExplainedVerdict, Overview } from "../../wasm/src/session.js";
import type { Codec, RemoteSession } from "../codec/client.js";
import type { Content } from "../codec/protocol.js";
import { messageOf, run } from "../ui/tasks.js";
import { size } from "../ui/text.js";
import { fileLimit, optionsOf, type Settings } from "./settings.js";
import { Signal } from "./signal.js";

export interface Source {
  content: Content;
  /** Text that stands in the paste box has none. */
  name?: string;
  /** What to call such a text, if it is an example. */
  title?: string;
  /** What to select first. */
  start?: { message: number; node?: number; text?: string };
}

export const nameOf = ({ name, title }: Source): string => name ?? title ?? "Pasted text";

export const sizeOf = ({ content }: Source): number => (typeof content === "string" ? content.length : content.size);

export interface Reading {
  source: Source;
  session: RemoteSession;
  overview: Overview;
  verdict: ExplainedVerdict;
  phase: "reading" | "cancelled" | "done";
  /** It changes whenever messages that were read may now be different. */
  version: number;
}

export interface Edit {
  message: number;
  before: Uint8Array;
  after: Uint8Array;
}

/** All that the user has put in. */
export interface Work {
  source?: Source;
  settings: Settings;
  edits: readonly Edit[];
}

/** Other calls wait for a step, so it is short. */
const stepMilliseconds = 25;
const reportMilliseconds = 200;

export class Reader {
  readonly source = new Signal<Source | undefined>(undefined);
  readonly settings = new Signal<Settings>({});
  readonly reading = new Signal<Reading | undefined>(undefined);
  readonly edits = new Signal<readonly Edit[]>([]);
  /** Why the source could not be read. */
  readonly problem = new Signal("");
  readonly #codec: Codec;
  #version = 0;
  #cancelled = false;
  /** The open session has read all of the source, and has every edit. */
  #complete = false;
  /** Once the source is read, it gets the type of the user's modules that fits it. */
  #seeksType = false;

  constructor(codec: Codec) {
    this.#codec = codec;
  }

  get work(): Work {
    return { source: this.source.value, settings: this.settings.value, edits: this.edits.value };
  }

  /** Opens an input, or with none closes the open one. `seekType` is for one that the user has not seen yet. */
  open({ source, settings, edits }: Work, seekType = false): void {
    this.#seeksType = seekType;
    this.source.set(source);
    this.settings.set(settings);
    this.edits.set(edits);
    this.#restart();
  }

  /** Reads the same input, with its edits, under changed settings. */
  change(settings: Settings): void {
    this.#seeksType = settings.schema !== undefined;
    this.settings.set({ ...this.settings.value, ...settings });
    this.#restart();
  }

  /** Stops reading, and keeps what was read. */
  cancel(): void {
    this.#cancelled = true;
  }

  resume(): void {
    const reading = this.reading.value;
    if (reading?.phase !== "cancelled") return;
    this.reading.set({ ...reading, phase: "reading" });
    this.#guard(this.#readWithEdits(reading.source, reading.session));
  }

  /** Gives a message other bytes. */
  async edit(message: number, after: Uint8Array): Promise<void> {
    const reading = this.reading.value;
    if (!reading || !this.#complete) return;
    const { bytes: before } = await reading.session.outline(message, { redact: false });
    this.edits.set([...this.edits.value, { message, before, after }]);
    await this.#read(reading.source, await this.#codec.replace(message, after));
  }

  /** Takes back the last edit. */
  async undo(): Promise<void> {
    const reading = this.reading.value;
    const last = this.edits.value.at(-1);
    if (!reading || !last) return;
    this.edits.set(this.edits.value.slice(0, -1));
    // Replacing a message drops what has not been read yet.
    if (!this.#complete) return this.#restart();
    await this.#read(reading.source, await this.#codec.replace(last.message, last.before));
  }

  #restart(): void {
    const source = this.source.value;
    this.#complete = false;
    this.problem.set("");
    this.#codec.abandon();
    if (source) this.#guard(this.#start(source));
    else this.reading.set(undefined);
  }

  #guard(task: Promise<unknown>): void {
    run(task, (error) => {
      this.reading.set(undefined);
      this.problem.set(messageOf(error));
    });
  }

  async #start(source: Source): Promise<void> {
    const { content, name = "The file" } = source;
    const limit = fileLimit(this.settings.value);
    if (typeof content !== "string" && content.size > limit) {
      throw new Error(
        `${name} is ${size(content.size)}, and this page opens up to ${size(limit)}. ` +
          "Raise the limit “file” under Options, or use the berlens command, which reads any size.",
      );
    }
    await this.#readWithEdits(source, await this.#codec.open(content, optionsOf(this.settings.value)));
  }

  async #readWithEdits(source: Source, session: RemoteSession): Promise<void> {
    if (this.#complete) return this.#read(source, session);
    const reading = await this.#readOn(source, session);
    if (!reading) return;
    if (reading.phase !== "done") return this.reading.set(reading);
    const type = await this.#fittingType(session);
    if (type) return this.change({ type });

    const edits = this.edits.value.filter(({ message }) => message < reading.overview.messages);
    let edited = session;
    for (const { message, after } of edits) edited = await this.#codec.replace(message, after);
    this.#complete = true;
    if (edits.length > 0) await this.#read(source, edited);
    else this.reading.set(reading);
  }

  async #fittingType(session: RemoteSession): Promise<string | undefined> {
    const { schema, type } = this.settings.value;
    return this.#seeksType && schema && !type ? session.fittingType() : undefined;
  }

  async #read(source: Source, session: RemoteSession): Promise<void> {
    const reading = await this.#readOn(source, session);
    if (reading) this.reading.set(reading);
  }

  /** Reports each step but the last, which it returns. It returns nothing if a later call has taken over. */
  async #readOn(source: Source, session: RemoteSession): Promise<Reading | undefined> {
    const version = ++this.#version;
    let reported = performance.now();
    this.#cancelled = false;
    for (;;) {
      const overview = await session.step(stepMilliseconds);
      if (version !== this.#version) return undefined;
      const phase = overview.done ? "done" : this.#cancelled ? "cancelled" : "reading";
      if (phase === "reading" && performance.now() - reported < reportMilliseconds) continue;
      const reading: Reading = { source, session, overview, verdict: await session.verdict(), phase, version };
      if (phase !== "reading") return reading;
      reported = performance.now();
      this.reading.set(reading);
    }
  }
}
