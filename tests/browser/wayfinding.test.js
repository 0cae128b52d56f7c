// Finding one's way: search, highlights, paper and the manual.

import assert from "node:assert/strict";
import { onBothPages } from "./harness.js";
import { marcRecord, searchRequest } from "./inputs.js";
import { eventually } from "./user.js";

const marked = ({ page }) => page.evaluate(() => [...new Set([...CSS.highlights.get("match")].map(String))].sort());

onBothPages((test) => {
  test("searches without regard to accents, counts the matches and marks the word", async (user) => {
    const record = (text) => marcRecord([["500", `  $a${text}`]]);
    const texts = ["On Gödel and others", "On Bach", "GODEL again", "More of Gödel"];
    await user.open(Buffer.concat(texts.map(record)), "notes.mrc");
    await user.page.locator("#search").fill("godel");
    await user.sees("#hit-position", "1 of 3");
    await eventually(async () => assert.deepEqual(await marked(user), ["Gödel"]));
    await user.press("Enter");
    await user.sees("#hit-position", "2 of 3");
    await eventually(async () => assert.deepEqual(await marked(user), ["GODEL"]));
  });

  test("finds bytes", async (user) => {
    await user.open("faults/attribute-refused.pcap");
    await user.chooseMessage(1);
    await user.page.locator("#search").fill("bf 81");
    await user.lists("#messages .name", ["searchResponse"]);
    await user.lists("#bytes .hex .match", ["bf", "81"]);
    await user.sees("#hit-position", "1 of 1");
  });

  test("takes a finding's highlight away when another message is chosen", async (user) => {
    await user.open("faults/attribute-refused.pcap");
    await user.sees("#findings [aria-selected=true]", "diagnostic");
    await user.chooseMessage(1);
    await user.lists("#findings [aria-selected=true], #messages .related", []);
  });

  test("prints the verdict, the whole conversation and the findings, and no toolbar", async (user) => {
    const { page } = user;
    const searches = Array.from({ length: 300 }, (_, number) => searchRequest(4, `term${number}`));
    await user.open(Buffer.concat([...searches, searchRequest(4, "last").subarray(0, -2)]));
    const verdict = await user.read("#verdict b");
    await eventually(async () => {
      await page.emulateMedia({ media: "screen" });
      await page.emulateMedia({ media: "print" });
      await user.sees("body", /term0\b.*term299\b.*Findings.*truncated/s, 500);
    });
    const printed = await user.read("body");
    assert.ok(printed.includes(verdict));
    assert.doesNotMatch(printed, /Download|Open a file/);
    const pages = (await page.pdf()).toString("latin1").match(/\/Type\s*\/Page\b/g);
    assert.ok(pages.length > 4, `${pages.length} pages`);
  });

  test("holds the manual in Help, and links to the rest", async (user) => {
    const { page } = user;
    const address = page.url();
    await user.click("Help");
    await page.getByRole("link", { name: "The page" }).first().click();
    const heading = await page.getByRole("heading", { name: "The page" }).boundingBox();
    assert.ok(heading.y > 0 && heading.y < 300);
    assert.equal(page.url(), address);
    assert.match(await page.getByRole("link", { name: "The whole manual" }).getAttribute("href"), /^https:/);
  });
});
