// The status bar, the page's overall state, and the message for an input that cannot be read.

import type { App } from "../state/app.js";
import { nounOf } from "../state/layout.js";
import type { Reading } from "../state/reader.js";
import { el, fill, icon, part } from "../ui/dom.js";
import { messageOf, run } from "../ui/tasks.js";
import { count, size, visible } from "../ui/text.js";

function describe({ source, overview, phase }: Reading): string {
  if (phase === "reading") return "Reading…";
  const { kind, within = [], bytes, packets, other = [] } = overview.input;
  return [
    phase === "cancelled" && "Read only in part",
    [kind, ...within.toReversed()].join(" in "),
    source.name && size(bytes),
    packets && count(packets, "packet"),
    overview.streams > 0 && count(overview.streams, "connection"),
    overview.diagnosed && overview.messages === 0 ? "diagnosed" : count(overview.messages, nounOf(overview)),
    other.length > 0 &&
      `left out: ${other.map(({ what, packets }) => `${what} (${count(packets, "packet")})`).join(", ")}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function keeping(kept: boolean | undefined): string {
  if (kept === undefined) return "";
  return kept
    ? "Kept over a reload, in this tab only. Close erases it."
    : "Too large to keep: after a reload, the page asks for it again.";
}

export function mountStatus({ codec, reader, trail }: App): void {
  const progress = part<HTMLProgressElement>("progress");
  let idle = "Loading the decoder…";
  let broken = "";
  let said = "";

  const draw = () => {
    const source = reader.source.value;
    const reading = reader.reading.value;
    const current = reading?.source === source ? reading : undefined;
    const problem = broken || reader.problem.value;
    const busy = source !== undefined && !problem && (current?.phase ?? "reading") === "reading";
    document.body.dataset.state = problem ? "failed" : busy ? "reading" : (current?.phase ?? "idle");
    document.body.classList.toggle("open", reading !== undefined);
    fill(part("problem"), problem && el("p", {}, icon("error"), visible(problem, "\n")));

    const text = current ? describe(current) : source?.name && busy ? "Reading…" : idle;
    // While someone types, the old text stays until the new is ready.
    if (text !== said && (text !== idle || !reading)) fill(part("status"), visible(text));
    said = text;
    const total = typeof source?.content === "string" ? 0 : (source?.content.size ?? 0);
    progress.hidden = part("cancel").hidden = !(busy && (current || total > 1 << 20));
    if (current && total) progress.value = current.overview.input.bytes / total;
    else progress.removeAttribute("value");
    part("so-far").textContent = busy && current ? `${count(current.overview.messages, "message")} so far` : "";
    part("resume").hidden = current?.phase !== "cancelled";
    const hasWork = source !== undefined || reader.settings.value.schema !== undefined;
    part("kept").textContent = hasWork ? keeping(trail.kept.value) : "";
  };

  reader.source.watch(draw);
  reader.reading.watch(draw);
  reader.problem.watch(draw);
  reader.settings.watch(draw);
  trail.kept.watch(draw);
  part("cancel").addEventListener("click", () => reader.cancel());
  part("resume").addEventListener("click", () => reader.resume());
  const started = codec.ready.then(() => {
    idle = "Ready. Nothing that you open here leaves this browser.";
    draw();
  });
  run(started, (error) => {
    idle = "The decoder is not running.";
    broken = `The decoder could not start. ${messageOf(error)}`;
    draw();
  });
}
