// What goes with a finding's advice: buttons that act on it, and the readings of a garbled text.

import type { Format } from "../../wasm/src/api.js";
import type { Remedy, Reading as TextReading } from "../../wasm/src/session.js";
import { saveFormat } from "../dialogs/download.js";
import type { Reader } from "../state/reader.js";
import type { Settings } from "../state/settings.js";
import { button, type Child, el, icon, part } from "../ui/dom.js";
import { run } from "../ui/tasks.js";
import { visible } from "../ui/text.js";

const actions: Record<Remedy["action"], (reader: Reader, value?: string) => unknown> = {
  charset: (reader, charset) => reader.change({ charset }),
  type: (reader, type) => reader.change({ type }),
  input: (reader, input) => reader.change({ input: input as Settings["input"] }),
  "save-records": ({ reading }, format = "iso2709") =>
    reading.value && run(saveFormat(reading.value, format as Format, true)),
  "add-schema": () => part("schema").click(),
  options: () => part("options").click(),
  share: () => part("share").click(),
};

export const remedyButtons = (reader: Reader, remedies: Remedy[] = []): HTMLElement[] =>
  remedies.map(({ label, action, value }) => button(label, () => actions[action](reader, value), { class: "remedy" }));

/** The garbled reading beside the right one. */
export function readingsOf(readings: TextReading[] = []): Child {
  const items = readings.map(({ label, text, right }) =>
    el(
      "div",
      right ? "reading right" : "reading",
      el("dt", {}, right && icon("fine", "right"), label),
      el("dd", {}, visible(text)),
    ),
  );
  return items.length > 0 && el("dl", "readings", ...items);
}
