// A smoke test in the system's Firefox, which Playwright drives through WebDriver BiDi.

import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { fixture } from "./inputs.js";
import { launchFirefox, repository, serveSite } from "./launch.js";
import { User } from "./user.js";

describe("Firefox", () => {
  let browser;
  let server;
  before(async () => {
    browser = await launchFirefox();
    server = await serveSite();
  });
  after(async () => {
    await browser?.close();
    server?.close();
  });

  for (const delivery of ["site", "offline"]) {
    it(`diagnoses, searches, keeps and shares on the ${delivery} page`, async () => {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      const user = new User(page);
      await page.goto(delivery === "site" ? server.address : pathToFileURL(repository("dist/berlens.html")).href);
      await user.paste(fixture("logs/refused-search.txt").toString());
      await user.sees("#verdict", "9999");

      await user.drop("main", "garbled.pcap", fixture("faults/leader-says-marc8.pcap"));
      await user.sees("#card", "Gödel");
      await page.locator("#search").fill("godel");
      await user.sees("#hit-position", /1 of \d/);
      await user.sees("#kept", "Kept");
      await page.reload();
      await user.sees("#input-name", "garbled.pcap");
      await user.sees("#card", "Gödel");

      await user.click("Share");
      await user.sees("#share-dialog .actions", "characters");
      await user.follow(new URL(await page.getByLabel("Share link").inputValue()).hash);
      await user.sees("#verdict", "Gödel");
      assert.deepEqual(errors, []);
      await page.close();
    });
  }
});
