// Nothing that the user has put in may be lost without a word.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { onBothPages } from "./harness.js";
import { loan, loansModule, searchRequest, tlv } from "./inputs.js";
import { eventually } from "./user.js";

const hexOf = (term) => searchRequest(4, term).toString("hex");
const boxHolds = (user, hex) =>
  eventually(async () => assert.equal((await user.page.locator("#input").inputValue()).replace(/\s/g, ""), hex));
const stored = ({ page }) => page.evaluate(() => JSON.stringify({ ...sessionStorage, ...localStorage }));

onBothPages((test) => {
  test("keeps the input, the modules, the edits and the selection over a reload, until Close", async (user) => {
    const { page } = user;
    await user.open(loan, "loan.ber");
    await user.addModule(loansModule);
    await user.edit("barcode", "C-99");
    await user.chooseField("days");
    await user.sees("#kept", /this tab only.*Close erases/);

    await page.reload();
    await user.sees("#input-name", "loan.ber");
    await user.sees("#tree", /barcode.*C-99/s);
    await user.sees("#tree [aria-selected=true]", "days");
    await user.sees("#edits", "1 edit");
    await user.click("Undo");
    await user.sees("#tree", "B-17");

    const otherTab = await page.context().newPage();
    await otherTab.goto(page.url());
    assert.doesNotMatch(await stored({ page: otherTab }), /loan/i);

    assert.match(await stored(user), /Loans/);
    await user.click("Close");
    assert.doesNotMatch(await stored(user), /loan|content/i);
    await page.reload();
    await user.sees("#status", "Ready");
    await user.lists("#chips .chip", []);
    await page.goBack();
    await user.sees("main", "How do I capture this?");
  });

  test("keeps typed text over a reload", async (user) => {
    await user.paste(hexOf("river"));
    await user.page.reload();
    await user.sees("#tree", "river");
    await boxHolds(user, hexOf("river"));
  });

  test("asks by name for a file that was too large to keep, and goes on with its edits", async (user) => {
    const large = Buffer.concat([searchRequest(4, "river"), tlv("30", tlv("04", randomBytes(5 << 20)))]);
    await user.open(large, "large.ber");
    await user.chooseMessage(1);
    await user.edit("resultSetName", "mine");
    await user.sees("#kept", "Too large to keep");
    await user.page.reload();
    await user.sees("#missing", /large\.ber.*Open it again/);
    await user.open(large, "large.ber");
    await user.sees("#tree [aria-selected=true]", /resultSetName.*mine/s);
  });

  test("keeps the choices for a file that was too large to keep from the next input", async (user) => {
    await user.open(tlv("30", tlv("04", randomBytes(5 << 20))), "large.ber");
    await user.click("Options");
    await user.page.getByLabel("Form of the input").selectOption("binary");
    await user.click("Apply");
    await user.sees("#kept", "Too large to keep");
    await user.page.reload();
    await user.sees("#missing", "large.ber");
    await user.paste(hexOf("river"));
    await user.lists("#chips .chip", []);
    await user.sees("#tree", "river");
  });

  test("steps through jumps and inputs with Back and Forward", async (user) => {
    const { page } = user;
    await user.paste(hexOf("river"));
    await user.open("faults/attribute-refused.pcap");
    await user.click(/^See #3/);
    await user.sees("#tree-subject", "#3");
    await user.chooseMessage(6);
    await user.press("k");
    await user.sees("#tree-subject", "#5");

    for (const number of [3, 4]) {
      await page.goBack();
      await user.sees("#tree-subject", `#${number}`);
    }
    await page.goBack();
    await boxHolds(user, hexOf("river"));
    await user.sees("#status", "1 message");
    for (const number of [4, 3, 5]) {
      await page.goForward();
      await user.sees("#tree-subject", `#${number}`);
    }
  });

  test("undoes an example, a paste and a stray key that replaced an input", async (user) => {
    const { page } = user;
    const isBack = async () => {
      await user.sees("#input-name", "mine.ber");
      await user.sees("#tree", "edited");
    };
    await user.open(searchRequest(4, "river"), "mine.ber");
    await user.edit("resultSetName", "edited");

    await user.openExample("Failing search");
    await user.chooseMessage(1);
    await user.click("Back to mine.ber");
    await isBack();

    await user.pasteFromClipboard(hexOf("pasted"));
    await user.sees("#tree", "pasted");
    await user.press("Control+z");
    await isBack();

    await page.locator("#input").press("x");
    await user.sees("#input-name", "Pasted text");
    await user.press("Control+z");
    await isBack();
  });

  test("undoes a stray key that replaced pasted text", async (user) => {
    await user.pasteFromClipboard(hexOf("river"));
    await user.sees("#tree", "river");
    await user.page.locator("#input").press("Control+a");
    await user.press("x");
    await user.click("Back to the earlier text");
    await boxHolds(user, hexOf("river"));
  });

  test("undoes a stray key after an edit, back to the text as it was pasted", async (user) => {
    await user.paste(hexOf("river"));
    await user.edit("term", "lake");
    await boxHolds(user, hexOf("lake"));
    await user.page.locator("#input").press("x");
    await user.click("Back to the earlier text");
    await user.sees("#edits", "1 edit");
    await user.click("Undo");
    await boxHolds(user, hexOf("river"));
  });

  test("keeps a module that was not applied yet, and shows modules when their chip is clicked", async (user) => {
    const modules = user.page.getByLabel("Modules");
    await user.click("Your ASN.1");
    await modules.fill(loansModule);
    await user.page.reload();
    await user.click("Your ASN.1");
    await user.click("Apply");
    await user.click("1 ASN.1 file");
    assert.equal(await modules.inputValue(), loansModule);
  });

  test("opens a pasted share link, even one to another copy of the page", async (user) => {
    await user.open(searchRequest(4, "river"), "mine.ber");
    await user.pasteFromClipboard("file:///C:/berlens.html#v=1&message=0&node=1&\n> data=22_AOr8xmJEBAA\n");
    await user.sees("#tree", "closeReason");
    await user.click("Back to mine.ber");
    await user.sees("#tree", "river");
  });

  test("shows the new bytes in the paste box after an edit", async (user) => {
    await user.paste(hexOf("river"));
    await user.edit("term", "lake");
    await boxHolds(user, hexOf("lake"));
    await user.click("Undo");
    await boxHolds(user, hexOf("river"));
  });
});
