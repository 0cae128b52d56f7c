import assert from "node:assert/strict";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { onBothPages } from "./harness.js";
import { bytes, initRequest, searchRequest } from "./inputs.js";

const linkedBytes = (link) =>
  inflateRawSync(Buffer.from(new URLSearchParams(new URL(link).hash.slice(1)).get("data"), "base64url"));

onBothPages((test) => {
  test("downloads every format", async (user) => {
    await user.open("conversations/search-marc.pcap");
    await user.click("Download");
    const formats = [
      ["Text", "search-marc.txt", /searchRequest.*resultSetName/s],
      ["Summary", "search-marc.summary.txt", /^#3 .*@attr 1=4 computer$/m],
      ["Markdown", "search-marc.md", /^# .*@attr 1=4 computer/s],
      ["JSON", "search-marc.json", /^\{\s*"format": ?1/],
      ["Values", "search-marc.jsonl", /^\{"initRequest"/],
      ["yaz-client", "search-marc.yaz", /^find .*@attr 1=4 computer/m],
      ["MARCXML", "search-marc-utf8.xml", /<subfield code="a">How to program a computer/],
      ["MARC-in-JSON", "search-marc-utf8.marc.json", /"leader"/],
      ["ISO 2709", "search-marc-utf8.mrc", /^\d{5}nam/],
      ["Bytes", "search-marc-messages.pcap", /How to program a computer/],
    ];
    for (const [label, name, pattern] of formats) {
      const file = await user.saved(() => user.click(new RegExp(`^${label} `)));
      assert.equal(file.name, name);
      assert.match(file.bytes.toString(), pattern, label);
    }
  });

  test("copies and saves a node in each form", async (user) => {
    await user.paste(searchRequest(4, "river").toString("hex"));
    await user.sees("#details-subject", "query");
    assert.equal(await user.copied("Copy as PQF"), "@attrset Bib-1 @attr 1=4 river");
    await user.chooseField("replaceIndicator");
    assert.equal(await user.copied("Copy as Hex"), "90 01 ff");
    assert.equal(await user.copied("Copy as Base64"), "kAH/");
    assert.equal(await user.copied("Copy as JSON"), "true");
    assert.equal(await user.copied("Copy as Path"), "searchRequest.replaceIndicator");
    assert.deepEqual((await user.saved(() => user.click("Save as Binary"))).bytes, bytes("90 01 ff"));
  });

  test("keeps a password out of links, reports and downloads unless told otherwise", async (user) => {
    await user.open(initRequest());
    await user.click("Show secrets");
    await user.sees("#tree", "open-sesame");
    const report = await user.copied("Copy as Markdown");
    assert.match(report, /initRequest/);
    assert.doesNotMatch(report, /sesame|73 ?65 ?73 ?61/);

    await user.click("Share");
    const redacted = linkedBytes(await user.copied("Copy link"));
    assert.ok(redacted.includes("reader") && !redacted.includes("sesame"));
    await user.page.locator("dialog[open]").getByLabel("Redact").uncheck();
    assert.deepEqual(linkedBytes(await user.copied("Copy link")), initRequest());
    await user.press("Escape");

    await user.click("Download");
    const text = async () => (await user.saved(() => user.click(/^Text /))).bytes.toString();
    assert.doesNotMatch(await text(), /sesame/);
    await user.page.locator("dialog[open]").getByLabel("Redact").uncheck();
    assert.match(await text(), /open-sesame/);
  });

  test("shares the input with the selection", async (user) => {
    await user.open("faults/attribute-refused.pcap");
    await user.chooseMessage(3);
    await user.chooseField("resultSetName");
    await user.click("Share");
    await user.follow(new URL(await user.copied("Copy link")).hash);
    await user.sees("#tree-subject", "#3 searchRequest");
    await user.sees("#tree [aria-selected=true]", "resultSetName");
    await user.sees("#verdict", "1004");
  });

  test("opens a link of version 1, and explains one that is damaged", async (user) => {
    // Links that people have sent must go on working: never change this one.
    const link = "#v=1&message=0&node=1&data=22_AOr8xmJEBAA";
    await user.follow(link);
    await user.sees("#tree [aria-selected=true]", /closeReason.*finished/s);
    await user.follow(link.slice(0, -5));
    await user.sees("#problem", "cut short");
    await user.follow(`#v=1&data=${deflateRawSync(Buffer.alloc(8 << 20)).toString("base64url")}`);
    await user.sees("#problem", "holds more than");
    await user.follow("#v=3&data=");
    await user.sees("#problem", "newer");
  });
});
