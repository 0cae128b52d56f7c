// The hex view.

import { ByteRole, type Outline } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import { hexPair } from "../ui/bytes.js";
import { el, fill, numberAt, part } from "../ui/dom.js";
import { count, grouped } from "../ui/text.js";
import { VirtualList } from "../ui/virtual-list.js";

/** A message's bytes, cut into rows of some width. */
interface Layout {
  outline: Outline;
  width: number;
  masked: boolean;
}

const roleNames = Object.keys(ByteRole);

/** In pixels: a byte as hex, at its narrowest and widest; a byte as text; the rest of a row. */
const [narrowCell, wideCell] = [19, 23];
const textCell = 7;
const margin = 84;

function drawRow(row: HTMLElement, { outline, width, masked }: Layout, index: number): void {
  const start = index * width;
  const hex = el("span", { role: "gridcell", class: "hex" });
  const text = el("span", { role: "gridcell", class: "ascii" });
  outline.bytes.subarray(start, start + width).forEach((byte, step) => {
    const role = outline.roles[start + step] ?? ByteRole.contents;
    const hidden = masked && role === ByteRole.secret;
    const attributes = { class: roleNames[role], "data-offset": start + step };
    hex.append(el("span", attributes, hidden ? "••" : hexPair(byte)));
    text.append(el("span", attributes, hidden ? "•" : byte >= 32 && byte < 127 ? String.fromCharCode(byte) : "·"));
  });
  row.ariaRowIndex = String(index + 1);
  fill(row, el("span", { role: "rowheader", class: "offset" }, String(start)), hex, text);
}

/** Marks each byte that is part of an occurrence of `sought`, which is in hex. */
function matchesIn(bytes: Uint8Array, sought = ""): Uint8Array {
  const needle = (sought.match(/../g) ?? []).map((pair) => Number.parseInt(pair, 16));
  const [first] = needle;
  if (first === undefined) return new Uint8Array();
  const marks = new Uint8Array(bytes.length);
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (needle.every((byte, step) => bytes[at + step] === byte)) marks.fill(1, at, at + needle.length);
  }
  return marks;
}

export function mountBytes({ selection, filtering }: App): void {
  const view = part("bytes");
  let layout: Layout | undefined;
  let width = 16;
  /** The byte that the arrow keys move. */
  let cursor = 0;
  let picking = false;
  let matched: Uint8Array = new Uint8Array();

  const rangeOf = (id: number) => (id < 0 ? undefined : selection.current.value.message?.shape.range(id)) ?? [0, 0];

  const list = new VirtualList<Layout>(view, {
    role: "row",
    height: 20,
    item: () => layout,
    draw: drawRow,
    mark(row, index) {
      const [from, to] = rangeOf(selection.current.value.node);
      const [hoverFrom, hoverTo] = rangeOf(selection.hover.value);
      for (const cell of row.children) {
        let offset = index * width;
        for (const { classList } of cell.children) {
          classList.toggle("selected", offset >= from && offset < to);
          classList.toggle("hover", offset >= hoverFrom && offset < hoverTo);
          classList.toggle("match", matched[offset] === 1);
          classList.toggle("cursor", offset === cursor);
          offset++;
        }
      }
    },
    choose(index, event) {
      const offset = event.type === "click" ? numberAt(event, "offset") : index * width + (cursor % width);
      if (offset !== undefined) pick(offset);
    },
  });

  const pick = (offset: number) => {
    const { message } = selection.current.value;
    if (!message) return;
    cursor = Math.max(0, Math.min(offset, message.shape.outline.bytes.length - 1));
    picking = true;
    selection.selectNode(message.shape.nodeAt(cursor));
    picking = false;
    list.setActive(Math.floor(cursor / width));
  };

  const findMatches = () => {
    matched = matchesIn(layout?.outline.bytes ?? new Uint8Array(), filtering.matches.value?.bytes);
  };

  const layOut = (toTop: boolean) => {
    const { message } = selection.current.value;
    layout = message && { outline: message.shape.outline, width, masked: message.reveal.redact === true };
    findMatches();
    const length = layout?.outline.bytes.length ?? 0;
    view.style.setProperty("--width", String(width));
    view.style.setProperty("--digits", `${Math.max(3, String(length).length)}ch`);
    view.ariaRowCount = String(Math.ceil(length / width));
    list.setLength(Math.ceil(length / width), toTop);
  };

  const showSelected = () => {
    const [from, to] = rangeOf(selection.current.value.node);
    const length = layout?.outline.bytes.length ?? 0;
    const where = to - from > 1 ? `${grouped(from)} to ${grouped(to - 1)}` : `at ${grouped(from)}`;
    const extent = to - from === length ? count(length, "byte") : `${where} of ${grouped(length)}`;
    const origin = selection.current.value.message?.row.reconstructed ? ", reconstructed" : "";
    part("bytes-subject").textContent = extent + origin;
    if (picking) return;
    cursor = Math.min(from, length - 1);
    list.setActive(Math.floor(cursor / width), true, Math.ceil((to - from) / width) + 1);
  };

  selection.current.watch(({ message }, before) => {
    if (message !== before.message) layOut(message?.row.index !== before.message?.row.index);
    showSelected();
  });
  selection.hover.watch(() => list.refresh());
  filtering.matches.watch((matches, before) => {
    if (matches?.bytes === before?.bytes) return;
    findMatches();
    list.refresh();
  });
  new ResizeObserver(() => {
    const room = part("bytes-pane").clientWidth - margin;
    if (room < 0) return;
    const cellFor = (bytes: number) => Math.floor(room / bytes) - textCell;
    const fitting = [32, 24, 16, 12].find((bytes) => cellFor(bytes) >= narrowCell) ?? 8;
    view.style.setProperty("--cell", `${Math.max(narrowCell, Math.min(cellFor(fitting), wideCell))}px`);
    if (fitting === width) return;
    width = fitting;
    // Changing the height here would start the observers again.
    requestAnimationFrame(() => {
      layOut(false);
      showSelected();
    });
  }).observe(part("bytes-pane"));

  view.addEventListener("keydown", (event) => {
    if ((event.key !== "ArrowLeft" && event.key !== "ArrowRight") || event.altKey) return;
    event.preventDefault();
    pick(cursor + (event.key === "ArrowLeft" ? -1 : 1));
  });
  view.addEventListener("pointerover", (event) => {
    const offset = numberAt(event, "offset");
    selection.hover.set(offset === undefined ? -1 : (selection.current.value.message?.shape.nodeAt(offset) ?? -1));
  });
  view.addEventListener("pointerleave", () => selection.hover.set(-1));
}
