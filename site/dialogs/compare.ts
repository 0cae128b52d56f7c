// Two messages or conversations side by side.

import type { Comparison, Difference } from "../../wasm/src/document.js";
import type { App } from "../state/app.js";
import { optionsOf } from "../state/settings.js";
import { type Child, checkbox, el, fill, icon, inBatches, tableHead } from "../ui/dom.js";
import { debounced, Newest } from "../ui/tasks.js";
import { count, grouped, messageNumber, visible, visiblePath } from "../ui/text.js";
import { Side } from "./compare-side.js";
import { Dialog } from "./dialog.js";

type Pair = Comparison["pairs"][number];

const differs = ({ a, b, fields, encoding }: Pair) => !a || !b || Boolean(fields?.length || encoding?.length);

function differenceRows(differences: Difference[] = []): Child[] {
  const cell = (side: string, text: string | undefined) =>
    text === undefined ? el("td", "muted", "absent") : el("td", side, visible(text));
  return differences.map(({ path, pathB, a, b }) => {
    const place = el("th", { scope: "row" }, visiblePath(path), pathB && " / ", pathB && visiblePath(pathB));
    return el("tr", "difference", place, cell("a", a), cell("b", b));
  });
}

const remark = (text: string) => el("tr", "remark", el("td", { colspan: 3 }, text));

function pairRows(pair: Pair): HTMLElement {
  const cell = (side: Pair["a"]) =>
    side
      ? el("td", {}, el("span", "muted", `${messageNumber(side.message)} `), visible(side.summary))
      : el("td", "missing", "no such message");
  const mark = differs(pair) ? el("span", "differs", "differs") : el("span", "muted", "same");
  return el(
    "tbody",
    {},
    el("tr", "pair", el("th", { scope: "row" }, pair.name, " ", mark), cell(pair.a), cell(pair.b)),
    ...differenceRows(pair.fields),
    Boolean(pair.encoding?.length) && remark("The same values, encoded in another way"),
    ...differenceRows(pair.encoding),
    pair.omitted !== undefined && remark(`${count(pair.omitted, "more difference")} not listed`),
  );
}

/** What went wrong in reading one side. */
function troubles(letter: string, { unreadable, problems = [] }: Comparison["a"]): Child {
  const text = [unreadable && "No message could be read.", ...problems].filter(Boolean).join("\n");
  return text && el("div", "problem", el("p", {}, icon("error"), el("b", {}, letter), visible(text, "\n")));
}

function report({ equal, pairs, a, b }: Comparison, onlyDifferent: boolean): Child[] {
  const warnings = [troubles("A", a), troubles("B", b)];
  if (a.unreadable || b.unreadable) return warnings;
  const different = pairs.filter(differs);
  const verdict = equal
    ? el("p", "outcome yes", icon("fine"), "A and B are the same.")
    : el("p", "outcome", `Differences in ${grouped(different.length)} of ${count(pairs.length, "message")}.`);
  const listed = onlyDifferent ? different : pairs;
  const table = el("table", "grid comparison", tableHead("Message and field", "A", "B"));
  const more = inBatches(table, listed, pairRows, 50);
  return [...warnings, verdict, listed.length > 0 && table, more];
}

export function mountCompare(app: App): void {
  const onlyDifferent = checkbox("Only messages that differ", false);
  const result = el("div", { class: "result", tabindex: 0, role: "group", "aria-label": "Differences" });
  const tasks = new Newest();
  let comparison: Comparison | undefined;

  const draw = () =>
    comparison
      ? fill(result, ...report(comparison, onlyDifferent.input.checked))
      : fill(result, el("p", "empty", "Give both sides, such as a search that works and one that does not."));

  const compare = async () => {
    comparison = undefined;
    try {
      const [left, right] = [await a.content(), await b.content()];
      // The two sides need not have the same form.
      // Redacting first would make two passwords equal; a comparison shows neither.
      const options = { ...optionsOf({ ...app.reader.settings.value, input: undefined }), redact: false };
      if (left && right) comparison = await app.codec.services.diff(left, right, options);
    } finally {
      draw();
    }
  };
  const update = () => tasks.run(() => dialog.attempt(compare));
  const updateSoon = debounced(100, update);
  const a = new Side(app, "A", updateSoon);
  const b = new Side(app, "B", updateSoon);

  const dialog = new Dialog("compare", "Compare", () => {
    a.prepare(true);
    b.prepare(false);
    dialog.element.querySelector<HTMLElement>("textarea:not([hidden])")?.focus();
    update();
  });
  dialog.onDrop(([first, second], target) => {
    if (second) b.take(second);
    (second || a.element.contains(target) ? a : b).take(first);
  });
  onlyDifferent.input.addEventListener("change", draw);
  dialog.fill(el("div", "sides", a.element, b.element), onlyDifferent.label, dialog.problem, result);
}
