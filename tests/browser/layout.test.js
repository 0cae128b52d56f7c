// The layout fits the input.

import assert from "node:assert/strict";
import { audit } from "./audit.js";
import { onBothPages } from "./harness.js";
import { fixture, loan, loansModule, marcRecord, russianRecord } from "./inputs.js";
import { eventually } from "./user.js";

const fixedData = "850101s1979    nyu           000 0 eng d";
const book = (title) =>
  marcRecord([
    ["008", fixedData],
    ["245", `14$a${title}$cby someone`],
    ["650", " 0$aRivers"],
  ]);
const books = Buffer.concat([book("The river"), book("The lake")]);

/** Runs in the page: how many rows of the tree are wholly in sight. */
function rowsInSight() {
  const frame = document.getElementById("tree").getBoundingClientRect();
  const rows = [...document.querySelectorAll("#tree .row")].map((row) => row.getBoundingClientRect());
  return rows.filter(({ top, bottom }) => top >= frame.top && bottom <= Math.min(frame.bottom, innerHeight)).length;
}

onBothPages((test) => {
  test("gives a certificate's tree the room, and opens it on a card of its own", async (user) => {
    const { page } = user;
    const base64 = fixture("protocols/pkix/certificate.der").toString("base64").replace(/.{64}/g, "$&\n");
    await user.paste(`-----BEGIN CERTIFICATE-----\n${base64}\n-----END CERTIFICATE-----\n`);
    await user.sees("#card-title", "Certificate");
    await user.sees("#card", /Issued by.*Example Root/s);
    await page.locator("#tree").press("*");
    await eventually(async () => assert.ok((await page.evaluate(rowsInSight)) >= 44));
    assert.equal(await page.locator("#messages").isVisible(), false);
    const guides = await user.field("serialNumber").evaluate((row) => getComputedStyle(row, "::before").width);
    assert.equal(guides, "24px");
    await audit(user, "a certificate");
  });

  test("shows a file of records as titles and one wide record", async (user) => {
    const { page } = user;
    await user.open(books, "books.mrc");
    await user.lists("#messages .record-title", ["The river", "The lake"]);
    await user.sees("#card", fixedData.replaceAll(" ", "#"));
    await user.sees("#card", /nam#a22\d{5}###4500/);
    await user.sees("#card tr:has-text('650')", /Library of Congress/);
    assert.ok((await page.locator("#card").boundingBox()).width > 900);
    const shown = await user.read("main, footer");
    assert.doesNotMatch(shown, /PDU|message/i);
    assert.equal(shown.match(/Rivers/g).length, 1);
    await audit(user, "a file of records");

    await user.click("Structure");
    await user.sees("#tree", "leader");
  });

  test("copies and saves one record in each form", async (user) => {
    await user.open(books, "books.mrc");
    await user.page.locator("#messages .row", { hasText: "The lake" }).click();
    await user.sees("#card", "The lake");
    const saved = (form) => user.saved(() => user.click(`Save the record as ${form}`));
    assert.deepEqual(await saved(".mrc"), { name: "books-2.mrc", bytes: book("The lake") });
    assert.equal(await user.copied("Copy the record as .mrc"), book("The lake").toString());
    for (const [form, pattern] of [
      ["MARCXML", /<subfield code="a">The lake</],
      ["text", /^245 14 \$a The lake/m],
    ]) {
      assert.match((await saved(form)).bytes.toString(), pattern);
      assert.match(await user.copied(`Copy the record as ${form}`), pattern);
    }
  });

  test("edits a subfield, and corrects the directory", async (user) => {
    await user.open(books, "books.mrc");
    await user.page.locator("#card .subfield", { hasText: "The river" }).dblclick();
    await user.retype("The wide river Mähre");
    await user.sees("#messages", "The wide river Mähre");
    const { bytes } = await user.saved(() => user.click("Save the result"));
    assert.deepEqual(bytes, Buffer.concat([book("The wide river Mähre"), book("The lake")]));

    await user.press("3", "ArrowDown", "Enter");
    await user.retype("by another");
    await user.sees("#card", /\$c\sby another/);
  });

  test("edits the subfield that was double-clicked in a record with a finding", async (user) => {
    await user.open(russianRecord, "russian.mrc");
    const subfield = user.page.locator("#card .subfield").first();
    await user.sees("#callouts", "marc-charset");
    const before = await subfield.boundingBox();
    await subfield.dblclick({ delay: 100 });
    await user.sees("#editor-label", "245 $a");
    assert.deepEqual(await subfield.boundingBox(), before);
  });

  test("tells how to capture where nothing could be read", async (user) => {
    await user.paste("It does not work");
    await user.sees("#capturing:visible", "tcpdump");
    await user.open(books, "books.mrc");
    await user.lists("#capturing:visible", []);
  });

  test("says that a download converts, also in its file name", async (user) => {
    await user.open(marcRecord([["245", "10$aG\xe8odel"]], "latin1"), "old.mrc");
    await user.click("Download");
    await user.sees(".offers button:has-text('MARCXML')", /MARC-8 to UTF-8/);
    const { name } = await user.saved(() => user.click(/^MARCXML /));
    assert.equal(name, "old-utf8.xml");
    await user.sees("#toast", /MARC-8 to UTF-8/);
  });

  test("names the open input where the examples were, and in the title", async (user) => {
    const { page } = user;
    await user.open("faults/healthy.pcap");
    assert.equal(await page.locator("#examples").isVisible(), false);
    assert.match(await page.title(), /^healthy\.pcap/);
    await user.sees("#details summary", /Tag and length\s+Definition/);
    assert.equal(await page.locator("#details :is(.octets, .definition):visible").count(), 0);
    await user.click("Close");
    assert.match(await page.title(), /^berlens/);
  });

  test("chooses the one type that fits, after a module is added and for the next input", async (user) => {
    await user.open(loan);
    await user.addModule(loansModule);
    await user.sees("#tree", /barcode.*B-17/s);
    await user.click(/as Loans\.Loan/);
    await user.sees("#tree-subject", "ber");
    await user.paste(loan.toString("hex"));
    await user.sees("#tree", /barcode.*B-17/s);
  });
});
