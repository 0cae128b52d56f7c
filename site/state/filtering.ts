// Which messages pass the filter. They are tested in steps, so that the first matches show at once.

import type { Filter } from "../../wasm/src/session.js";
import { Newest } from "../ui/tasks.js";
import type { Reader } from "./reader.js";
import { Signal } from "./signal.js";

export interface Matches {
  filter: Filter;
  /** Ascending. The same array grows while the filter stays the same. */
  indexes: number[];
  /** How often the text occurs in each of them. */
  counts: number[];
  /** The ways in which the text is written where it was found. */
  spellings: Set<string>;
  /** The text in hex, if it is also sought as bytes. */
  bytes?: string;
  /** How many messages were tested. */
  tested: number;
  version: number;
}

const stepMilliseconds = 25;
const mostSpellings = 200;

export class Filtering {
  readonly filter = new Signal<Filter>({});
  /** Undefined while every message passes. */
  readonly matches = new Signal<Matches | undefined>(undefined);
  readonly #reader: Reader;
  readonly #tasks = new Newest();

  constructor(reader: Reader) {
    this.#reader = reader;
    const update = () => this.#tasks.run((stale) => this.#test(stale));
    this.filter.watch(update);
    reader.source.watch(() => this.filter.set({}));
    reader.reading.watch((reading, before) => {
      // Until the end, a message can still earn a finding.
      const settled = reading?.phase !== before?.phase && this.filter.value.severity;
      if (settled) this.filter.set({ ...this.filter.value });
      else update();
    });
  }

  async #test(stale: () => boolean): Promise<void> {
    const reading = this.#reader.reading.value;
    const filter = this.filter.value;
    if (!reading || Object.keys(filter).length === 0) return this.matches.set(undefined);
    const { session, overview, version } = reading;
    const earlier = this.matches.value;
    let all: Matches =
      earlier?.filter === filter && earlier.version === version
        ? earlier
        : { filter, indexes: [], counts: [], spellings: new Set(), tested: 0, version };
    do {
      const found = await session.filter(filter, all.tested, stepMilliseconds);
      for (const index of found.matches) all.indexes.push(index);
      for (const count of found.counts) all.counts.push(count);
      if (all.spellings.size < mostSpellings) for (const spelling of found.spellings) all.spellings.add(spelling);
      all = { ...all, bytes: found.bytes, tested: found.next };
      this.matches.set(all);
    } while (all.tested < overview.messages && !stale());
  }
}
