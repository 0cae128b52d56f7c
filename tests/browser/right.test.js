// The page must not show a wrong result, least of all under a green tick.

import assert from "node:assert/strict";
import { onBothPages } from "./harness.js";
import { fixture, marcRecord, russianRecord, searchRequest } from "./inputs.js";

const hexOf = (term) => searchRequest(4, term).toString("hex");

async function findingsShown(user) {
  await user.page.locator("#findings .row").first().waitFor();
  return [await user.read("#verdict"), await user.read("#findings")];
}

onBothPages((test) => {
  test("keeps a chosen character set to its own input, and shows it beside the name", async (user) => {
    await user.open(russianRecord, "russian.mrc");
    await user.chooseCharset(/1251$/);
    await user.sees(".current", /russian\.mrc\s+read as \S*1251/i);

    await user.open("faults/leader-says-marc8.pcap");
    await user.sees("#card", "Gödel");
    await user.lists("#chips .chip", []);
    await user.click("Download");
    assert.match((await user.saved(() => user.click(/^MARCXML /))).bytes.toString(), /Gödel/);
  });

  test("keeps a chosen type to its own input", async (user) => {
    await user.paste("02 01 07");
    await user.click("Decode as…");
    await user.page.getByLabel("Find a type").fill("CloseReason");
    await user.sees("#types", "CloseReason");
    await user.press("Enter");
    await user.sees("#chips", "CloseReason");
    await user.pasteFromClipboard(hexOf("river"));
    await user.sees("#tree", "searchRequest");
    await user.lists("#chips .chip", []);
  });

  test("gives the all-clear only for what it understood, and says what it checked", async (user) => {
    const isClear = () => user.page.locator("#verdict .icon-fine:not(.reading *)").isVisible();
    await user.open(marcRecord([["245", "10$aGödel, Escher, Bach"]]), "sound.mrc");
    await user.sees("#verdict.fine", /record/);
    assert.ok(await isClear());

    await user.chooseCharset(/1251$/);
    await user.sees("#card", "GГ¶del");
    assert.ok(!(await isClear()));

    const transcript = fixture("logs/books-typed.txt").toString();
    await user.paste(transcript.replace("Z> show", "Z> frobnicate\nThe gears are turning.\nZ> show"));
    await user.sees("#messages", "presentResponse");
    assert.ok(!(await isClear()));
  });

  for (const file of [
    "captures/lost-segment.pcap",
    "faults/search-unanswered.pcap",
    "faults/connection-refused.pcap",
  ]) {
    test(`gives the same diagnosis for a link to ${file}`, async (user) => {
      await user.open(file);
      const shown = await findingsShown(user);
      await user.click("Share");
      await user.follow(new URL(await user.copied("Copy link")).hash);
      await user.sees("#input-name", "Shared link");
      assert.deepEqual(await findingsShown(user), shown);
    });
  }

  test("lets a paste replace a finished input, wherever the focus is", async (user) => {
    const { page } = user;
    await user.pasteFromClipboard(hexOf("first"));
    await user.sees("#tree", "first");
    for (const focused of ["input", "tree", "details", "options"]) {
      await page.locator(`#${focused}`).focus();
      await user.pasteFromClipboard(hexOf(`into ${focused}`));
      await user.sees("#tree", `into ${focused}`);
      assert.equal(await page.locator("#input").inputValue(), hexOf(`into ${focused}`));
    }
    await page.locator("#search").focus();
    await user.pasteFromClipboard("options");
    assert.equal(await page.locator("#search").inputValue(), "options");
  });

  test("adds a paste to an input that is cut off only if it is the rest", async (user) => {
    const hex = hexOf("river");
    await user.pasteFromClipboard(hex.slice(0, 40));
    await user.sees("#findings", "truncated");
    await user.pasteFromClipboard(hex.slice(40));
    await user.sees("#verdict.fine", /./);
    await user.sees("#tree", "river");

    await user.pasteFromClipboard(hex.slice(0, 40));
    await user.sees("#findings", "truncated");
    await user.pasteFromClipboard(hexOf("whole"));
    await user.sees("#tree", "whole");
    await user.sees("#status", "1 message");
  });
});
