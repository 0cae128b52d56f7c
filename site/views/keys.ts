// Keys that work anywhere outside a text field or a dialog.

import { part } from "../ui/dom.js";

export interface Shortcut {
  /** As `KeyboardEvent.key` gives them. `act` is told which was pressed. */
  keys: string[];
  does: string;
  act(which: number): void;
}

interface Commands {
  edit(): void;
  stepMessage(by: number): void;
  stepFinding(by: number): void;
}

/** Of the parts on one line, each layout shows one. */
const panes = [["messages"], ["findings"], ["tree", "card"], ["bytes", "lines"], ["details"]];

const firstShown = (ids: string[] = []) => ids.map((id) => part(id)).find(({ offsetParent }) => offsetParent);

const press =
  (...ids: string[]) =>
  () =>
    firstShown(ids)?.click();

export function mountKeys({ edit, stepMessage, stepFinding }: Commands): Shortcut[] {
  const shortcuts: Shortcut[] = [
    { keys: ["?"], does: "Show this help", act: press("help") },
    { keys: ["i"], does: "Go to the paste box; Esc leaves it", act: () => part("input").focus() },
    { keys: ["o"], does: "Open a file", act: press("file") },
    { keys: ["/"], does: "Search; Enter goes to the next match", act: () => part<HTMLInputElement>("search").select() },
    {
      keys: ["1", "2", "3", "4", "5"],
      does: "Go to the messages, findings, fields, bytes or details",
      act: (which) => firstShown(panes[which])?.focus(),
    },
    { keys: ["k", "j"], does: "Previous or next message", act: (which) => stepMessage(which ? 1 : -1) },
    { keys: ["p", "n"], does: "Previous or next finding", act: (which) => stepFinding(which ? 1 : -1) },
    { keys: ["t"], does: "Show tags, offsets and types", act: press("technical") },
    { keys: ["s"], does: "Show or mask secrets", act: press("reveal") },
    { keys: ["e"], does: "Edit the selected value", act: edit },
    { keys: ["u"], does: "Undo an edit, or go back to the last input (also Ctrl+Z)", act: press("undo", "go-back") },
  ];

  addEventListener("keydown", (event) => {
    const target = event.target as HTMLElement;
    if (event.defaultPrevented || document.querySelector("dialog[open]")) return;
    if (target.matches("textarea, select, input[type=search]")) {
      if (event.key === "Escape" && target.id === "input") target.blur();
      // In the empty paste box, where the page starts, a question mark can only be a call for help.
      if (event.key !== "?" || target.id !== "input" || (target as HTMLTextAreaElement).value) return;
    }
    const modified = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    if (modified && (event.key !== "z" || event.shiftKey)) return;
    const key = modified ? "u" : event.key;
    const shortcut = shortcuts.find(({ keys }) => keys.includes(key));
    if (!shortcut) return;
    event.preventDefault();
    shortcut.act(shortcut.keys.indexOf(key));
  });
  return shortcuts;
}
