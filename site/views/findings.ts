// All findings of the input, worst first, with one row for each kind.

import type { Finding } from "../../wasm/src/document.js";
import type { FindingGroup } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import { nounOf } from "../state/layout.js";
import { el, fill, icon, part } from "../ui/dom.js";
import { Newest } from "../ui/tasks.js";
import { count, grouped, messageNumber, visible } from "../ui/text.js";
import { VirtualList } from "../ui/virtual-list.js";

const severities = ["error", "warning", "note"] as const;

/** A subfield's code says little without its field. */
const lastStep = (path = "") =>
  path
    .split(".")
    .slice(/\.[^.]$/.test(path) ? -2 : -1)
    .join(".");

/** Where a finding is, in a few words. */
export function whereIs({ message, path, frame, line, column, offset, stream }: Finding): string {
  if (message !== undefined)
    return `${messageNumber(message)} ${lastStep(path)}${line === undefined ? "" : `, line ${line}`}`;
  if (line !== undefined) return column === undefined ? `line ${line}` : `line ${line}, column ${column}`;
  if (frame !== undefined) return `frame ${frame}`;
  if (stream !== undefined) return `connection ${stream + 1}`;
  return offset === undefined ? "" : `byte ${offset}`;
}

export const sameFinding = (a: Finding | undefined, b: Finding | undefined): boolean =>
  a !== undefined && a.code === b?.code && a.message === b.message && a.offset === b.offset && a.text === b.text;

/** Where the findings of a group are, or how far they spread. */
function extentOf({ count: total, messages, first }: FindingGroup, noun: string): string {
  return total > 1 && messages > 1 ? `in ${count(messages, noun)}` : whereIs(first);
}

function drawGroup(row: HTMLElement, group: FindingGroup, noun: string): void {
  row.title = group.title;
  fill(
    row,
    icon(group.severity, group.severity),
    el("b", "finding-title", visible(group.title)),
    group.count > 1 && el("span", "times", grouped(group.count), el("span", "unseen", " times")),
    el("small", "finding-place", el("code", {}, group.code), " ", extentOf(group, noun)),
  );
}

export function mountFindings({ reader, selection }: App): { step(by: number): void } {
  const loads = new Newest();
  const visits = new Newest();
  let groups: FindingGroup[] = [];
  /** The finding to step on from. It stays when the selection leaves it. */
  let last: { group: number; index: number } | undefined;

  const list = new VirtualList<FindingGroup>(part("findings"), {
    role: "option",
    height: 44,
    item: (index) => groups[index],
    draw: (row, group) => drawGroup(row, group, nounOf(reader.reading.value?.overview)),
    choose: (group, event) => visit(group, 0, event.type === "click"),
  });

  const visit = (group: number, index: number, jumped: boolean) => {
    last = { group, index };
    visits.run(async () => {
      const [finding] = (await reader.reading.value?.session.findingsInGroup(group, index, 1)) ?? [];
      if (finding) selection.selectFinding(finding, jumped);
    });
  };

  /** Goes through the findings of a group, and then on to the next group. */
  const step = (by: number) => {
    if (groups.length === 0) return;
    const { group, index } = last ?? { group: 0, index: -by };
    const beyond = groups[group + by];
    if (index + by >= 0 && index + by < (groups[group]?.count ?? 0)) visit(group, index + by, true);
    else if (beyond) visit(group + by, by > 0 ? 0 : beyond.count - 1, true);
    else visit(group, index, true);
  };

  const markSelected = () => {
    const { finding } = selection.current.value;
    const group = groups.findIndex(
      ({ code, severity, title }) => code === finding?.code && severity === finding.severity && title === finding.title,
    );
    if (group >= 0 && last?.group !== group) last = { group, index: 0 };
    list.setActive(group);
    const total = groups[group]?.count ?? 0;
    part("finding-stepper").hidden = total < 2;
    part("tally").hidden = total >= 2;
    part("finding-position").textContent = `${grouped((last?.index ?? 0) + 1)} of ${grouped(total)}`;
  };

  reader.reading.watch((reading, before) => {
    if (reading?.version !== before?.version) last = undefined;
    const tally = severities.map((severity) => ({ severity, total: reading?.overview.findings[severity] ?? 0 }));
    fill(
      part("tally"),
      ...tally.map(({ severity, total }) => total > 0 && el("span", {}, icon(severity), count(total, severity))),
    );
    loads.run(async () => {
      groups = (await reading?.session.findingGroups()) ?? [];
      part("findings-pane").hidden = groups.length === 0;
      part("findings-pane").style.setProperty("--rows", String(groups.length));
      list.setLength(groups.length, reading?.source !== before?.source);
      markSelected();
    });
  });
  selection.current.watch(markSelected);
  part("previous-finding").addEventListener("click", () => step(-1));
  part("next-finding").addEventListener("click", () => step(1));
  return { step };
}
