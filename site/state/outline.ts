// Questions about the shape of a message's tree.

import type { Severity } from "../../wasm/src/document.js";
import { NodeFlag, type Outline } from "../../wasm/src/session.js";

const severities = [undefined, "note", "warning", "error"] as const;

export class Shape {
  readonly outline: Outline;

  constructor(outline: Outline) {
    this.outline = outline;
  }

  get size(): number {
    return this.outline.parent.length;
  }

  parent(id: number): number {
    return this.outline.parent[id] ?? -1;
  }

  after(id: number): number {
    return this.outline.after[id] ?? this.size;
  }

  range(id: number): [start: number, end: number] {
    return [this.outline.start[id] ?? 0, this.outline.end[id] ?? 0];
  }

  has(id: number, flag: number): boolean {
    return ((this.outline.flags[id] ?? 0) & flag) !== 0;
  }

  /** Whether `inner` is `id` or lies beneath it. */
  holds(id: number, inner: number): boolean {
    return id <= inner && inner < this.after(id);
  }

  ownSeverity(id: number): Severity | undefined {
    return severities[(this.outline.severity[id] ?? 0) & 15];
  }

  worstSeverity(id: number): Severity | undefined {
    return severities[(this.outline.severity[id] ?? 0) >> 4];
  }

  /** The first node with the flag at or beneath `id`, or -1. */
  firstWith(flag: number, id = 0): number {
    for (let at = id, end = this.after(id); at < end; at++) if (this.has(at, flag)) return at;
    return -1;
  }

  /** The nearest node with a card at or around `id`, or -1. */
  cardAround(id: number): number {
    for (let at = id; at >= 0; at = this.parent(at)) if (this.has(at, NodeFlag.card)) return at;
    return -1;
  }

  /** The node whose card explains `id`: the one around it, or else the first beneath it, or -1. */
  cardFor(id: number): number {
    const around = this.cardAround(id);
    return around >= 0 ? around : this.firstWith(NodeFlag.card, id);
  }

  /** The innermost node that holds a byte. Where joined nodes overlap, the narrowest wins. */
  nodeAt(offset: number): number {
    const { start, end } = this.outline;
    for (let id = 0; ; ) {
      let best = id;
      let narrowest = Infinity;
      for (let child = id + 1, last = this.after(id); child < last; child = this.after(child)) {
        const from = start[child] ?? 0;
        const to = end[child] ?? 0;
        if (offset < from || offset >= to || to - from >= narrowest) continue;
        best = child;
        narrowest = to - from;
      }
      if (best === id) return id;
      id = best;
    }
  }
}
