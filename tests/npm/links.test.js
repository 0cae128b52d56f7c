// Packs for share links, and the lines of decoded text.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { load } from "../../dist/npm/node.js";

const lens = await load();
const open = (input) => lens.open(input, { protocols: ["all"], redact: true });
const fixture = (name) => readFileSync(new URL(`../../testdata/${name}`, import.meta.url));
const holds = (bytes, text) => Buffer.from(bytes).includes(text);

const transcript =
  "$ yaz-client -u ann/Sw0rdfish h:210\nSent initrequest.\nConnection accepted by v3 target.\nID: 81\n";

it("packs a session that opens to the same findings and verdict", () => {
  for (const name of ["captures/lost-segment.pcap", "faults/search-unanswered.pcap", "logs/garbled-title.txt"]) {
    const session = open(fixture(name));
    const opened = open(session.pack());
    assert.notDeepEqual(session.findings(0, 100), []);
    assert.deepEqual(opened.findings(0, 100), session.findings(0, 100));
    assert.deepEqual(opened.overview(), session.overview());
    assert.deepEqual(opened.verdict(), session.verdict());
  }
});

it("packs one message, with its secrets only on request", () => {
  const session = open(transcript);
  assert.equal(holds(session.pack({ message: 0 }), "Sw0rdfish"), false);
  assert.equal(holds(session.pack({ message: 0, redact: false }), "Sw0rdfish"), true);
  const rows = open(session.pack({ message: 1 })).messages(0, 10);
  assert.deepEqual(
    rows.map((row) => [row.name, row.reconstructed]),
    [["initResponse", true]],
  );
  assert.throws(() => session.pack({ message: 2 }), /there is no message 2/);
  assert.throws(() => session.pack({ message: -1 }), /must be the index of a message/);
});

it("gives the lines of a message until it is edited", () => {
  const session = open(transcript);
  assert.equal(session.lines(0).lines[0].text, "$ yaz-client -u ************* h:210");
  assert.match(session.lines(0, { redact: false }).lines[0].text, /Sw0rdfish/);
  assert.deepEqual(session.lines(1), {
    lines: [
      { number: 3, text: "Connection accepted by v3 target." },
      { number: 4, text: "ID: 81" },
    ],
    first: [0, 0, 0, 1],
    last: [1, 0, 0, 1],
  });
  session.replace(1, session.edit(1, 3, "82"));
  session.step(1000);
  assert.equal(session.lines(1), undefined);
  assert.equal(open("bf30059f81530100").lines(0), undefined);
});
