// Puts the panes where they suit the input. workspace.css hides those that have nothing to say.

import type { App } from "../state/app.js";
import { type Layout, layoutOf } from "../state/layout.js";
import { part } from "../ui/dom.js";

/** A tree with more nodes than this is set tightly where it has the room to itself. */
const shortTree = 40;

/** Tight rows are too small for a finger. */
const touchOrPhone = "(pointer: coarse), (width < 720px)";

const usual = {
  exchange: ["conversation-pane", "conversation-splitter", "findings-pane"],
  structure: ["tree-pane", "bytes-splitter", "bytes-pane"],
  explanation: ["callouts", "card-pane", "details-pane"],
  "conversation-bar": ["conversation-title", "finder"],
  "tree-pane": ["tree-bar", "tree", "editor"],
};

/** For each layout, the parts that each container ends with. They are moved, so that Tab follows what the eye sees. */
const places: Record<Layout, Record<string, string[]>> = {
  conversation: usual,
  empty: usual,
  value: {
    ...usual,
    explanation: ["findings-pane", "callouts", "card-pane", "details-pane", "bytes-splitter", "bytes-pane"],
    "tree-tools": ["finder"],
  },
  records: { ...usual, "card-pane": ["editor"] },
};

function arrange(layout: Layout): void {
  if (document.body.dataset.layout === layout) return;
  const focused = document.activeElement as HTMLElement | null;
  for (const [container, parts] of Object.entries(places[layout]))
    part(container).append(...parts.map((id) => part(id)));
  document.body.dataset.layout = layout;
  focused?.focus();
}

export function mountLayout({ reader, selection }: App): void {
  const toggle = part("structure-toggle");

  const update = () => {
    const overview = reader.reading.value?.overview;
    if (!overview) return;
    const layout = layoutOf(overview);
    toggle.hidden = layout !== "records";
    arrange(layout === "records" && toggle.ariaPressed === "true" ? "conversation" : layout);
  };

  toggle.addEventListener("click", () => {
    toggle.ariaPressed = String(toggle.ariaPressed !== "true");
    update();
  });
  reader.reading.watch(update);
  selection.current.watch(({ message }) => {
    const hasRoom = document.body.dataset.layout === "value" && !matchMedia(touchOrPhone).matches;
    const long = hasRoom && (message?.shape.size ?? 0) > shortTree;
    document.body.classList.toggle("long-tree", long);
    // A record that cannot be read has no card, and only its tree can show it.
    document.body.classList.toggle("no-card", message !== undefined && message.shape.cardFor(0) < 0);
  });
}
