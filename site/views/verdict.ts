// The answer, above the panes.

import type { App } from "../state/app.js";
import { el, fill, icon, part } from "../ui/dom.js";
import { sentencesOf, visible } from "../ui/text.js";
import { readingsOf, remedyButtons } from "./remedies.js";

export function mountVerdict({ reader, selection }: App): void {
  const view = part("verdict");
  const goToCause = part("show-cause");
  let drawn = "";

  reader.reading.watch((reading) => {
    if (!reading) return;
    const { severity, text, advice, clear, remedies, readings, causes } = reading.verdict;
    goToCause.hidden = causes[0]?.message === undefined || severity === "note";
    // Drawing the same again would have screen readers repeat it, and take the focus from its buttons.
    const content = JSON.stringify([severity, text, advice, clear, remedies, readings]);
    if (content === drawn) return;
    drawn = content;
    view.className = clear ? "fine" : severity;
    fill(part("verdict-mark"), clear ? icon("fine") : icon(severity, severity));
    const [answer = "", ...more] = sentencesOf(text);
    const rest = `${more.join("")} ${advice ?? ""}`;
    fill(part("verdict-words"), el("b", {}, visible(answer, "\n")), visible(rest, "\n"));
    fill(part("verdict-readings"), readingsOf(readings));
    fill(part("remedies"), ...remedyButtons(reader, remedies));
  });
  goToCause.addEventListener("click", () => {
    const cause = reader.reading.value?.verdict.causes[0];
    if (cause) selection.selectFinding(cause);
    // Where the panes are stacked, the place lies further down the page.
    part(part("tree-pane").offsetParent ? "tree-pane" : "card-pane").scrollIntoView({ block: "nearest" });
  });
}
