import type { Card } from "../../wasm/src/session.js";
import { el } from "../ui/dom.js";
import { visible } from "../ui/text.js";

/** A certificate, and whatever else is a few labelled facts. */
export function factsCard({ headline, rows }: Extract<Card, { kind: "facts" }>): HTMLElement {
  const body = rows.map(({ node, label, value }) =>
    el("tr", { "data-node": node }, el("th", { scope: "row" }, label), el("td", {}, visible(value, "\n"))),
  );
  return el(
    "div",
    "fact-sheet",
    headline && el("p", "headline", visible(headline)),
    el("table", "grid", el("tbody", {}, ...body)),
  );
}
