// Saving the whole input in the formats of the command, and the Markdown report.

import type { Format } from "../../wasm/src/api.js";
import type { App } from "../state/app.js";
import { layoutOf } from "../state/layout.js";
import type { Reading, Source } from "../state/reader.js";
import { button, checkbox, el, fill, part } from "../ui/dom.js";
import { run } from "../ui/tasks.js";
import { announce, copy, save } from "../ui/transfer.js";
import { Dialog } from "./dialog.js";

interface Offer {
  label: string;
  holds: string;
  extension: string;
  records?: true;
}

const offers: Record<Format, Offer> = {
  text: { label: "Text", holds: "Every tree, with the findings", extension: "txt" },
  summary: { label: "Summary", holds: "One line for each message", extension: "summary.txt" },
  markdown: { label: "Markdown", holds: "A redacted report for a bug tracker", extension: "md" },
  json: { label: "JSON", holds: "The whole document", extension: "json" },
  value: { label: "Values", holds: "JSON lines that can be changed and encoded again", extension: "jsonl" },
  "yaz-client": { label: "yaz-client", holds: "Commands that replay the client's side", extension: "yaz" },
  marcxml: { label: "MARCXML", holds: "The records, in UTF-8", extension: "xml", records: true },
  marcjson: { label: "MARC-in-JSON", holds: "The records, in UTF-8", extension: "marc.json", records: true },
  iso2709: { label: "ISO 2709", holds: "The records, as a .mrc file", extension: "mrc", records: true },
};

/** Beyond this, the text formats grow to gigabytes, which a tab cannot hold. */
const largeInput = 32 << 20;
const quickInput = 4 << 20;

/** The input's file name without its extension. */
export const stemOf = ({ name = "" }: Source): string => /^(.+)\.\w{1,8}$/.exec(name)?.[1] ?? "berlens";

/** Saves the whole input. If that changes its records, the file's name and the confirmation say so. */
export async function saveFormat({ session, source }: Reading, format: Format, redact: boolean): Promise<void> {
  const { label, extension } = offers[format];
  announce(`Preparing ${label}…`);
  const { changes, suffix } = await session.conversion(format);
  const file = await session.file(format, { redact: redact || format === "markdown" });
  save(file, `${stemOf(source)}${suffix}.${extension}`, changes);
}

async function tellChanges(offer: HTMLElement, { session }: Reading, format: Format): Promise<void> {
  const { changes } = await session.conversion(format);
  if (changes.length > 0) offer.append(" ", el("span", "changes", changes.join(" ")));
}

export function mountDownload({ reader }: App): void {
  const redact = checkbox("Redact passwords, tickets and card numbers", true);
  const list = el("div", "offers");
  const caution = el("p", "muted");

  const writeMessages = async (reading: Reading) => {
    const { bytes, extension } = await reading.session.save({ redact: redact.input.checked });
    const suffix = reader.edits.value.length > 0 ? "edited" : "messages";
    save(bytes, `${stemOf(reading.source)}-${suffix}.${extension.replace(/^\./, "")}`);
  };

  const offer = (label: string, holds: string, disabled: boolean, task: () => Promise<void>) => {
    const element = button(el("b", {}, label), () => dialog.attempt(task), { disabled });
    element.append(" ", el("span", "muted", holds));
    return element;
  };

  const dialog = new Dialog("download", "Download", () => {
    const reading = reader.reading.value;
    if (!reading) return;
    const { overview, phase } = reading;
    redact.label.hidden = !overview.secrets;
    const hasClient = layoutOf(overview) !== "records";
    const fitting = (Object.keys(offers) as Format[]).filter((format) => hasClient || format !== "yaz-client");
    const formats = fitting.map((format) => {
      const { label, holds, records } = offers[format];
      const absent = records === true && overview.records === 0;
      const write = () => saveFormat(reading, format, redact.input.checked);
      const element = offer(label, absent ? "There are no MARC records here" : holds, absent, write);
      // Finding out takes a pass over all records; for a large input, the confirmation tells.
      if (records && !absent && overview.input.bytes <= quickInput) run(tellChanges(element, reading, format));
      return element;
    });
    const messages = "The messages, with your edits";
    fill(
      list,
      ...formats,
      offer("Bytes", messages, overview.messages === 0, () => writeMessages(reading)),
    );
    fill(
      caution,
      phase !== "done" && "Only the part that has been read is saved. ",
      overview.input.bytes > largeInput && "An input this large is better written by the berlens command.",
    );
  });
  dialog.fill(redact.label, list, caution, dialog.problem);

  // With secrets, the user must say whether the saved bytes keep them.
  part("save-edited").addEventListener("click", () => {
    const reading = reader.reading.value;
    if (reading?.overview.secrets) part("download").click();
    else if (reading) run(writeMessages(reading));
  });
  const copyReport = async ({ session }: Reading) => {
    const report = await session.file("markdown", { redact: true });
    if (report.size > largeInput) throw new Error("The report is too long for the clipboard. Download it instead.");
    await copy(await report.text(), "a redacted report");
  };
  part("copy-markdown").addEventListener("click", () => reader.reading.value && run(copyReport(reader.reading.value)));
}
