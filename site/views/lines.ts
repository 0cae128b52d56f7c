// For a message that was made from a log or a transcript, the byte pane shows the lines of that text.

import type { SourceLines } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import { el, fill, numberAt, part } from "../ui/dom.js";
import { Newest } from "../ui/tasks.js";
import { grouped, visible } from "../ui/text.js";
import { VirtualList } from "../ui/virtual-list.js";

type Line = SourceLines["lines"][number];

/** The node that a line tells of: of those that cover it, the one with the fewest lines, and the outermost of these. */
function nodeAt({ first, last }: SourceLines, line: number): number {
  let best = 0;
  let fewest = Infinity;
  for (const [id, from] of first.entries()) {
    const to = last[id] ?? from;
    if (from < 0 || line < from || line > to || to - from >= fewest) continue;
    best = id;
    fewest = to - from;
  }
  return best;
}

function extentOf({ lines }: SourceLines, [from, to]: [number, number]): string {
  const [first, last] = [lines[from]?.number, lines[to]?.number];
  if (first === undefined || last === undefined) return "does not tell this field";
  return first === last ? `line ${grouped(first)}` : `lines ${grouped(first)} to ${grouped(last)}`;
}

export function mountLines({ selection }: App): void {
  const pane = part("bytes-pane");
  const view = part("lines");
  const showBytes = part("show-bytes");
  const tasks = new Newest();
  let text: SourceLines | undefined;
  let picking = false;

  const rangeOf = (id: number): [number, number] => [text?.first[id] ?? -1, text?.last[id] ?? -1];
  const covers = (id: number, line: number) => rangeOf(id)[0] <= line && line <= rangeOf(id)[1];

  const list = new VirtualList<Line>(view, {
    role: "option",
    height: 20,
    item: (index) => text?.lines[index],
    draw(row, line) {
      row.title = line.text;
      fill(row, el("span", "offset", String(line.number)), visible(line.text, "\t"));
    },
    mark(row, index) {
      row.classList.toggle("selected", covers(selection.current.value.node, index));
      row.classList.toggle("lit", covers(selection.hover.value, index));
    },
    choose(index) {
      picking = true;
      if (text) selection.selectNode(nodeAt(text, index));
      picking = false;
    },
  });

  const chooseView = () => {
    const showsLines = text !== undefined && showBytes.ariaPressed !== "true";
    pane.classList.toggle("shows-lines", showsLines);
    showBytes.hidden = !text;
    part("bytes-title").textContent = showsLines ? "Text" : "Bytes";
  };

  const showSelected = () => {
    const [from, to] = rangeOf(selection.current.value.node);
    part("lines-subject").textContent = text ? extentOf(text, [from, to]) : "";
    if (picking) list.refresh();
    else list.setActive(from, true, to - from + 1);
  };

  selection.current.watch(({ message }, before) => {
    if (message === before.message) return showSelected();
    tasks.run(async () => {
      text = await message?.session.lines(message.row.index, message.reveal);
      chooseView();
      view.style.setProperty("--digits", `${Math.max(2, String(text?.lines.at(-1)?.number ?? 0).length)}ch`);
      list.setLength(text?.lines.length ?? 0, true);
      showSelected();
    });
  });
  selection.hover.watch(() => list.refresh());
  showBytes.addEventListener("click", () => {
    showBytes.ariaPressed = String(showBytes.ariaPressed !== "true");
    chooseView();
  });
  view.addEventListener("pointerover", (event) => {
    const line = numberAt(event, "index");
    selection.hover.set(text && line !== undefined ? nodeAt(text, line) : -1);
  });
  view.addEventListener("pointerleave", () => selection.hover.set(-1));
  chooseView();
}
