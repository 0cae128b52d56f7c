// The pane that draws the selection's meaning. Parts of a card that stand for a node carry data-node.

import { type Card, NodeFlag } from "../../wasm/src/session.js";
import { dateTimeCard } from "../cards/datetime.js";
import { diagnosticCard } from "../cards/diagnostic.js";
import { factsCard } from "../cards/facts.js";
import { initCard } from "../cards/init.js";
import { marcCard } from "../cards/marc.js";
import { queryCard } from "../cards/query.js";
import { tableCard } from "../cards/table.js";
import type { App } from "../state/app.js";
import type { OpenMessage } from "../state/selection.js";
import { button, el, fill, numberAt, part } from "../ui/dom.js";
import { Newest } from "../ui/tasks.js";
import { grouped, visibleLines } from "../ui/text.js";
import { mountRecordTools } from "./record-tools.js";

function draw(card: Card, told: boolean): { title: string; subject?: string; body: HTMLElement } {
  switch (card.kind) {
    case "marc":
      return { title: "Record", subject: card.flavour, body: marcCard(card.fields) };
    case "table":
      return { title: card.title, body: tableCard(card) };
    case "query":
      return { title: "Query", subject: card.language, body: queryCard(card) };
    case "datetime":
      return { title: "Date and time", body: dateTimeCard(card) };
    case "init":
      return { title: "Negotiation", body: initCard(card) };
    case "diagnostic":
      return { title: "Diagnostic", body: diagnosticCard(card, told) };
    case "facts":
      return { title: card.title, body: factsCard(card) };
    case "text":
      return { title: card.title, body: el("pre", "plain", visibleLines(card.text)) };
  }
}

export function mountCard(app: App, edit: () => void): void {
  const { selection } = app;
  const pane = part("card-pane");
  const view = part("card");
  const tasks = new Newest();
  let drawn: { message: OpenMessage; id: number } | undefined;
  /** The selection came from a click here, so nothing should scroll. */
  let clicked = false;

  const showRecordTools = mountRecordTools(app, edit);
  const position = el("span", "muted");
  const step = (by: number) => {
    const cards = drawn ? cardsOf(drawn.message) : [];
    const next = cards.at((cards.indexOf(drawn?.id ?? 0) + by) % cards.length);
    if (next !== undefined) selection.selectNode(next);
  };
  const stepper = el(
    "span",
    "stepper",
    button("‹", () => step(-1), { "aria-label": "Previous in this message" }),
    position,
    button("›", () => step(1), { "aria-label": "Next in this message" }),
  );
  const editQuery = button("Edit as PQF", () => {
    selection.selectNode(drawn?.id ?? 0);
    edit();
  });
  fill(part("card-tools"), editQuery, stepper);

  const show = async (message: OpenMessage, id: number) => {
    const { card, edit: editable } = await message.session.details(message.row.index, id, message.reveal);
    pane.hidden = !card;
    if (!card) return;
    const { title, subject = "", body } = draw(card, isTold(message, id));
    const moved = drawn?.id !== id || drawn.message.row.index !== message.row.index;
    drawn = { message, id };
    part("card-title").textContent = title;
    part("card-subject").textContent = subject;
    fill(view, body);
    if (moved) view.scrollTop = 0;
    const cards = cardsOf(message);
    stepper.hidden = cards.length < 2;
    position.textContent = `${grouped(cards.indexOf(id) + 1)} of ${grouped(cards.length)}`;
    editQuery.hidden = !(card.kind === "query" && card.pqf && editable);
    await showRecordTools(card.kind === "marc" ? { message, id, charset: card.charset } : undefined);
  };

  selection.current.watch(({ message, node }) => {
    const scroll = !clicked;
    tasks.run(async () => {
      const id = message?.shape.cardFor(node) ?? -1;
      if (!message || id < 0) {
        pane.hidden = true;
        drawn = undefined;
        return;
      }
      if (drawn?.message !== message || drawn.id !== id) await show(message, id);
      highlight(view, (part) => part !== id && message.shape.holds(part, node), scroll);
    });
  });
  view.addEventListener("click", (event) => {
    // The second click of a double-click may land on another row, if the first has moved the card.
    if (event.detail > 1) return;
    const node = numberAt(event, "node");
    clicked = true;
    if (node !== undefined) selection.selectNode(node);
    clicked = false;
  });
  view.addEventListener("dblclick", () => view.querySelector(".selected") && edit());
  view.addEventListener("keydown", (event) => {
    const nodes = [...view.querySelectorAll<HTMLElement>("[data-node]")];
    const by = ["ArrowUp", "", "ArrowDown"].indexOf(event.key) - 1;
    if (event.target !== view || nodes.length === 0 || (Math.abs(by) !== 1 && event.key !== "Enter")) return;
    event.preventDefault();
    const next = nodes[nodes.findIndex(({ classList }) => classList.contains("selected")) + by];
    if (event.key === "Enter") edit();
    else if (next) selection.selectNode(Number(next.dataset.node));
  });
  view.addEventListener("pointerover", (event) => selection.hover.set(numberAt(event, "node") ?? -1));
  view.addEventListener("pointerleave", () => selection.hover.set(-1));
}

/** Tells whether a finding points at the card's node, beneath it or around it. */
const isTold = ({ findings, shape }: OpenMessage, id: number) =>
  findings.some(({ node }) => shape.holds(id, node) || (node > 0 && shape.holds(node, id)));

function cardsOf({ shape }: OpenMessage): number[] {
  const cards: number[] = [];
  for (let id = 0; id < shape.size; id++) if (shape.has(id, NodeFlag.card)) cards.push(id);
  return cards;
}

/** Marks the innermost part that holds the selection. */
function highlight(view: HTMLElement, holdsSelection: (node: number) => boolean, scroll: boolean): void {
  let innermost: HTMLElement | undefined;
  for (const element of view.querySelectorAll<HTMLElement>("[data-node]")) {
    const node = Number(element.dataset.node);
    element.classList.remove("selected");
    if (holdsSelection(node) && node >= Number(innermost?.dataset.node ?? 0)) innermost = element;
  }
  if (!innermost) return;
  innermost.classList.add("selected");
  // scrollIntoView would move the whole page too, where the panes are stacked.
  const { top, bottom } = innermost.getBoundingClientRect();
  const frame = view.getBoundingClientRect();
  if (scroll && (top < frame.top || bottom > frame.bottom)) view.scrollTop += top - frame.top - frame.height / 3;
}
