// The answer comes first, in words, and once.

import assert from "node:assert/strict";
import { onBothPages } from "./harness.js";
import { fixture, marcRecord, russianRecord } from "./inputs.js";

const boxOf = ({ page }, selector) => page.locator(selector).boundingBox();

/** The UTF-8 of a record whose leader says MARC-8. */
function mislabelled(title) {
  const record = marcRecord([["245", `10$a${title}`]]);
  record.write(" ", 9);
  return record;
}

onBothPages((test) => {
  test("puts the verdict above the panes, and says a sentence once", async (user) => {
    const { page } = user;
    await user.paste(fixture("logs/refused-search.txt").toString());
    await user.sees("#verdict", /The search failed.*9999.*Title \(1=4\)/s);
    const [verdict, panes] = [await boxOf(user, "#verdict"), await boxOf(user, "#workspace")];
    assert.ok(verdict.y + verdict.height <= panes.y + 1);

    await user.sees("#card .condition", "114");
    await user.sees("#details-subject", "records");
    // The ladder keeps its one-line summary of each message.
    const shown = await page.locator("#verdict, #findings-pane, #structure, #explanation").allInnerTexts();
    assert.equal(shown.join("\n").match(/does not support this Use attribute/g).length, 1);
    const sentences = shown.join("\n").match(/[^.\n]{30,}/g);
    assert.deepEqual(sentences, [...new Set(sentences)]);
  });

  test("heads findings in words, and makes one row of 3,000 records with one fault", async (user) => {
    const { page } = user;
    const records = Array.from({ length: 3000 }, (_, number) => mislabelled(`Gödel ${number}`));
    await user.open(Buffer.concat(records), "export.mrc");
    const row = page.locator("#findings .row", { hasText: "marc-charset" });
    await user.sees("#findings .times", "3,000");
    assert.equal(await row.count(), 1);
    assert.match(await row.locator("b").textContent(), /^[A-Z]\w* \w+ \w+/);
    const sizeOf = (part) => row.locator(part).evaluate((element) => parseFloat(getComputedStyle(element).fontSize));
    assert.ok((await sizeOf("code")) < (await sizeOf("b")));

    await user.click("Next finding");
    await user.sees("#finding-position", "2 of 3,000");
    await user.sees("#card", "Gödel 1");
  });

  test("shows a garbled reading beside the right one, and saves the corrected records", async (user) => {
    await user.open("faults/leader-says-marc8.pcap");
    await user.sees("#verdict .reading.right", "Gödel");
    await user.sees("#verdict .reading:not(.right)", /G[^ö]+del/);
    const { name, bytes } = await user.saved(() => user.click("Save corrected records (UTF-8)"));
    assert.match(name, /^leader-says-marc8-\w.*\.mrc$/);
    assert.equal(bytes.toString("latin1", 9, 10), "a");
    assert.ok(bytes.includes("Gödel"));
  });

  test("offers a button where the command has a flag", async (user) => {
    await user.open(russianRecord, "russian.mrc");
    await user.chooseCharset(/koi8-r/i);
    await user.sees("#chips", /koi8-r/i);
    await user.click(/^Read as Windows-1251/);
    await user.sees("#card", "Война и мир");

    for (const open of [() => user.paste("what is this?"), () => user.open("faults/password-in-clear.pcap")]) {
      await open();
      await user.page.locator("#findings .row").first().click();
      await user.sees("#findings [aria-selected=true]", /./);
      assert.doesNotMatch(await user.read("#verdict, #workspace"), /--[a-z]/);
    }
  });

  test("says on the first screen what will do, and how to capture", async (user) => {
    await user.sees(".welcome", /log, a transcript or an error message will do/);
    await user.sees("#capturing", /Windows.*pktmon start.*berlens tap --listen/s);
    for (const [example, selector, shown] of [
      ["yaz-client transcript", "#verdict", "9999"],
      ["Garbled record", "#verdict", "Gödel"],
      ["Certificate", "#card-title", "Certificate"],
    ]) {
      await user.click(example);
      await user.sees(selector, shown);
      await user.click("Close");
    }
  });

  test("shows the lines of decoded text in the byte pane, linked to the tree", async (user) => {
    const { page } = user;
    await user.open("logs/books-server-apdu.log");
    await user.chooseMessage(3);
    await user.chooseField("resultSetName");
    await user.sees("#lines .selected", /^\d+\s+resultSetName '1'$/);
    await page.locator("#lines .row", { hasText: "largeSetLowerBound" }).click();
    await user.sees("#tree [aria-selected=true]", "largeSetLowerBound");
    await user.click("Bytes");
    await user.seesSelectedBytes("8e 01 01");
  });
});
