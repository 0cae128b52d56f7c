// The user's own ASN.1 modules.

import type { App } from "../state/app.js";
import { formatPairs, type Module, optionsOf, parsePairs, type Settings } from "../state/settings.js";
import { textOf } from "../ui/bytes.js";
import { button, el, fill, icon, part } from "../ui/dom.js";
import { count, size, visible } from "../ui/text.js";
import { announce, filePicker } from "../ui/transfer.js";
import { actions, Dialog, field } from "./dialog.js";

const pastedName = "pasted.asn";
const largestModule = 64 << 20;

const placeholder = `Loans DEFINITIONS IMPLICIT TAGS ::= BEGIN
  Loan ::= SEQUENCE { barcode [0] VisibleString, days [1] INTEGER }
END`;

const pastedText = ({ schema }: Settings) => schema?.find(({ name }) => name === pastedName)?.text ?? "";

/** Returns the function that opens the dialog with more files, or with pasted text. */
export function mountSchema({ codec, reader, trail }: App): (modules: File[] | string) => void {
  const text = el("textarea", { rows: 12, spellcheck: "false", wrap: "off", "data-first": true, placeholder });
  const external = el("textarea", { rows: 2, spellcheck: "false", placeholder: "1.2.840.10003.10.1000.1=Loans.Loan" });
  const list = el("span", "buttons");
  const warningList = el("div", { class: "schema-warnings", role: "status" });
  let files: Module[] = [];
  let shownWarnings = "";
  let awaitsType = false;

  const listFiles = (next: Module[]) => {
    files = next;
    const chips = files.map((file) => {
      const chip = button(visible(file.name), () => listFiles(files.filter((other) => other !== file)), {
        class: "chip",
      });
      chip.append(icon("close", "(remove)"));
      return chip;
    });
    fill(list, ...chips);
  };

  const dialog = new Dialog("schema", "Your own ASN.1");
  reader.settings.watch((settings, before) => {
    if (settings.schema === before.schema && settings.external === before.external) return;
    external.value = formatPairs(settings.external, "\n");
    listFiles(settings.schema?.filter(({ name }) => name !== pastedName) ?? []);
  });

  const addFiles = (added: File[]) =>
    dialog.attempt(async () => {
      for (const file of added) {
        if (file.size > largestModule)
          throw new Error(`${file.name} is ${size(file.size)}: too large to be ASN.1 text.`);
        listFiles([...files.filter(({ name }) => name !== file.name), { name: file.name, text: await textOf(file) }]);
      }
    });

  /** Reports whether there are warnings that the user has not seen yet. */
  const showWarnings = (warnings: string[]) => {
    const areNew = warnings.length > 0 && warnings.join() !== shownWarnings;
    shownWarnings = warnings.join();
    const heading = `Applied, with ${count(warnings.length, "warning")}. Everything else works.`;
    const items = warnings.map((warning) => el("li", {}, visible(warning)));
    fill(warningList, ...(items.length > 0 ? [el("p", {}, icon("warning"), heading), el("ul", {}, ...items)] : []));
    return areNew;
  };

  const apply = async () => {
    const modules = text.value.trim() ? [...files, { name: pastedName, text: text.value }] : files;
    const bindings = parsePairs(external.value, "OID=Module.Type");
    const schema = modules.length > 0 ? modules : undefined;
    const settings = { schema, external: bindings.length > 0 ? Object.fromEntries(bindings) : undefined };
    const options = optionsOf({ ...settings, limits: reader.settings.value.limits });
    fill(warningList);
    const warnings = await codec.services.schemaWarnings(options);
    const types = await codec.services.types({ schema });
    const builtIn = new Set(await codec.services.types({}));
    const { type } = reader.settings.value;
    awaitsType = schema !== undefined && reader.source.value !== undefined;
    trail.keepDraft("");
    reader.change({ ...settings, type: type && types.includes(type) ? type : undefined });
    if (showWarnings(warnings)) return;
    dialog.element.close();
    if (!schema) return;
    announce(`Added ${count(types.filter((name) => !builtIn.has(name)).length, "type")}.`);
  };

  // The reader chooses the type where just one fits. If it could not, the user must.
  reader.reading.watch((reading) => {
    if (!awaitsType || reading?.phase !== "done") return;
    awaitsType = false;
    const unnamed = reading.overview.names.ber === reading.overview.messages;
    if (unnamed && !dialog.element.open) part("root-type").click();
  });
  text.addEventListener("input", () => trail.keepDraft(text.value));
  part("schema").addEventListener("click", () => {
    text.value = trail.draft() || pastedText(reader.settings.value);
  });
  dialog.onDrop(addFiles);
  dialog.fill(
    el(
      "p",
      {},
      "Name the fields of any BER, or of a private extension. Modules may import from each other and from the built-in ones.",
    ),
    field("Modules", text, "paste them here, or drop their files"),
    el("div", "buttons", filePicker("Add files…", addFiles, true), list),
    field("Types of EXTERNAL values", external, "or of what follows an OID; one OID=Module.Type on each line"),
    dialog.problem,
    warningList,
    actions(button("Apply", () => dialog.attempt(apply), { class: "primary" })),
  );

  return (modules) => {
    part("schema").click();
    if (typeof modules !== "string") return void addFiles(modules);
    text.value = modules;
    trail.keepDraft(modules);
  };
}
