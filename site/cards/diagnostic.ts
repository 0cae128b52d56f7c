import type { Card } from "../../wasm/src/session.js";
import { el, facts } from "../ui/dom.js";
import { visible } from "../ui/text.js";

/** With `told`, a finding beside the card has the sentence and the advice, and the card keeps to the facts. */
export function diagnosticCard(card: Extract<Card, { kind: "diagnostic" }>, told: boolean): HTMLElement {
  const { condition, set, text, addinfo, advice } = card;
  return el(
    "div",
    "padded",
    !told && el("p", "headline", visible(text)),
    facts(
      ["Condition", condition !== undefined && el("span", "condition", String(condition))],
      ["Set", set && visible(set)],
      ["Server adds", addinfo && el("code", {}, visible(addinfo))],
      ["What to try", !told && advice && visible(advice)],
    ),
  );
}
