import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { load } from "../../dist/npm/node.js";

const fixture = (name) => readFileSync(new URL(`../../testdata/${name}`, import.meta.url));

it("gives the same verdict in a document and in a session", async () => {
  const lens = await load();
  const input = fixture("faults/attribute-refused.pcap");
  const { verdict } = lens.decode(input);
  assert.equal(verdict.text, "The search failed: this server has no index 1004 (Personal author).");
  const session = lens.open(input);
  const { causes, ...same } = session.verdict();
  assert.deepEqual(same, verdict);
  assert.equal(causes[0].title, "The server has no such index");
  session.close();
});

it("gives no all-clear until all is read", async () => {
  const session = (await load()).open(fixture("faults/healthy.pcap"), { lazy: true });
  assert.equal(session.verdict().clear, undefined);
  while (!session.step(100).done);
  assert.equal(session.verdict().clear, true);
  session.close();
});

it("groups findings, with remedies, readings and advice for the page", async () => {
  const lens = await load();
  const input = fixture("faults/leader-says-marc8.pcap");
  const session = lens.open(input, { charset: "Windows-1251", surface: "page" });
  const [group] = session.findingGroups();
  assert.equal(group.title, "The chosen character set garbles the text");
  assert.deepEqual(session.findingsInGroup(0, 0, 1), [group.first]);
  assert.deepEqual(group.first.remedies, [{ label: "Read as UTF-8", action: "charset" }]);
  assert.deepEqual(group.first.readings[1], { label: "As UTF-8", text: "Gödel", right: true });
  assert.equal(group.first.advice, "Take back your choice of character set.");
  session.close();
  assert.match(lens.decode(input, { charset: "Windows-1251" }).verdict.advice, /--charset/);
  assert.throws(() => lens.decode(input, { surface: "paper" }), /unknown surface/);
});
