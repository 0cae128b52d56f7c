// The paste box: it shows the input's text, with any edits, and what is typed in it is read at once.

import type { App } from "../state/app.js";
import type { Reading, Source } from "../state/reader.js";
import { toHex } from "../ui/bytes.js";
import { part } from "../ui/dom.js";
import { debounced, Newest } from "../ui/tasks.js";

/** A textarea takes seconds to lay out much more than this. */
export const longestInBox = 200_000;

const textExtensions = ["txt", "xml", "jsonl"];

const textOf = (source: Source | undefined) =>
  typeof source?.content === "string" && !source.name ? source.content : "";

/** The messages as they are now, in a form that can be read back. */
async function editedText({ session }: Reading): Promise<string> {
  const { bytes, extension } = await session.save({ redact: false });
  if (textExtensions.includes(extension)) return new TextDecoder().decode(bytes);
  return toHex(bytes).replace(/(.{95}) /g, "$1\n");
}

export function mountPasteBox({ reader, trail }: App): void {
  const box = part<HTMLTextAreaElement>("input");
  const tasks = new Newest();
  /** What is being typed takes the place of all that was open. */
  let replacing = false;
  /** The last source that was typed, and not pasted or brought back. */
  let typed: Source | undefined;

  const show = (text: string) => {
    if (text.trim() !== box.value.trim()) box.value = text;
  };

  const read = debounced(80, () => {
    const isNew = replacing || textOf(reader.source.value) === "";
    replacing = false;
    typed = box.value.trim() ? { content: box.value } : undefined;
    if (typed && !isNew) trail.amend(typed);
    else if (typed || textOf(reader.source.value)) trail.open(typed);
  });

  box.addEventListener("beforeinput", () => {
    replacing ||= box.value.slice(box.selectionStart, box.selectionEnd).trim() === box.value.trim();
  });
  box.addEventListener("input", (event) => {
    const undoneToNothing = (event as InputEvent).inputType === "historyUndo" && box.value === "";
    if (undoneToNothing && trail.replaced.value) trail.undo();
    else read();
  });
  box.addEventListener("keydown", (event) => {
    // The browser can undo typing, but knows nothing of what the page put in the box.
    const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey);
    if (!isUndo || !trail.replaced.value || (typed && typed === reader.source.value)) return;
    event.preventDefault();
    trail.undo();
  });

  reader.source.watch((source) => {
    read.cancel();
    replacing = false;
    show(textOf(source));
  });
  reader.reading.watch((reading) => {
    if (reading?.phase !== "done" || !textOf(reading.source)) return;
    tasks.run(async () => {
      const text = reader.edits.value.length > 0 ? await editedText(reading) : textOf(reading.source);
      // The user may have typed on since this was read.
      if (reading.source === reader.source.value && !read.isPending()) show(text);
    });
  });

  // Text may have been typed before this script ran. After a reload, the trail knows better.
  if (box.value && history.state === null) read();
  if (!location.hash && history.state === null) box.focus();
}
