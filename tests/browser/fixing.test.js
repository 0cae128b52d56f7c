import assert from "node:assert/strict";
import { onBothPages } from "./harness.js";
import { bytes, fixture, initRequest, loan, loansModule as loans, searchRequest, tlv } from "./inputs.js";

onBothPages((test) => {
  test("edits a query and a value, corrects the lengths, undoes and saves", async (user) => {
    const result = async () => (await user.saved(() => user.click("Save the result"))).bytes;
    const long = "x".repeat(150);
    await user.paste(searchRequest(4, "river").toString("hex"));
    await user.chooseField("term");
    await user.click("Edit as PQF");
    await user.retype("@and lonely");
    await user.page.locator("#editor [aria-invalid=true]").waitFor();
    await user.retype(`@attr 1=21 ${long}`);
    await user.sees("#card", "1=21");
    assert.deepEqual(await result(), searchRequest(21, long));

    await user.field("resultSetName").locator(".value").dblclick();
    await user.retype("mine");
    await user.seesSelectedBytes("91 04 6d 69 6e 65");
    await user.sees("#edits", "2 edits");
    await user.press("Control+z");
    await user.seesSelectedBytes("91 01 31");
    assert.deepEqual(await result(), searchRequest(21, long));
    await user.click("Undo");
    await user.sees("#tree", "river");
  });

  test("edits a date, and keeps the edit when the options change", async (user) => {
    await user.openExample("DateTime");
    await user.click("Edit");
    await user.retype("1995");
    await user.seesSelectedBytes("30 08 a1 06 30 04 81 02 07 cb");
    await user.click("Options");
    await user.page.getByLabel("DER").check();
    await user.click("Apply");
    await user.sees("#chips", "DER");
    await user.sees("#card", "1995-01-01 to 1995-12-31");
  });

  test("compares in meanings, with the encoding apart", async (user) => {
    const other = user.page.getByLabel("Bytes of B");
    const hex = searchRequest(4, "river").toString("hex");
    await user.paste(hex);
    await user.click("Compare");
    await other.fill(searchRequest(4, "river", "serials").toString("base64"));
    await user.sees(".difference", /databaseNames.*books.*serials/s);
    await other.fill(hex.replace("9001ff", "900101"));
    await user.sees(".comparison", /encoded in another way.*replaceIndicator/s);
    await other.fill(hex);
    await user.sees(".outcome", "the same");
    await user.press("Escape");

    await user.open(initRequest());
    await user.click("Compare");
    await other.fill(initRequest().toString("hex").replace("73616d65", "73616d61"));
    await user.sees(".difference", "password");
    assert.doesNotMatch(await user.page.locator(".result").textContent(), /sesam/);
    await other.fill("what is this?");
    await user.sees(".result", "No message could be read");
    await user.press("Escape");

    await user.open("faults/healthy.pcap");
    await user.click("Compare");
    await user.drop("#compare-dialog .result", "refused.pcap", fixture("faults/attribute-refused.pcap"));
    await user.sees(".comparison", /1004/);
    await user.sees(".comparison .missing", "no such message");
  });

  test("names fields by a pasted module, and shows where a module is wrong", async (user) => {
    const modules = user.page.getByLabel("Modules");
    await user.paste(loan.toString("hex"));
    await user.sees("#tree-subject", "ber");
    await user.click("Your ASN.1");
    // Two types fit, so the user has to choose.
    const twoFit = loans.replace("amount [5] INTEGER", "reason [0] IA5String, amount [1] INTEGER");
    await modules.fill(twoFit.replace("END", "Due ::= Calendar END"));
    await user.click("Apply");
    await user.sees("dialog[open] .schema-warnings", /1 warning.*pasted\.asn, line 4, .*Calendar/s);
    await modules.fill(loans.replace(/VisibleString|INTEGER/g, ";"));
    await user.click("Apply");
    await user.sees("dialog[open] .problem", /pasted\.asn:2:\d+.*expected a type.*Loan ::= .*\^/s);
    await modules.fill(twoFit);
    await user.click("Apply");
    await user.sees("#types", /Fine\s+Loans\s+fits/);
    await user.page.getByLabel("Find a type").fill("loans.loan");
    await user.press("Enter");
    await user.sees("#tree", /barcode.*B-17.*days.*21/s);
    await user.click(/as Loans\.Loan/);
    await user.lists("#chips .chip", ["1 ASN.1 file"]);
  });

  test("binds an EXTERNAL to a type from a dropped module, saved as Notepad saves it", async (user) => {
    const external = tlv("28", bytes("06 03 2a 03 04"), tlv("a0", loan));
    await user.open(
      tlv("b9", bytes("98 01 01 99 01 02 9b 01 00"), tlv("bc", tlv("30", tlv("a1", tlv("a1", external))))),
    );
    await user.drop("main", "loans.asn", Buffer.from(`\ufeff${loans.replaceAll("\n", "\r\n")}`, "utf16le"));
    await user.sees("dialog[open] .chip", "loans.asn");
    await user.page.getByLabel("EXTERNAL").fill("1.2.3.4 = Loans.Loan");
    await user.click("Apply");
    await user.sees("#tree", /barcode.*B-17/s);
  });
});
