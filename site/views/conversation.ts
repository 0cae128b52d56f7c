// The list of messages, drawn as a ladder between client and server.

import type { Row } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import { nounOf } from "../state/layout.js";
import type { Selected } from "../state/selection.js";
import { el, fill, icon, part } from "../ui/dom.js";
import { Pages, positionOf } from "../ui/pages.js";
import { Newest } from "../ui/tasks.js";
import { duration, grouped, visible } from "../ui/text.js";
import { VirtualList } from "../ui/virtual-list.js";

function drawRung(element: HTMLElement, row: Row, manyStreams: boolean): void {
  const { from, stream, severity, responseTime } = row;
  element.dataset.from = from ?? "";
  element.title = [row.summary, row.time].filter(Boolean).join("\n");
  const head = el(
    "span",
    "rung-head",
    el("b", "name", row.name),
    severity && icon(severity, severity),
    row.reconstructed && el("span", "reconstructed", "reconstructed"),
    from && el("span", "unseen", ` from the ${from} `),
    el("span", "arrow", responseTime !== undefined && el("span", "lag", duration(responseTime))),
  );
  const connection = manyStreams && stream !== undefined && el("span", "connection", `c${stream + 1}`);
  fill(
    element,
    el("span", "number", el("span", {}, String(row.index + 1)), connection),
    el("span", "rung", head, el("span", "summary", visible(row.summary))),
  );
}

/** A record of a file is known by its title. */
function drawTitle(element: HTMLElement, { index, title, summary, severity }: Row): void {
  element.dataset.from = "";
  element.title = summary;
  fill(
    element,
    el("span", "number", String(index + 1)),
    el("span", "record-title", visible(title ?? summary)),
    severity && icon(severity, severity),
  );
}

/** The messages that the selection has to do with. */
function relatedTo({ message, finding }: Selected): (number | undefined)[] {
  return [message?.row.request, finding?.message, ...(finding?.related ?? []).map((place) => place.message)];
}

export function mountConversation({ reader, selection, filtering }: App): { step(by: number): void } {
  const view = part("messages");
  const messageAt = (position: number) => filtering.matches.value?.indexes[position] ?? position;
  const pages = new Pages<Row>(() => list.refresh());
  const list = new VirtualList<Row>(view, {
    role: "option",
    height: 44,
    item: (position) => pages.get(position),
    draw(element, row) {
      const overview = reader.reading.value?.overview;
      if (nounOf(overview) === "record") drawTitle(element, row);
      else drawRung(element, row, (overview?.streams ?? 0) > 1);
    },
    mark: (element, position) =>
      element.classList.toggle("related", relatedTo(selection.current.value).includes(messageAt(position))),
    choose: (position, event) =>
      selection.go({ message: messageAt(position), text: filtering.filter.value.text, jumped: event.type === "click" }),
  });

  const markSelected = (reveal: boolean) => {
    const index = selection.current.value.message?.row.index ?? -1;
    const matches = filtering.matches.value;
    list.setActive(matches ? positionOf(matches.indexes, index) : index, reveal);
  };

  const update = (sameList: boolean) => {
    const reading = reader.reading.value;
    const matches = filtering.matches.value;
    const total = reading?.overview.messages ?? 0;
    pages.use(
      reading &&
        ((start, count) =>
          matches
            ? reading.session.rows(matches.indexes.slice(start, start + count).filter((index) => index < total))
            : reading.session.messages(start, count)),
      sameList,
    );
    view.style.setProperty("--digits", `${Math.max(2, String(total).length)}ch`);
    const length = matches?.indexes.length ?? total;
    list.setLength(length, !sameList);
    // The selection of an earlier input says nothing about this one.
    const selected = selection.current.value.message?.source === reading?.source;
    if (!selected) list.setActive(-1);
    else if (!sameList || list.active < 0) markSelected(true);
    const settled = reading?.phase !== "reading" && (!matches || matches.tested >= total);
    const noun = nounOf(reading?.overview);
    const absence = `None of the ${grouped(total)} ${noun}s matches.`;
    part("no-messages").textContent = total > 0 && length === 0 && settled ? absence : "";
    part("conversation-title").textContent = noun === "record" ? "Records" : "Messages";
  };

  reader.reading.watch((reading, before) => update(reading?.source === before?.source));
  filtering.matches.watch((matches, before) => update(matches?.filter === before?.filter));
  selection.current.watch(({ message }, { message: before }) =>
    markSelected(message?.row.index !== before?.row.index || message?.source !== before?.source),
  );
  mountParties({ reader, selection });
  return { step: (by) => list.choose(list.active + by, new Event("step")) };
}

/** Names the two ends of the selected message's connection, above the ladder. */
function mountParties({ reader, selection }: Pick<App, "reader" | "selection">): void {
  const tasks = new Newest();
  const party = (side: string, address?: string) => el("span", {}, el("b", {}, side), " ", address && visible(address));
  selection.current.watch(({ message }, before) => {
    if (message === before.message) return;
    tasks.run(async () => {
      const index = message?.row.stream;
      const [stream] = index === undefined ? [] : ((await reader.reading.value?.session.streams(index, 1)) ?? []);
      const sided = message?.row.from !== undefined;
      fill(part("parties"), sided && party("Client", stream?.client), sided && party("Server", stream?.server));
    });
  });
}
