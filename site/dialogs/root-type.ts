// Choosing the type to read messages as.

import type { App } from "../state/app.js";
import { el, fill, icon } from "../ui/dom.js";
import { Superseded } from "../ui/tasks.js";
import { count } from "../ui/text.js";
import { VirtualList } from "../ui/virtual-list.js";
import { Dialog } from "./dialog.js";

/** Without a type, it is the automatic choice. */
interface Candidate {
  type?: string;
  fits?: boolean;
  verdict: string;
}

function drawCandidate(row: HTMLElement, { type, fits, verdict }: Candidate): void {
  const dot = type?.indexOf(".") ?? -1;
  fill(
    row,
    el("b", {}, type?.slice(dot + 1) ?? "Automatic"),
    el("span", "module", " ", type?.slice(0, Math.max(0, dot)), " "),
    el("span", fits ? "yes" : "muted", fits && icon("fine"), verdict),
  );
}

export function mountRootType({ codec, reader, selection }: App): void {
  const search = el("input", {
    type: "search",
    "data-first": true,
    placeholder: "Find a type",
    "aria-label": "Find a type",
  });
  const view = el("div", {
    class: "list",
    id: "types",
    role: "listbox",
    tabindex: 0,
    "aria-label": "Types, best fit first",
  });
  let all: Candidate[] = [];
  let shown: Candidate[] = [];

  const take = (candidate: Candidate | undefined) => {
    if (!candidate) return;
    reader.change({ type: candidate.type });
    dialog.element.close();
  };
  const list = new VirtualList<Candidate>(view, {
    role: "option",
    height: 28,
    item: (index) => shown[index],
    draw: drawCandidate,
    choose(index, event) {
      if (!(event instanceof KeyboardEvent) || event.key === "Enter" || event.key === " ") take(shown[index]);
    },
  });

  const narrow = () => {
    const sought = search.value.trim().toLowerCase();
    shown = all.filter(({ type = "automatic" }) => type.toLowerCase().includes(sought));
    list.setLength(shown.length, true);
    const chosen = shown.findIndex(({ type }) => type === reader.settings.value.type);
    list.setActive(shown.length > 0 ? Math.max(0, chosen) : -1);
  };

  const rank = async () => {
    const reading = reader.reading.value;
    const index = selection.current.value.message?.row.index ?? 0;
    if (!dialog.element.open || !reading) return;
    const ranked = index < reading.overview.messages ? await reading.session.rank(index) : [];
    const names = new Set(ranked.map(({ type }) => type));
    const others = (await codec.services.types({ schema: reader.settings.value.schema })).filter(
      (type) => !names.has(type),
    );
    if (reading.session !== reader.reading.value?.session) throw new Superseded();
    all = [
      { verdict: "Z39.50, records and dates, or else plain BER" },
      ...ranked.map(({ type, fits, errors, fields }) => ({
        type,
        fits,
        verdict: fits ? `fits, ${count(fields, "field")}` : count(errors, "error"),
      })),
      ...others.map((type) => ({ type, verdict: "does not fit" })),
    ];
    narrow();
  };

  const dialog = new Dialog("root-type", "Decode as", () => {
    search.value = "";
    all = [];
    narrow();
    dialog.attempt(rank);
  });
  // The dialog may be opened while the input is being read again.
  reader.reading.watch((reading, before) => reading?.session !== before?.session && dialog.attempt(rank));
  search.addEventListener("input", narrow);
  search.addEventListener("keydown", (event) => {
    if (!["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
    event.preventDefault();
    list.choose(list.active + (event.key === "Enter" ? 0 : event.key === "ArrowUp" ? -1 : 1), event);
  });
  dialog.fill(
    el("p", {}, "The types that fit the selected message come first. Your choice applies to every message."),
    search,
    view,
    dialog.problem,
  );
}
