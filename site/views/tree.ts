// The fields of the selected message, in the ARIA tree pattern.

import type { NodeHead } from "../../wasm/src/document.js";
import { NodeFlag } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import { Folding } from "../state/folding.js";
import type { OpenMessage } from "../state/selection.js";
import { numberAt, part, setAttributes } from "../ui/dom.js";
import { Pages, positionOf } from "../ui/pages.js";
import { Newest } from "../ui/tasks.js";
import { messageNumber } from "../ui/text.js";
import { VirtualList } from "../ui/virtual-list.js";
import { drawNode, markSeverity } from "./tree-row.js";

const [usualRow, tightRow] = [22, 16];

/** Deeper levels are indented less and less, so that their names stay in sight. */
const indentOf = (level: number) => (level <= 16 ? level - 1 : 15 + Math.log2(level - 15) * 2) * 12;

export function mountTree({ selection, filtering }: App, edit: () => void): void {
  const view = part("tree");
  const technical = part("technical");
  const searches = new Newest();
  let folding: Folding | undefined;
  let hits: Int32Array = new Int32Array();
  let markedRows: Int32Array | undefined;
  const idAt = (index: number | undefined) => (index === undefined ? -1 : (folding?.rows[index] ?? -1));

  const pages = new Pages<NodeHead>(() => list.refresh());
  const list = new VirtualList<NodeHead>(view, {
    role: "treeitem",
    height: usualRow,
    // Paged by id, not by row, so that folding keeps what was fetched.
    item: (index) => pages.get(Math.max(0, idAt(index))),
    draw: drawNode,
    mark(row, index) {
      if (!folding) return;
      const id = idAt(index);
      const { level, position, siblings } = folding.place(id);
      const expanded = folding.expanded(id);
      setAttributes(row, {
        "aria-level": level,
        "aria-posinset": position,
        "aria-setsize": siblings,
        "aria-expanded": expanded?.toString(),
      });
      row.style.setProperty("--indent", `${indentOf(level)}px`);
      row.classList.toggle("hover", id === folding.nearestInView(selection.hover.value));
      row.classList.toggle("hit", positionOf(hits, id) >= 0);
      const own = folding.shape.ownSeverity(id);
      const shown = expanded ? own : folding.shape.worstSeverity(id);
      // The callout and the card beside it say what this node means, and its children show its parts.
      row.classList.toggle("explained", expanded === true && own !== undefined && folding.shape.has(id, NodeFlag.card));
      markSeverity(row, shown, shown !== own);
    },
    choose(index, event) {
      const id = idAt(index);
      const target = event.target as Element;
      selection.selectNode(id);
      if (target.closest(".twisty")) toggle(id, (event as MouseEvent).altKey);
      else if (target.closest(".secret, .icon-secret")) selection.setRedacted(false);
    },
  });

  const layOut = (toTop = false, reveal = true) => {
    const { node } = selection.current.value;
    if (folding?.rows !== markedRows) list.setLength(folding?.rows.length ?? 0, toTop);
    markedRows = folding?.rows;
    list.setActive(folding?.rowOf(folding.nearestInView(node)) ?? -1, reveal);
  };
  const expand = (id: number, open: boolean, descendants = false) => {
    folding?.expand(id, open, descendants);
    layOut();
  };
  const toggle = (id: number, descendants = false) => expand(id, !folding?.expanded(id), descendants);

  const findHits = () =>
    searches.run(async () => {
      const { message } = selection.current.value;
      const { text } = filtering.filter.value;
      hits = message && text ? await message.session.search(message.row.index, text) : new Int32Array();
      list.refresh();
    });

  const open = (message: OpenMessage | undefined, same: boolean) => {
    folding = message && new Folding(message.shape, technical.ariaPressed === "true", same ? folding : undefined);
    hits = new Int32Array();
    pages.use(message && ((start, count) => fetchNodes(message, start, count)), same);
    part("tree-subject").textContent = message ? `${messageNumber(message.row.index)} ${message.row.name}` : "";
    findHits();
  };

  selection.current.watch(({ message, node }, { message: before }) => {
    const same = message?.source === before?.source && message?.row.index === before?.row.index;
    list.setRowHeight(document.body.classList.contains("long-tree") ? tightRow : usualRow);
    if (message !== before) open(message, same);
    folding?.reveal(node);
    layOut(!same);
  });
  selection.hover.watch(() => list.refresh());
  filtering.filter.watch(findHits);

  /** Enter does what is most wanted of a node. */
  const activate = (id: number) => {
    const masked = selection.current.value.message?.reveal.redact && folding?.shape.has(id, NodeFlag.secret);
    if (folding?.expanded(id) !== undefined) toggle(id);
    else if (masked) selection.setRedacted(false);
    else edit();
  };

  view.addEventListener("keydown", (event) => {
    if (!folding || event.altKey) return;
    const id = idAt(list.active);
    const expanded = folding.expanded(id);
    const actions: Record<string, () => unknown> = {
      ArrowRight: () => (expanded === false ? expand(id, true) : expanded && list.choose(list.active + 1, event)),
      ArrowLeft: () =>
        expanded ? expand(id, false) : selection.selectNode(Math.max(0, folding?.shape.parent(id) ?? 0)),
      "*": () => expand(id, true, true),
      " ": () => toggle(id),
      Enter: () => activate(id),
      F2: edit,
    };
    if (!actions[event.key]) return;
    event.preventDefault();
    actions[event.key]?.();
  });
  view.addEventListener("dblclick", (event) => {
    const target = event.target as Element;
    const id = idAt(numberAt(event, "index"));
    if (target.closest(".value")) edit();
    else if (id >= 0 && !target.closest(".twisty")) activate(id);
  });
  view.addEventListener("pointermove", (event) => selection.hover.set(idAt(numberAt(event, "index"))));
  view.addEventListener("pointerleave", () => selection.hover.set(-1));
  technical.addEventListener("click", () => {
    const shown = view.classList.toggle("with-technical");
    technical.ariaPressed = String(shown);
    folding?.showStructural(shown);
    layOut();
  });
  mountReveal(selection);
}

function fetchNodes({ session, row, shape, reveal }: OpenMessage, start: number, count: number): Promise<NodeHead[]> {
  const ids = Array.from({ length: Math.max(0, Math.min(count, shape.size - start)) }, (_, step) => start + step);
  return session.nodes(row.index, ids, reveal);
}

function mountReveal(selection: App["selection"]): void {
  const reveal = part("reveal");
  selection.current.watch(({ message }, before) => {
    if (message === before.message) return;
    reveal.hidden = !message || message.shape.firstWith(NodeFlag.secret) < 0;
    reveal.textContent = message?.reveal.redact ? "Show secrets" : "Mask secrets";
  });
  reveal.addEventListener("click", () => selection.setRedacted(!selection.current.value.message?.reveal.redact));
}
