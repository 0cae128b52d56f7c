// What can be done with the record on the card: copy it, save it, edit it, read it in another character set.

import { stemOf } from "../dialogs/download.js";
import { charsetPicker } from "../dialogs/options.js";
import type { App } from "../state/app.js";
import type { OpenMessage } from "../state/selection.js";
import { button, el, fill, part } from "../ui/dom.js";
import { run } from "../ui/tasks.js";
import { announce, copy, save } from "../ui/transfer.js";

interface ShownRecord {
  message: OpenMessage;
  id: number;
  /** The set that it was read in. */
  charset?: string;
}

const forms = [
  { label: ".mrc", format: "iso2709", extension: "mrc" },
  { label: "MARCXML", format: "marcxml", extension: "xml" },
  { label: "text", format: "text", extension: "txt" },
] as const;

type Form = (typeof forms)[number];

const write = ({ message, id }: ShownRecord, { format }: Form) =>
  message.session.record(message.row.index, id, format, message.reveal);

async function copyRecord(record: ShownRecord, form: Form): Promise<void> {
  const { bytes, changes } = await write(record, form);
  await copy(new TextDecoder().decode(bytes), `the record as ${form.label}`, changes);
}

async function saveRecord(record: ShownRecord, form: Form): Promise<void> {
  const { bytes, changes, suffix } = await write(record, form);
  const { source, row } = record.message;
  save(bytes, `${stemOf(source)}-${row.index + 1}${suffix}.${form.extension}`, changes);
}

/** Returns the function that shows the tools for a record, or hides them. */
export function mountRecordTools(app: App, edit: () => void): (record: ShownRecord | undefined) => Promise<void> {
  const { codec, reader, selection } = app;
  const view = part("record-tools");
  let shown: ShownRecord | undefined;

  const group = (verb: string, act: typeof saveRecord) => {
    const buttons = forms.map((form) =>
      button(form.label, () => shown && run(act(shown, form)), { "aria-label": `${verb} the record as ${form.label}` }),
    );
    return el("span", "tool-group", el("span", "muted", verb), ...buttons);
  };
  const editField = () => {
    if (selection.current.value.node === shown?.id) announce("Choose a subfield first, or double-click it.");
    else edit();
  };
  const charset = el("select", { "aria-label": "Character set of the records" });
  charset.addEventListener("change", () => reader.change({ charset: charset.value || undefined }));
  fill(view, group("Copy", copyRecord), group("Save", saveRecord), button("Edit subfield", editField), charset);

  return async (record) => {
    shown = record;
    view.hidden = !record;
    if (!record) return;
    const chosen = reader.settings.value.charset;
    charsetPicker(charset, (await codec.ready).charsets, chosen, chosen ? undefined : record.charset);
  };
}
