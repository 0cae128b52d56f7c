// Printing. The lists on screen hold only the rows in sight, so paper gets a report of its own.

import type { ExplainedFinding, FindingGroup, Row } from "../../wasm/src/session.js";
import type { App } from "../state/app.js";
import { nounOf } from "../state/layout.js";
import { nameOf, type Reading } from "../state/reader.js";
import { type Child, el, fill, icon, part, tableHead } from "../ui/dom.js";
import { debounced, run } from "../ui/tasks.js";
import { asSentence, count, duration, grouped, visible } from "../ui/text.js";
import { whereIs } from "./findings.js";
import { readingsOf } from "./remedies.js";

/** A browser does not wait for the worker when it prints, so this many messages are fetched beforehand. */
const rowsReady = 5000;
/** Ctrl+P can wait, and fetches up to this many: some 2,000 pages. */
const mostRows = 100_000;
const mostOfGroup = 50;

interface Contents {
  reading: Reading;
  rows: Row[];
  groups: { group: FindingGroup; findings: ExplainedFinding[] }[];
}

async function gather(reading: Reading, rowCount: number): Promise<Contents> {
  const { session } = reading;
  const groups = (await session.findingGroups()).map(async (group, index) => ({
    group,
    findings: await session.findingsInGroup(index, 0, mostOfGroup),
  }));
  return { reading, groups: await Promise.all(groups), rows: await session.messages(0, rowCount) };
}

const omitted = (total: number, shown: number, noun: string) =>
  total > shown && el("p", "muted", `${count(total - shown, `more ${noun}`)} not printed. Download has them all.`);

function messageTable(rows: Row[], noun: string): HTMLElement {
  const body = el("tbody");
  for (const { index, from, name, title, summary, severity, responseTime } of rows) {
    const cells: Child[] = [
      String(index + 1),
      from,
      noun === "message" && name,
      el("span", {}, severity && icon(severity, severity), " ", visible(title ?? summary)),
      responseTime !== undefined && duration(responseTime),
    ];
    body.append(el("tr", {}, ...cells.map((cell) => el("td", {}, cell))));
  }
  const timed = rows.some(({ responseTime }) => responseTime !== undefined);
  const columns =
    noun === "message" ? ["#", "From", "Message", "Summary", timed && "After"] : ["#", "", "", "Title", ""];
  return el("table", "grid", tableHead(...columns), body);
}

function groupSection({ group, findings }: Contents["groups"][number]): HTMLElement {
  const times = group.count > 1 && ` (${grouped(group.count)} times)`;
  const items = findings.map((finding) =>
    el("li", {}, el("b", {}, whereIs(finding)), " ", visible(asSentence(finding.text))),
  );
  return el(
    "section",
    {},
    el(
      "h4",
      {},
      icon(group.severity, group.severity),
      " ",
      visible(group.title),
      times,
      " ",
      el("code", {}, group.code),
    ),
    el("ul", {}, ...items),
    omitted(group.count, findings.length, "finding"),
    group.first.advice && el("p", "advice", visible(group.first.advice)),
  );
}

function report({ reading: { source, overview, verdict }, rows, groups }: Contents): Child[] {
  const noun = nounOf(overview);
  return [
    el("h2", {}, visible(nameOf(source))),
    el("p", "answer", el("b", {}, visible(verdict.text)), " ", verdict.advice && visible(verdict.advice)),
    readingsOf(verdict.readings),
    rows.length > 0 && el("h3", {}, noun === "record" ? "Records" : "Messages"),
    rows.length > 0 && messageTable(rows, noun),
    omitted(overview.messages, rows.length, noun),
    groups.length > 0 && el("h3", {}, "Findings"),
    ...groups.map(groupSection),
  ];
}

export function mountPrint({ reader }: App): void {
  const view = part("report");
  let contents: Contents | undefined;

  const prepare = async (rowCount: number) => {
    const reading = reader.reading.value;
    if (reading) contents = await gather(reading, rowCount);
  };
  const prepareSoon = debounced(150, () => run(prepare(rowsReady)));
  const draw = () => {
    const reading = reader.reading.value;
    if (reading) fill(view, ...report(contents?.reading === reading ? contents : { reading, rows: [], groups: [] }));
  };

  reader.reading.watch((reading) => {
    contents = undefined;
    if (reading && reading.phase !== "reading") prepareSoon();
  });
  addEventListener("beforeprint", draw);
  addEventListener("afterprint", () => fill(view));
  matchMedia("print").addEventListener("change", ({ matches }) => (matches ? draw() : fill(view)));
  addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || !reader.reading.value) return;
    event.preventDefault();
    run(prepare(mostRows).then(() => print()));
  });
}
