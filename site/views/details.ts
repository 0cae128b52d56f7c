// Everything about the selected node, and copying or saving it.

import type { Details } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import type { OpenMessage } from "../state/selection.js";
import { toBase64, toHex } from "../ui/bytes.js";
import { button, type Child, el, facts, fill, part } from "../ui/dom.js";
import { Newest, run } from "../ui/tasks.js";
import { count, duration, grouped, messageNumber, visible, visibleLines, visiblePath } from "../ui/text.js";
import { copy, save } from "../ui/transfer.js";
import { oddities } from "./tree-row.js";

const section = (title: string, body: Child) => body && el("div", "part", el("h3", {}, title), body);

/** The titles of the sections that the user has opened. They stay open for other nodes. */
const unfolded = new Set<string>();

function foldedSection(title: string, body: Child): Child {
  if (!body) return undefined;
  const details = el("details", { class: "part", open: unfolded.has(title) }, el("summary", {}, title), body);
  details.addEventListener("toggle", () => (details.open ? unfolded.add(title) : unfolded.delete(title)));
  return details;
}

/** A long value would push everything else out of sight. */
function folded(text: string, shown = 300): HTMLElement {
  const value = el("span", "value");
  const all = button("Show all", () => fill(value, visibleLines(text)), { class: "link" });
  if (text.length > shown) fill(value, visibleLines(text.slice(0, shown)), "… ", all);
  else fill(value, visibleLines(text));
  return value;
}

function valueFacts({ node, path, card }: Details, [start, end]: [number, number]): HTMLElement {
  const { display, gloss, label, meaning, type, tag, choice } = node;
  const said = meaning && "text" in meaning && !display?.includes(meaning.text) ? meaning.text : "";
  const extent = node.span
    ? `joined from within ${count(node.span[1], "byte")} at offset ${grouped(node.span[0])}`
    : `${count(end - start, "byte")} at offset ${grouped(start)}`;
  return facts(
    // A card has said it already.
    ["Value", !card && display && folded(display)],
    ["Means", !card && (gloss ?? said) && visible(gloss ?? said)],
    ["In SI units", meaning?.kind === "quantity" && meaning.si],
    ["Known as", label],
    ["Remark", oddities(node).join(", ")],
    ["Type", [tag, type, choice && `(${choice})`].filter(Boolean).join(" ")],
    ["Bytes", extent],
    ["Path", path && visiblePath(path)],
  );
}

function octetTable({ octets }: Details, { shape }: OpenMessage): Child {
  const rows = octets.map(({ kind, offset, length, text }) => {
    const hex = toHex(shape.outline.bytes.subarray(offset, offset + Math.min(length, 12)));
    return el("tr", {}, el("td", {}, el("code", kind, length > 12 ? `${hex} …` : hex)), el("td", {}, visible(text)));
  });
  return rows.length > 0 && el("table", "octets", el("tbody", {}, ...rows));
}

function messageFacts({ row }: OpenMessage, go: (message: number) => void): Child {
  const { time, frames, from, request, responseTime } = row;
  const lag = responseTime === undefined ? "" : `, after ${duration(responseTime)}`;
  const answered =
    request !== undefined &&
    el(
      "span",
      {},
      button(messageNumber(request), () => go(request), { class: "link" }),
      lag,
    );
  const listed = frames && (frames.length > 12 ? `${frames[0]} to ${frames.at(-1)}` : frames.join(", "));
  const list = facts(
    ["Summary", !row.severity && row.summary && visible(row.summary)],
    ["From", from],
    ["Time", time],
    ["Frames", listed],
    ["Answers", answered],
  );
  return list.hasChildNodes() && list;
}

/** The forms that a node is copied or saved in. Each is made only when asked for. */
function exportButtons({ node, path, json, card }: Details, bytes: Uint8Array): HTMLElement {
  const query = node.meaning?.kind === "query" ? node.meaning : card?.kind === "query" ? card : undefined;
  const { pqf, cql } = query ?? {};
  const stem = node.name.replace(/[^\w-]+/g, "") || "node";
  const forms: [label: string, extension: string, make: (() => string) | false][] = [
    ["Hex", "hex", () => toHex(bytes)],
    ["Base64", "b64", () => toBase64(bytes)],
    ["JSON", "json", json !== undefined && (() => json)],
    ["PQF", "pqf", pqf !== undefined && (() => pqf)],
    ["CQL", "cql", cql !== undefined && (() => cql)],
  ];
  const copier = (label: string, make: () => string) =>
    button(label, () => run(copy(make(), `as ${label}`)), { "aria-label": `Copy as ${label}` });
  const saver = (label: string, extension: string, make: () => string | Uint8Array) =>
    button(label, () => save(make(), `${stem}.${extension}`), { "aria-label": `Save as ${label}` });
  const copiers = forms.map(([label, , make]) => make && copier(label, make));
  const savers = forms.map(([label, extension, make]) => make && saver(label, extension, () => `${make()}\n`));
  return facts(
    [
      "Copy",
      el(
        "span",
        "buttons",
        ...copiers,
        copier("Path", () => path),
      ),
    ],
    [
      "Save",
      el(
        "span",
        "buttons",
        ...savers,
        saver("Binary", "ber", () => bytes),
      ),
    ],
  );
}

export function mountDetails({ selection }: App, edit: () => void): void {
  const view = part("details");
  const tasks = new Newest();

  selection.current.watch(({ message, node }) =>
    tasks.run(async () => {
      if (!message) return fill(view);
      const details = await message.session.details(message.row.index, node, message.reveal);
      const range = message.shape.range(node);
      const focused = view.contains(document.activeElement);
      fill(part("details-subject"), visible(details.node.name));
      part("edit").hidden = !details.edit;
      fill(
        view,
        details.node.note && el("p", "purpose", details.node.note),
        valueFacts(details, range),
        exportButtons(details, message.shape.outline.bytes.subarray(...range)),
        foldedSection("Tag and length", octetTable(details, message)),
        foldedSection("Definition", details.definition && el("pre", "definition", visibleLines(details.definition))),
        section(
          `Message ${messageNumber(message.row.index)}`,
          messageFacts(message, (index) => selection.go({ message: index, jumped: true })),
        ),
      );
      view.scrollTop = 0;
      if (focused) view.focus();
    }),
  );
  part("edit").addEventListener("click", edit);
}
