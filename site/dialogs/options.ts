import type { App } from "../state/app.js";
import { formatPairs, optionsOf, parseLimits, type Settings } from "../state/settings.js";
import { button, checkbox, el, fill, option } from "../ui/dom.js";
import { actions, Dialog, field } from "./dialog.js";

/** Fills a select with the character sets. `detected` is what the automatic choice came to. */
export function charsetPicker(select: HTMLSelectElement, charsets: string[], chosen = "", detected?: string): void {
  const automatic = option("", detected ? `${detected} (detected)` : "Detect");
  fill(select, automatic, ...[...new Set([...charsets, chosen])].filter(Boolean).map((name) => option(name, name)));
  select.value = chosen;
}

export function mountOptions({ codec, reader }: App): void {
  const input = el(
    "select",
    { "data-first": true },
    option("", "Detect"),
    option("binary", "Binary"),
    option("hex", "Hex"),
    option("base64", "Base64"),
  );
  const charset = el("select");
  const guess = checkbox("Show BER that a string seems to hold", true);
  const der = checkbox("Note departures from DER", false);
  const limits = el("input", { type: "text", spellcheck: "false", placeholder: "nodes=2M message=64M file=1G" });

  const dialog = new Dialog("options", "Options", () =>
    dialog.attempt(async () => {
      const settings = reader.settings.value;
      input.value = settings.input ?? "";
      guess.input.checked = settings.guess !== false;
      der.input.checked = settings.der === true;
      limits.value = formatPairs(settings.limits, " ");
      charsetPicker(charset, [], settings.charset);
      charsetPicker(charset, (await codec.ready).charsets, settings.charset);
    }),
  );

  const apply = async () => {
    const settings: Settings = {
      input: (input.value || undefined) as Settings["input"],
      charset: charset.value || undefined,
      guess: guess.input.checked ? undefined : false,
      der: der.input.checked || undefined,
      limits: limits.value.trim() ? parseLimits(limits.value) : undefined,
    };
    await codec.services.check(optionsOf(settings));
    reader.change(settings);
    dialog.element.close();
  };
  limits.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    dialog.attempt(apply);
  });

  dialog.fill(
    field("Form of the input", input),
    field("Character set of records", charset),
    guess.label,
    der.label,
    field("Limits", limits, "each as a name and a size; “file” is the largest file to open"),
    dialog.problem,
    actions(button("Apply", () => dialog.attempt(apply), { class: "primary" })),
  );
}
