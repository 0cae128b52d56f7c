// Makes the README's picture from the built page: node tests/browser/screenshot.js

import { pathToFileURL } from "node:url";
import { launch, repository } from "./launch.js";
import { User } from "./user.js";

const browser = await launch();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 800 }, deviceScaleFactor: 1.5 });
  const user = new User(page);
  await page.goto(pathToFileURL(repository("dist/berlens.html")).href);
  await user.open("faults/leader-says-marc8.pcap");
  await user.sees("#card", "Gödel");
  await user.sees("#findings", "marc-charset");
  await page.locator("#input").blur();
  await page.screenshot({ path: repository("docs/screenshot.png") });
} finally {
  await browser.close();
}
