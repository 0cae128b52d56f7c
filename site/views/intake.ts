// The ways in: a paste, a file, a drop, an example.

import { examples, moreExamples } from "../examples.js";
import type { App } from "../state/app.js";
import { linkIn } from "../state/link.js";
import type { Source } from "../state/reader.js";
import { optionsOf } from "../state/settings.js";
import { button, el, option, part } from "../ui/dom.js";
import { debounced, run } from "../ui/tasks.js";
import { grouped, size } from "../ui/text.js";
import { announce, onFiles } from "../ui/transfer.js";
import { longestInBox } from "./paste-box.js";

/** Nobody searches for more than this. */
const longestSought = 200;

const isModuleText = (text: string) => /\bDEFINITIONS\b[\sA-Z]{0,200}::=\s*BEGIN\b/.test(text.slice(0, 100_000));
const isModuleFile = (file: File) => /\.asn1?$/i.test(file.name);

/** Several files are read as one, in the order of their names: yaz-client writes one for each message. */
function sourceOf(files: File[]): Source {
  const [first] = files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  if (first && files.length === 1) return { name: first.name, content: first };
  return { name: `${first?.name} and ${grouped(files.length - 1)} more`, content: new Blob(files) };
}

/** Tells whether a paste is meant for the field that has the focus, and is no new input. */
function isForField(target: Element | null, text: string): boolean {
  if (!(target instanceof HTMLTextAreaElement || target instanceof HTMLInputElement)) return false;
  if (target.id === "search") return text.length <= longestSought && !text.trim().includes("\n");
  if (target.id !== "input") return !target.readOnly && target.selectionStart !== null;
  // Whoever has marked a part of the text wants just that part replaced.
  const marked = target.value.slice(target.selectionStart ?? 0, target.selectionEnd ?? 0);
  return marked !== "" && marked.trim() !== target.value.trim() && text.length <= longestInBox;
}

export function mountIntake({ codec, reader, trail }: App, addModules: (modules: File[] | string) => void): void {
  const box = part<HTMLTextAreaElement>("input");

  const open = (source: Source) => {
    // The next key is then a shortcut, and cannot spoil the input.
    box.blur();
    trail.open(source);
  };
  const openFiles = (files: File[]) => {
    const modules = files.filter(isModuleFile);
    const others = files.filter((file) => !isModuleFile(file));
    if (others.length > 0) open(sourceOf(others));
    if (modules.length > 0) addModules(modules);
  };
  const openPasted = async (text: string) => {
    const fragment = linkIn(text);
    if (fragment) return trail.follow(fragment);
    if (text.length > longestInBox) return open({ name: `${size(text.length)} of pasted text`, content: text });
    const before = box.value.endsWith("\n") ? box.value : `${box.value}\n`;
    const { settings } = reader.work;
    const isRest = before.trim() !== "" && (await codec.services.continues(before, text, optionsOf(settings)));
    if (!isRest) return open({ content: text });
    open({ content: before + text });
    reader.change(settings);
    announce("The input was cut off, so this was added to its end.");
  };

  addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text") ?? "";
    const files = [...(event.clipboardData?.files ?? [])];
    const dialog = document.querySelector<HTMLDialogElement>("dialog[open]");
    if (isForField(document.activeElement, text) || (!text.trim() && files.length === 0)) return;
    // A dialog that asks for text gets it.
    const field = dialog?.querySelectorAll<HTMLTextAreaElement>("textarea:not([readonly])");
    const wanting = [...(field ?? [])].find((textarea) => textarea.offsetParent);
    if (wanting) return wanting.focus();
    event.preventDefault();
    dialog?.close();
    if (!text.trim()) openFiles(files);
    else if (isModuleText(text)) addModules(text);
    else run(openPasted(text));
  });
  onFiles(part("file"), openFiles);
  onDrop(openFiles);
  offerExamples(open);
}

function offerExamples(open: (example: Source) => void): void {
  const all = { ...examples, ...moreExamples };
  const take = (label: string) => all[label] && open({ title: `Example: ${label}`, ...all[label] });
  const menu = (id: string, title: string, labels: string[]) => {
    const options = labels.map((label) => option(label, label));
    const select = el("select", { id, "aria-label": title }, option("", title), ...options);
    // In a closed menu, an arrow would choose at once. It opens the menu instead.
    select.addEventListener("keydown", (event) => {
      if (!event.key.startsWith("Arrow") || !select.showPicker) return;
      event.preventDefault();
      select.showPicker();
    });
    select.addEventListener("change", () => {
      const label = select.value;
      select.value = "";
      select.blur();
      take(label);
    });
    return select;
  };
  const buttons = Object.keys(examples).map((label) => button(label, () => take(label)));
  part("examples").append(...buttons, menu("more-examples", "More examples", Object.keys(moreExamples)));
  part("options").before(menu("all-examples", "Examples", Object.keys(all)));
}

/** An open dialog that wants files takes them itself, and prevents the default. */
function onDrop(take: (files: File[]) => void): void {
  const hint = part("drop-hint");
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  // A drag that leaves the window gives no reliable sign, but dragover repeats while it lasts.
  const hideSoon = debounced(400, () => {
    hint.hidden = true;
  });
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    hint.hidden = document.querySelector("dialog[open]") !== null;
    hideSoon();
  });
  addEventListener("drop", (event) => {
    hint.hidden = true;
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    document.querySelector<HTMLDialogElement>("dialog[open]")?.close();
    take([...(event.dataTransfer?.files ?? [])]);
  });
}
