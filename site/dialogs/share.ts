import type { App } from "../state/app.js";
import { largestLinked, longestLink, writeLink } from "../state/link.js";
import { button, checkbox, el } from "../ui/dom.js";
import { Newest, run } from "../ui/tasks.js";
import { count } from "../ui/text.js";
import { copy } from "../ui/transfer.js";
import { actions, Dialog } from "./dialog.js";

export function mountShare({ reader, selection }: App): void {
  const redact = checkbox("Redact secrets, and leave out unrelated traffic", true);
  const alone = checkbox("Only the selected message", false);
  const link = el("textarea", { readonly: true, rows: 4, "aria-label": "Share link" });
  const length = el("span", "muted");
  const copier = button("Copy link", () => run(copy(link.value, "the link")), { class: "primary" });
  const tasks = new Newest();

  const tooLarge = () => {
    const advice = alone.input.checked || alone.label.hidden ? "Send" : "Share only the selected message, or send";
    return new Error(`This is too much for a link. ${advice} the file.`);
  };

  const build = async () => {
    const reading = reader.reading.value;
    if (!reading) return "";
    const { session, source, overview, phase } = reading;
    const { message, node } = selection.current.value;
    const reveal = { redact: redact.input.checked };
    const settings = reader.settings.value;
    // What the page writes itself is binary, whatever form the input had.
    const forBytes = { ...settings, input: undefined };
    if (message && alone.input.checked) {
      const bytes = await session.pack({ ...reveal, message: message.row.index });
      if (bytes.length > largestLinked) throw tooLarge();
      return writeLink(bytes, { message: 0, node }, forBytes);
    }
    if (phase !== "done" || overview.input.bytes > largestLinked) throw tooLarge();
    const start = message && { message: message.row.index, node };
    if (!reveal.redact && reader.edits.value.length === 0) return writeLink(source.content, start, settings);
    return writeLink(await session.pack(reveal), start, forBytes);
  };

  const update = () => {
    link.value = length.textContent = "";
    copier.disabled = true;
    tasks.run((stale) =>
      dialog.attempt(async () => {
        const address = await build();
        if (address.length > longestLink) throw tooLarge();
        if (stale()) return;
        link.value = address;
        length.textContent = count(address.length, "character");
        copier.disabled = false;
        if (document.activeElement?.closest(".dialog-head")) copier.focus();
      }),
    );
  };

  const dialog = new Dialog("share", "Share a link", () => {
    redact.input.checked = true;
    alone.input.checked = false;
    alone.label.hidden = (reader.reading.value?.overview.messages ?? 0) < 2;
    update();
  });
  redact.input.addEventListener("change", update);
  alone.input.addEventListener("change", update);
  link.addEventListener("focus", () => link.select());
  dialog.fill(
    el(
      "p",
      {},
      "The link itself holds the input and your selection. Nothing is uploaded, and whoever has the link can read it.",
    ),
    location.protocol === "file:" &&
      el("p", "muted", "It names this copy of the page. Others paste it into their own."),
    redact.label,
    alone.label,
    link,
    dialog.problem,
    actions(length, copier),
  );
}
