// The one selection that every view follows.

import type { Finding, Place } from "../../wasm/src/document.js";
import { type ExplainedFinding, NodeFlag, type Reveal, type Row } from "../../wasm/src/session.js";
import type { RemoteSession } from "../codec/client.js";
import { Newest } from "../ui/tasks.js";
import { Shape } from "./outline.js";
import type { Reader, Reading, Source } from "./reader.js";
import { Signal } from "./signal.js";

export interface OpenMessage {
  source: Source;
  session: RemoteSession;
  version: number;
  row: Row;
  shape: Shape;
  /** Its worst findings, each with the node that it points at. */
  findings: { finding: ExplainedFinding; node: number }[];
  reveal: Reveal;
}

export interface Selected {
  message?: OpenMessage;
  node: number;
  /** The finding that led here. It stays while its related places are visited. */
  finding?: ExplainedFinding;
  /** The user leapt here, and Back should undo it. */
  jumped?: boolean;
}

/** Without a node, place or text to find, the selection goes to what says most about the message. */
export interface Target {
  message: number;
  node?: number;
  place?: Place;
  text?: string;
  finding?: ExplainedFinding;
  jumped?: boolean;
  redact?: boolean;
}

const findingsLocated = 100;

/** Where a finding points, if it is about a message. */
export function placeOf({ message, path, offset, length }: Finding): Place | undefined {
  return message === undefined ? undefined : { message, path, offset, length };
}

export class Selection {
  readonly current = new Signal<Selected>({ node: 0 });
  /** The node under the pointer, or -1. */
  readonly hover = new Signal(-1);
  readonly #reader: Reader;
  readonly #tasks = new Newest();
  /** The place to start at, while reading has not come that far and the user has not gone elsewhere. */
  #awaited: Source["start"];
  /** Nobody has chosen anything in this input yet. */
  #untouched = false;

  constructor(reader: Reader) {
    this.#reader = reader;
    reader.reading.watch((reading, before) => this.#follow(reading, before));
  }

  go(target: Target): void {
    this.#touch();
    this.#tasks.run((stale) => this.#arrive(target, stale));
  }

  /** Selects another node of the same message. */
  selectNode(node: number): void {
    const { message, node: before } = this.current.value;
    this.#touch();
    if (message && node !== before) this.current.set({ message, node });
  }

  selectFinding(finding: ExplainedFinding, jumped = true): void {
    this.#touch();
    this.#tasks.run((stale) => this.#arriveAtFinding(finding, jumped, stale));
  }

  /** Shows or masks the secrets of the selected message. Another message starts masked again. */
  setRedacted(redact: boolean): void {
    const { message, node, finding } = this.current.value;
    if (message) this.go({ message: message.row.index, node, finding, redact });
  }

  #touch(): void {
    this.#awaited = undefined;
    this.#untouched = false;
  }

  #follow(reading: Reading | undefined, before: Reading | undefined): void {
    const { message, node, finding } = this.current.value;
    if (reading?.source !== before?.source) {
      this.#awaited = reading?.source.start;
      this.#untouched = true;
    }
    const justRead = reading?.phase === "done" && before?.phase === "reading";
    const changed = message?.version !== reading?.version || reading?.phase !== before?.phase;
    if (!reading) {
      this.current.set({ node: 0 });
    } else if (this.#awaited && this.#awaited.message < reading.overview.messages) {
      this.go(this.#awaited);
    } else if (message?.source !== reading.source || (justRead && this.#untouched)) {
      const kept = finding && !this.#untouched && reading.version === before?.version;
      if (!kept) this.#tasks.run((stale) => this.#start(reading, stale));
    } else if (message.row.index >= reading.overview.messages) {
      if (reading.phase !== "reading") this.#tasks.run((stale) => this.#start(reading, stale));
    } else if (changed) {
      this.#tasks.run((stale) => this.#arrive({ message: message.row.index, node }, stale));
    }
  }

  /** A new input opens at the cause of its trouble, if it has any. */
  async #start({ overview, verdict }: Reading, stale: () => boolean): Promise<void> {
    const [cause] = verdict.causes;
    const troubled = overview.done && cause?.severity !== "note";
    if (cause && (troubled || overview.messages === 0)) return this.#arriveAtFinding(cause, false, stale);
    if (overview.messages > 0) return this.#arrive({ message: 0 }, stale);
    this.current.set({ node: 0 });
  }

  async #arriveAtFinding(finding: ExplainedFinding, jumped: boolean, stale: () => boolean): Promise<void> {
    const place = placeOf(finding);
    if (place) return this.#arrive({ message: place.message, place, finding, jumped }, stale);
    // It is about the whole input, so any message will do beside it.
    const reading = this.#reader.reading.value;
    const { message, node } = this.current.value;
    if (!reading?.overview.messages) return this.current.set({ node: 0, finding });
    const target = message?.source === reading.source ? { message: message.row.index, node } : { message: 0 };
    return this.#arrive({ ...target, finding }, stale);
  }

  async #arrive(target: Target, stale: () => boolean): Promise<void> {
    const reading = this.#reader.reading.value;
    if (!reading || target.message >= reading.overview.messages) return;
    const message = await this.#open(reading, target);
    const node = await startingNode(message, target);
    if (stale()) return;
    this.hover.set(-1);
    const { finding, jumped } = target;
    this.current.set({ message, node: node >= 0 && node < message.shape.size ? node : 0, finding, jumped });
  }

  async #open({ source, session, version }: Reading, target: Target): Promise<OpenMessage> {
    const index = target.message;
    const open = this.current.value.message;
    const same = open?.source === source && open.row.index === index;
    const reveal = { redact: target.redact ?? (same ? open.reveal.redact : true) };
    const [[row], outline, all] = await Promise.all([
      session.rows([index]),
      session.outline(index, reveal),
      session.findingsOf(index),
    ]);
    if (!row) throw new Error(`There is no message ${index + 1}.`);
    const findings = await Promise.all(
      all.slice(0, findingsLocated).map(async (finding) => ({
        finding,
        node: await session.locate(placeOf(finding) ?? { message: index }),
      })),
    );
    return { source, session, version, row, shape: new Shape(outline), findings, reveal };
  }
}

async function startingNode({ session, shape, findings }: OpenMessage, target: Target): Promise<number> {
  if (target.node !== undefined) return target.node;
  if (target.place) return session.locate(target.place);
  const [hit] = target.text ? await session.search(target.message, target.text) : [];
  const trouble = findings.find(({ finding }) => finding.severity !== "note");
  return hit ?? trouble?.node ?? shape.firstWith(NodeFlag.card);
}
