// The findings on the selected node, with their advice and the way to related places.

import type { Place } from "../../wasm/src/document.js";
import type { ExplainedFinding, ExplainedVerdict, Remedy } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import { placeOf, type Selected } from "../state/selection.js";
import { button, el, fill, icon, part } from "../ui/dom.js";
import { Newest } from "../ui/tasks.js";
import { asSentence, messageNumber, sentencesOf, visible } from "../ui/text.js";
import { sameFinding, whereIs } from "./findings.js";
import { readingsOf, remedyButtons } from "./remedies.js";

const mostShown = 5;
const mostRelated = 6;

/** The finding that led here, then those that point at the node, beneath it or around it. */
function findingsOn({ message, node: selected, finding: chosen }: Selected): ExplainedFinding[] {
  // They stand above the card, which must not move under the pointer: within a card, they are those of all of it.
  const card = message?.shape.cardAround(selected) ?? -1;
  const node = card >= 0 ? card : selected;
  const here = (message?.findings ?? [])
    .filter(({ node: at }) => message?.shape.holds(node, at) || (at > 0 && message?.shape.holds(at, node)))
    // A note speaks for its own place, not for the whole message.
    .filter(({ finding, node: at }) => finding.severity !== "note" || node > 0 || message?.shape.holds(at, selected))
    .map(({ finding }) => finding)
    .filter((finding) => !sameFinding(finding, chosen));
  return (chosen ? [chosen, ...here] : here).slice(0, mostShown);
}

/** What already stands on the screen, so that nothing is said twice. */
class Said {
  #text: string;

  constructor({ text, advice, remedies = [], readings, causes }: ExplainedVerdict) {
    // The verdict's advice is that of its cause, in other words.
    const advised = advice && [advice, causes[0]?.advice];
    const buttons = remedies.map(({ label }) => `<${label}>`);
    this.#text = [text, advised, buttons, JSON.stringify(readings)].flat().join("\n").toLowerCase();
  }

  /** Tells whether the words are new, and from then on counts them as said. */
  isNew(words: string): boolean {
    const plain = words.toLowerCase().replace(/\.$/, "");
    if (this.#text.includes(plain)) return false;
    this.#text += `\n${plain}`;
    return true;
  }

  newSentences(text = ""): string {
    return sentencesOf(text)
      .filter((sentence) => this.isNew(sentence.trim()))
      .join("");
  }

  newRemedies(remedies: Remedy[] = []): Remedy[] {
    return remedies.filter(({ label }) => this.isNew(`<${label}>`));
  }
}

export function mountCallouts({ reader, selection }: App): void {
  const view = part("callouts");
  const tasks = new Newest();

  const link = async (finding: ExplainedFinding, place: Place, lead: string) => {
    const [row] = (await selection.current.value.message?.session.rows([place.message])) ?? [];
    const label = `${lead} ${messageNumber(place.message)} ${row?.name ?? ""}`;
    return button(label, () => selection.go({ message: place.message, place, finding, jumped: true }), {
      class: "related",
    });
  };

  const linksOf = (finding: ExplainedFinding, selected: number | undefined) => {
    const own = placeOf(finding);
    const links = (finding.related ?? [])
      .filter((place) => place.message !== selected || own?.message === selected)
      .slice(0, mostRelated)
      .map((place) => link(finding, place, "See"));
    if (own && own.message !== selected) links.push(link(finding, own, "Back to"));
    return Promise.all(links);
  };

  /** Gives nothing for a finding of which all has been said. */
  const callout = async (finding: ExplainedFinding, selected: number | undefined, said: Said) => {
    const text = said.newSentences(finding.text);
    const advice = said.newSentences(finding.advice);
    const readings = finding.readings && said.isNew(JSON.stringify(finding.readings)) && readingsOf(finding.readings);
    const buttons = [
      ...remedyButtons(reader, said.newRemedies(finding.remedies)),
      ...(await linksOf(finding, selected)),
    ];
    if (!text && !advice && !readings && buttons.length === 0) return undefined;
    return el(
      "div",
      { class: `callout ${finding.severity}`, "data-code": finding.code },
      icon(finding.severity, finding.severity),
      text && el("p", "callout-text", visible(asSentence(text), "\n")),
      advice && el("p", "advice", visible(advice, "\n")),
      readings,
      el("p", "callout-foot", ...buttons, el("small", {}, el("code", {}, finding.code), " ", whereIs(finding))),
    );
  };

  selection.current.watch((selected) =>
    tasks.run(async () => {
      const verdict = reader.reading.value?.verdict;
      const said = verdict && new Said(verdict);
      const drawing = said ? findingsOn(selected).map((one) => callout(one, selected.message?.row.index, said)) : [];
      const callouts = await Promise.all(drawing);
      const focused = view.contains(document.activeElement);
      fill(view, ...callouts);
      view.hidden = !view.hasChildNodes();
      if (focused) view.focus();
    }),
  );
}
