// The search box, and the filters by connection, kind of message and severity.

import type { Severity, Stream } from "../../wasm/src/document.js";
import type { App } from "../state/app.js";
import { nounOf } from "../state/layout.js";
import { fill, option, part } from "../ui/dom.js";
import { debounced, Newest } from "../ui/tasks.js";
import { count, grouped } from "../ui/text.js";

/** Of the connections after these, only that of the selected message is offered. */
const streamsListed = 200;

const streamOption = (index: number, { client = "client", server = "server" }: Stream) =>
  option(index, `c${index + 1}: ${client} → ${server}`);

/** Replacing the options closes an open menu, so it is done only if they differ. */
function offer(select: HTMLSelectElement, options: HTMLOptionElement[], value: string): void {
  const labels = (list: Iterable<HTMLOptionElement>) => Array.from(list, ({ text }) => text).join();
  if (labels(options) !== labels(select.options)) fill(select, ...options);
  select.value = value;
}

export function mountFilters({ reader, selection, filtering }: App): void {
  const search = part<HTMLInputElement>("search");
  const stream = part<HTMLSelectElement>("filter-stream");
  const name = part<HTMLSelectElement>("filter-name");
  const severity = part<HTMLSelectElement>("filter-severity");
  const tasks = new Newest();
  /** The filter has changed, and the selection has yet to move to a match. */
  let seeking = false;

  const apply = () => {
    applySoon.cancel();
    seeking = true;
    const text = search.value.trim();
    filtering.filter.set({
      ...(text && { text }),
      ...(stream.value && { stream: Number(stream.value) }),
      ...(name.value && { name: name.value }),
      ...(severity.value && { severity: severity.value as Severity }),
    });
  };
  const applySoon = debounced(120, apply);

  const listChoices = async () => {
    const reading = reader.reading.value;
    if (!reading) return;
    const { session, overview, phase } = reading;
    const streams = (await session.streams(0, streamsListed)).map((item, index) => streamOption(index, item));
    for (const index of new Set([filtering.filter.value.stream, selection.current.value.message?.row.stream])) {
      if (index === undefined || index < streamsListed) continue;
      streams.push(...(await session.streams(index, 1)).map((item) => streamOption(index, item)));
    }
    const names = Object.entries(overview.names).map(([pdu, total]) =>
      option(pdu, phase === "reading" ? pdu : `${pdu} (${grouped(total)})`),
    );
    offer(stream, [option("", "All connections"), ...streams], String(filtering.filter.value.stream ?? ""));
    offer(name, [option("", "All kinds"), ...names], filtering.filter.value.name ?? "");
    stream.hidden = overview.streams < 2;
    name.hidden = names.length < 2;
    part("filters").hidden = overview.messages < 2;
  };

  search.addEventListener("input", applySoon);
  search.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    part(part("messages").offsetParent ? "messages" : "tree").focus();
  });
  for (const select of [stream, name, severity]) select.addEventListener("change", apply);
  part("clear-filter").addEventListener("click", () => {
    filtering.filter.set({});
    search.focus();
  });
  reader.reading.watch(() => tasks.run(listChoices));
  selection.current.watch(({ message }, before) => {
    if (message !== before.message && (message?.row.stream ?? 0) >= streamsListed) tasks.run(listChoices);
  });
  filtering.filter.watch((filter) => {
    if (Object.keys(filter).length > 0) return;
    for (const field of [search, stream, name, severity]) if (field.value.trim()) field.value = "";
  });
  filtering.matches.watch((matches) => {
    part("matches").hidden = !matches;
    if (!matches) return;
    const total = reader.reading.value?.overview.messages ?? 0;
    const tally = `${grouped(matches.indexes.length)} of ${count(total, nounOf(reader.reading.value?.overview))}`;
    part("match-count").textContent = matches.tested < total ? `${tally}, still searching…` : tally;
    const [first] = matches.indexes;
    if (!seeking || first === undefined || matches.filter !== filtering.filter.value) return;
    seeking = false;
    const selected = selection.current.value.message?.row.index ?? -1;
    const message = matches.indexes.includes(selected) ? selected : first;
    if (message !== selected || matches.filter.text) selection.go({ message, text: matches.filter.text });
  });
}
