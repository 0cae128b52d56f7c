// What is open: its name, the choices that hold for it, and the ways to leave it.

import type { App } from "../state/app.js";
import { nameOf } from "../state/reader.js";
import type { Settings } from "../state/settings.js";
import type { Label } from "../state/tab-store.js";
import { button, type Child, el, fill, icon, part } from "../ui/dom.js";
import { count, size, visible } from "../ui/text.js";

const pageTitle = document.title;

/** Each setting that is not at its default, in words, with the change that takes it back. */
function departures({ type, charset, input, der, guess, limits }: Settings): [string, Settings][] {
  const all: [string | false | undefined, Settings][] = [
    [type && `as ${type}`, { type: undefined }],
    [charset && `read as ${charset}`, { charset: undefined }],
    [input && `input is ${input}`, { input: undefined }],
    [der && "checking DER", { der: undefined }],
    [guess === false && "no guesses", { guess: undefined }],
    [limits && "own limits", { limits: undefined }],
  ];
  return all.flatMap(([label, reset]) => (label ? [[label, reset]] : []));
}

function askFor({ name = "The pasted text", size: bytes }: Label): Child[] {
  const sentence = ` (${size(bytes)}) could not be kept over the reload. Open it again to go on where you were.`;
  return [icon("note"), el("p", {}, el("b", {}, visible(name)), sentence)];
}

export function mountInputName({ reader, trail }: App): void {
  const draw = () => {
    const { source, settings } = reader.work;
    const replaced = trail.replaced.value;
    const missing = trail.missing.value;
    const name = source && nameOf(source);
    fill(part("input-name"), name && visible(name));
    part("input-name").title = name ?? "";
    document.title = name ? `${name} – berlens` : pageTitle;

    const chips = departures(settings).map(([label, reset]) => {
      const chip = button(visible(label), () => reader.change(reset), {
        class: "chip",
        title: "Take this setting back",
      });
      chip.append(icon("close", "(remove)"));
      return chip;
    });
    // Modules take effort to bring, so no single click removes them.
    const modules = settings.schema && count(settings.schema.length, "ASN.1 file");
    if (modules)
      chips.push(button(modules, () => part("schema").click(), { class: "chip", title: "Show the modules" }));
    fill(part("chips"), ...chips);
    const earlier = replaced?.name === nameOf({ content: "" }) ? "the earlier text" : replaced?.name;
    fill(part("go-back"), earlier && el("span", {}, "Back to ", visible(earlier)));
    part("go-back").hidden = !replaced;
    part("close-input").hidden = !(source || chips.length > 0 || replaced || missing);
    fill(part("missing"), ...(missing ? askFor(missing) : []));
  };

  for (const signal of [reader.source, reader.settings, trail.replaced, trail.missing]) signal.watch(draw);
  part("go-back").addEventListener("click", () => trail.undo());
  part("close-input").addEventListener("click", () => {
    trail.close();
    part("input").focus();
  });
}
