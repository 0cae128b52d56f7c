import assert from "node:assert/strict";
import { audit } from "./audit.js";
import { onBothPages } from "./harness.js";

async function auditViews(user) {
  await audit(user, "first sight");
  await user.click("Failing search");
  await user.sees("#card", "114");
  await user.click("Tags");
  await audit(user, "a diagnostic");
  await user.open("faults/leader-says-marc8.pcap");
  await user.sees("#card", "Gödel");
  await audit(user, "a record");
  await user.click("Close");
  await user.click("yaz-client transcript");
  await user.sees("#lines", "9999");
  await user.page.locator("#search").fill("9999");
  await user.sees("#hit-position", " of ");
  await audit(user, "a transcript");
}

onBothPages((test) => {
  test("works by keyboard alone", async (user) => {
    const { page } = user;
    const active = "#tree [aria-selected=true]";
    await user.press("?");
    await user.sees("dialog[open]", "next finding");
    await user.press("Escape", "Tab", "Tab", "Enter");
    await user.sees("#tree-subject", "#4 searchResponse");

    await user.press("1", "Home");
    await user.sees("#tree-subject", "#1 initRequest");
    await user.press("ArrowDown", "j");
    await user.sees("#tree-subject", "#3 searchRequest");

    await user.press("3", "Home", "ArrowLeft");
    await user.lists("#tree [aria-expanded=false] .name", ["searchRequest"]);
    await user.press("ArrowRight", "ArrowRight", "ArrowDown");
    await user.sees(`${active}[aria-level="2"][aria-posinset="2"]`, /SetUpperBound|SetLowerBound/);
    assert.equal(
      await page.locator("#tree:focus").getAttribute("aria-activedescendant"),
      await page.locator(active).getAttribute("id"),
    );
    await user.press("ArrowLeft");
    await user.sees(active, "searchRequest");

    await user.press("4", "ArrowRight", "ArrowRight");
    await user.sees(`${active}[aria-posinset="1"]`, /referenceId|smallSetUpperBound/);
    await user.press("n");
    await user.sees("#callouts", "114");
    await user.press("/");
    await page.keyboard.type("initResponse");
    await user.sees("#tree-subject", "#2 initResponse");

    const width = async () => (await page.locator("#exchange").boundingBox()).width;
    const before = await width();
    await page.getByRole("separator", { name: "Width of the messages" }).press("ArrowRight");
    assert.ok((await width()) > before + 20);
  });

  test("has no serious axe violation in the light, in any view or dialog", async (user) => {
    await auditViews(user);
    for (const dialog of ["Share", "Download", "Compare", "Your ASN.1", "Options", "Help", "Decode as…"]) {
      await user.click(dialog);
      await audit(user, dialog);
      await user.press("Escape");
    }
  });

  test(
    "has none in the dark at 400 px, and fits",
    async (user) => {
      await auditViews(user);
      const ground = await user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.ok(
        ground.match(/\d+/g).every((channel) => channel < 64),
        ground,
      );
    },
    { colorScheme: "dark", viewport: { width: 400, height: 800 } },
  );
});
