import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { load } from "../../dist/npm/node.js";

const lens = await load();
const file = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));
const books = () => lens.open(file("decoder/internal/marc/testdata/books.marc8.mrc"));
const titleField = (session) => session.details(0, 0).card.fields.find(({ tag }) => tag === "245");

it("gives a certificate a card of facts", () => {
  const session = lens.open(file("testdata/protocols/pkix/certificate.der"), { protocols: "all" });
  const { kind, headline, rows } = session.details(0, 0).card;
  assert.deepEqual([kind, headline], ["facts", "catalogue.example.org"]);
  const until = rows.find(({ label }) => label === "Valid until");
  assert.equal(until.value, "2027-03-21 21:17:17 UTC");
  assert.equal(session.details(0, until.node).card.tei, undefined);
});

it("edits a subfield, and refuses a character that the set lacks", () => {
  const session = books();
  const { indicatorMeanings, subfields } = titleField(session);
  assert.equal(indicatorMeanings[0], "Title added entry: yes");
  const { node, value } = subfields[0];
  assert.deepEqual(session.details(0, node).edit, { text: value, hint: "text, written in MARC-8" });
  assert.throws(() => session.edit(0, node, "☃"), /MARC-8, which has no '☃'/);
  session.replace(0, session.edit(0, node, "Gödel"));
  while (!session.step(50).done);
  assert.equal(titleField(session).subfields[0].value, "Gödel");

  const { matches, counts, spellings, bytes } = session.filter({ text: "godel" }, 0, 1000);
  assert.deepEqual([matches, spellings, bytes], [Int32Array.of(0), ["Gödel"], undefined]);
  assert.deepEqual(counts, Int32Array.of(session.search(0, "godel").length));
  assert.equal(session.filter({ text: "0xE8 0x6F" }, 0, 1000).bytes, "e86f");
});

it("saves one record, and says what an export converts", () => {
  const session = books();
  const { bytes, changes, suffix } = session.record(0, 0, "text");
  assert.match(new TextDecoder().decode(bytes), /^245 1\d \$a The course of a river/m);
  assert.deepEqual([changes, suffix], [["1 record is converted from MARC-8 to UTF-8."], "-utf8"]);
  assert.throws(() => session.record(0, 1, "text"), /no MARC record/);
  assert.match(session.conversion("marcxml").changes[0], /^\d+ records are converted from MARC-8/);
  assert.deepEqual(session.conversion("json"), { changes: [], suffix: "" });
});

it("names the one type that fits", () => {
  const schema = "M DEFINITIONS ::= BEGIN Loan ::= SEQUENCE { id INTEGER } END";
  assert.equal(lens.open("30 03 02 01 07", { schema }).fittingType(), "M.Loan");
  assert.equal(lens.open("30 03 01 01 00", { schema }).fittingType(), undefined);
});
