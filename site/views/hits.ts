// Stepping from one occurrence of the sought text to the next, and "2 of 14".

import type { App } from "../state/app.js";
import { part } from "../ui/dom.js";
import { positionOf } from "../ui/pages.js";
import { Newest } from "../ui/tasks.js";
import { count, grouped } from "../ui/text.js";

const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

export function mountHits({ reader, selection, filtering }: App): void {
  const steps = new Newest();
  const tallies = new Newest();

  /** Goes to the next match, in this message or another. */
  const step = async (backwards: boolean) => {
    const { message, node } = selection.current.value;
    const { filter: { text } = {}, indexes = [] } = filtering.matches.value ?? {};
    if (!message || !text) return;
    const beyond = (list: number[], here: number) =>
      backwards ? list.findLast((at) => at < here) : list.find((at) => at > here);
    const hit = beyond([...(await message.session.search(message.row.index, text))], node);
    if (hit !== undefined) return selection.selectNode(hit);
    const next = beyond(indexes, message.row.index) ?? indexes.at(backwards ? -1 : 0);
    if (next === undefined) return;
    selection.go({ message: next, node: (await message.session.search(next, text)).at(backwards ? -1 : 0) });
  };

  /** The number of the selected match, from 1, or 0 if the selection is on none. */
  const selectedHit = async (text: string, indexes: number[], counts: number[]) => {
    const { message, node } = selection.current.value;
    const position = positionOf(indexes, message?.row.index ?? -1);
    if (!message || position < 0) return 0;
    const hits = await message.session.search(message.row.index, text);
    // A match in the summary alone has no node.
    const within = hits.length === 0 ? 0 : positionOf(hits, node);
    return within < 0 ? 0 : sum(counts.slice(0, position)) + within + 1;
  };

  const tally = async () => {
    const { filter: { text } = {}, indexes = [], counts = [], tested = 0 } = filtering.matches.value ?? {};
    part("hit-stepper").hidden = !text;
    if (!text) return;
    const number = await selectedHit(text, indexes, counts);
    const total = sum(counts);
    const more = tested < (reader.reading.value?.overview.messages ?? 0) ? "+" : "";
    const words = number > 0 ? `${grouped(number)} of ${grouped(total)}${more}` : count(total, "hit") + more;
    part("hit-position").textContent = words;
  };

  part("search").addEventListener("keydown", ({ key, shiftKey }) => key === "Enter" && steps.run(() => step(shiftKey)));
  part("previous-hit").addEventListener("click", () => steps.run(() => step(true)));
  part("next-hit").addEventListener("click", () => steps.run(() => step(false)));
  for (const signal of [filtering.matches, selection.current]) signal.watch(() => tallies.run(tally));
}
