import type { MarcRow } from "../../wasm/src/session.js";
import { type Child, el, inBatches, tableHead } from "../ui/dom.js";
import { count, visible } from "../ui/text.js";

const rightToLeft = /[\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;
const mostSubfields = 200;
const longestFixed = 10_000;

/** A field runs the way its first letter does. Subfields with a digit as their code hold links, not text. */
function directionOf(subfields: NonNullable<MarcRow["subfields"]>): "rtl" | "ltr" {
  const text = subfields.find(({ code, value }) => !/\d/.test(code) && /\p{L}/u.test(value))?.value ?? "";
  return rightToLeft.test(/\p{L}/u.exec(text)?.[0] ?? "") ? "rtl" : "ltr";
}

/** In the leader and the coded fields, every blank is a position that counts. */
function fixedText(value: string): Child[] {
  return value.split(/( +)/).map((piece) => (piece.startsWith(" ") ? blanks(piece.length) : piece && visible(piece)));
}

/** Cataloguers write a blank as #. */
const blanks = (length: number) => el("span", { class: "blanks", title: count(length, "blank") }, "#".repeat(length));

function dataCell({ value, subfields }: MarcRow): HTMLElement {
  if (!subfields) return el("td", "fixed", ...fixedText((value ?? "").slice(0, longestFixed)));
  const parts = subfields
    .slice(0, mostSubfields)
    .map(({ node, code, value }) =>
      el(
        "span",
        { class: "subfield", "data-node": node },
        el("b", { dir: "ltr" }, "$", visible(code)),
        "\u00a0",
        visible(value),
        " ",
      ),
    );
  const rest = subfields.length > mostSubfields && el("i", "muted", "… the rest is in the tree");
  return el("td", { dir: directionOf(subfields) }, ...parts, rest);
}

/** What the indicators say. The width of the card decides where it shows: beside the field, or beneath it. */
function meaningsOf({ indicators = [], indicatorMeanings = [] }: MarcRow, where: "beside" | "beneath"): Child[] {
  return indicatorMeanings.map((meaning, index) => {
    const indicator = el("span", "indicators", ...fixedText(indicators[index] ?? ""));
    return meaning && el("span", { class: `meaning ${where}`, dir: "ltr" }, indicator, " ", meaning);
  });
}

function fieldRow(field: MarcRow): HTMLElement {
  const data = dataCell(field);
  data.append(el("span", {}, ...meaningsOf(field, "beneath")));
  return el(
    "tr",
    { "data-node": field.node, title: [field.label, ...(field.indicatorMeanings ?? [])].filter(Boolean).join("\n") },
    el("th", { scope: "row" }, visible(field.tag === "leader" ? "LDR" : field.tag)),
    el("td", "indicators", ...fixedText((field.indicators ?? []).join(""))),
    data,
    el("td", "label", field.label, ...meaningsOf(field, "beside")),
  );
}

/** A record as cataloguers know it: tag, indicators and subfields. */
export function marcCard(fields: MarcRow[]): HTMLElement {
  const body = el("tbody");
  const more = inBatches(body, fields, fieldRow);
  return el("div", {}, el("table", "grid marc", tableHead("Tag", "Ind", "Data", "Field"), body), more);
}
