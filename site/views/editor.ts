// Changing the selected value, and taking changes back.

import type { Details } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import type { OpenMessage } from "../state/selection.js";
import { el, fill, icon, part } from "../ui/dom.js";
import { messageOf, Newest, run } from "../ui/tasks.js";
import { count, grouped, visible } from "../ui/text.js";
import { announce } from "../ui/transfer.js";

function preview(before: number, after: number): string {
  const change = before === after ? "stays at" : `goes from ${grouped(before)} to`;
  return `Enter applies it. The whole ${change} ${count(after, "byte")}.`;
}

/** A subfield's code says little without its field. */
function nameOf({ node, path }: Details): string {
  const [, tag] = /(?:^|\.)(\w{3})(?:\[\d+\])?\.[^.](?:\[\d+\])?$/.exec(path) ?? [];
  return tag ? `${tag} $${node.name}` : node.name;
}

const focusFields = () => part(part("tree").offsetParent ? "tree" : "card").focus();

/** Returns the function that starts editing the selected node. */
export function mountEditor({ reader, selection }: App): () => void {
  const form = part<HTMLFormElement>("editor");
  const field = part<HTMLTextAreaElement>("editor-text");
  const result = part("editor-result");
  const tasks = new Newest();
  let target: { message: OpenMessage; node: number } | undefined;

  const close = () => {
    if (form.contains(document.activeElement)) focusFields();
    form.hidden = true;
    target = undefined;
  };

  const start = async () => {
    const { message, node } = selection.current.value;
    if (!message) return;
    if (reader.reading.value?.phase !== "done") return announce("Let the whole input be read before you edit it.");
    const details = await message.session.details(message.row.index, node, message.reveal);
    if (!details.edit) return announce("This node has no value of its own to edit. Choose one beneath it.");
    if (details.node.secret && message.reveal.redact) return announce("Show the secrets before you edit one.");
    target = { message, node };
    fill(part("editor-label"), el("b", {}, visible(nameOf(details))), " ", el("span", "muted", details.edit.hint));
    field.value = details.edit.text;
    field.ariaInvalid = "false";
    fill(result);
    form.hidden = false;
    field.focus();
    field.select();
  };

  /** Gives the message's new bytes, or shows why there are none. */
  const attempt = async ({ message, node }: NonNullable<typeof target>) => {
    try {
      const bytes = await message.session.edit(message.row.index, node, field.value);
      field.ariaInvalid = "false";
      fill(result, preview(message.shape.outline.bytes.length, bytes.length));
      return bytes;
    } catch (error) {
      field.ariaInvalid = "true";
      fill(result, icon("error"), visible(messageOf(error)));
      return undefined;
    }
  };

  const apply = async () => {
    const edited = target;
    const bytes = edited && (await attempt(edited));
    if (!edited || !bytes) return;
    close();
    await reader.edit(edited.message.row.index, bytes);
  };

  field.addEventListener("input", () => tasks.run(async () => void (target && (await attempt(target)))));
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    form.requestSubmit();
  });
  form.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    run(apply());
  });
  part("editor-cancel").addEventListener("click", close);
  selection.current.watch(close);

  reader.edits.watch(({ length }) => {
    if (length === 0 && part("edits").contains(document.activeElement)) focusFields();
    part("edits").hidden = length === 0;
    part("edit-count").textContent = count(length, "edit");
  });
  part("undo").addEventListener("click", () => run(reader.undo()));
  return () => run(start());
}
