import assert from "node:assert/strict";
import { onBothPages } from "./harness.js";
import { fixture, searchRequest } from "./inputs.js";

const pdusOf = (name) => JSON.parse(fixture(`${name}.expect.json`)).pdus;

onBothPages((test) => {
  test("decodes as one types, and keeps the tree of a message that is cut off", async (user) => {
    await user.sees("main", "stays in this browser");
    await user.page.keyboard.type("bf 30 05 9f 81 53 01");
    await user.sees("#findings", "truncated");
    await user.sees("#tree", "closeReason");
    await user.page.keyboard.type(" 00");
    await user.sees("#tree", /closeReason.*finished/s);
    await user.sees("#verdict.fine", /./);
    await user.page.locator("#input").fill("");
    await user.sees("main", "How do I capture this?");
  });

  test("opens a chosen file, a dropped file, and several files in the order of their names", async (user) => {
    await user.open("conversations/search-marc.pcap");
    await user.lists("#messages .name", pdusOf("conversations/search-marc"));
    await user.sees("#parties", /127\.0\.0\.2:210/);

    await user.drop("#tree", "dropped.pcap", fixture("conversations/diagnostics.pcap"));
    await user.lists("#messages .name", pdusOf("conversations/diagnostics"));

    const file = (name, term) => ({ name, mimeType: "", buffer: searchRequest(4, term) });
    await user.page.locator("#file").setInputFiles([file("dump.10.raw", "later"), file("dump.9.raw", "earlier")]);
    await user.sees("#messages", /earlier.*later/s);
  });

  test("has examples, each with its meaning drawn", async (user) => {
    await user.openExample("Search with MARC records");
    await user.sees("#card .marc", /245.*\$a\sHow to program a computer/);
    await user.openExample("Failing search");
    await user.sees("#card .condition", "114");
    await user.openExample("OPAC record");
    await user.sees("#card table", /Reading Rms.*MLCM 89/s);
    await user.openExample("DateTime");
    await user.sees("#card", "1977-06-12");
    const [line, span] = await Promise.all(
      [".timeline", ".timeline .span"].map((part) => user.page.locator(part).boundingBox()),
    );
    assert.equal(Math.floor((12 * (span.x - line.x)) / line.width), 5, "the day lies in the sixth month");
    await user.openExample("Truncated message");
    await user.sees("#findings", "truncated");
  });

  test("has more examples in a menu", async (user) => {
    await user.page.getByLabel("More examples").selectOption("Kerberos login");
    await user.sees("#messages", /as-req/i);
  });

  test("keeps a long paste out of the box, and takes pasted ASN.1 as a module", async (user) => {
    await user.pasteFromClipboard(`${searchRequest(4, "river").toString("hex")}\n`.repeat(2000));
    await user.sees("#input-name", "of pasted text");
    await user.sees("#status", "2,000 messages");
    assert.equal(await user.page.locator("#input").inputValue(), "");
    const module = "Loans DEFINITIONS ::= BEGIN Days ::= INTEGER END";
    await user.pasteFromClipboard(module);
    assert.equal(await user.page.locator("dialog[open]").getByLabel("Modules").inputValue(), module);
  });

  test("says what is wrong with an input that holds no message", async (user) => {
    await user.open("faults/connection-refused.pcap");
    await user.sees("#verdict.warning", /refused/);
    await user.paste("what is this?");
    await user.sees("#verdict.error", /./);
  });

  test("refuses a file beyond the limit, and points to the command", async (user) => {
    await user.click("Options");
    await user.page.getByLabel("Limits").fill("file=lots");
    await user.click("Apply");
    await user.sees("dialog[open] .problem", "such as 4096 or 4M");
    await user.page.getByLabel("Limits").fill("file=1K");
    await user.click("Apply");
    await user.sees("#chips", "own limits");
    await user.drop("main", "large.pcap", fixture("conversations/search-marc.pcap"));
    await user.sees("#problem", /large\.pcap is .* berlens command/);
    await user.click(/own limits/);
    await user.sees("#messages", "presentResponse");
  });
});
