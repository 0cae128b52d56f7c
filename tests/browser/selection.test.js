import assert from "node:assert/strict";
import { onBothPages } from "./harness.js";
import { initRequest, marcRecord, presentResponse, searchRequest } from "./inputs.js";
import { eventually } from "./user.js";

onBothPages((test) => {
  test("lights the bytes of a node, and the node of a byte", async (user) => {
    const { page } = user;
    await user.paste(searchRequest(4, "river").toString("hex"));
    await user.chooseField("largeSetLowerBound");
    await user.seesSelectedBytes("8e 01 01");
    await user.lists("#bytes .hex .selected.tag", ["8e"]);
    await user.lists("#bytes .hex .selected.length", ["01"]);
    for (const title of ["Definition", "Tag and length"]) await page.getByText(title, { exact: true }).click();
    await user.sees("#details .definition", /\[14\].*INTEGER/);
    await user.sees("#details .octets", /8e.*14/);

    await user.field("replaceIndicator").hover();
    await user.lists("#bytes .hex .hover", ["90", "01", "ff"]);
    await page.locator('#bytes .hex [data-offset="2"]').hover();
    await user.sees("#tree .hover", "smallSetUpperBound");
    await page.locator('#bytes .hex [data-offset="16"]').click();
    await user.sees("#tree [aria-selected=true]", "resultSetName");
    await user.seesSelectedBytes("91 01 31");

    await user.click("Tags");
    await user.sees("#tree [aria-selected=true] .technical", /\[17\]\s+@14 2\+1/);
  });

  test("goes from a finding to its node, its bytes and the request", async (user) => {
    await user.open("faults/attribute-refused.pcap");
    await user.chooseMessage(1);
    await user.page.locator("#findings .row", { hasText: "diagnostic" }).click();
    await user.sees("#tree-subject", "searchResponse");
    await user.sees("#tree [aria-selected=true]", /114|diagnostic/i);
    await user.sees("#bytes .hex .selected", "72");
    await user.sees("#messages .related", "searchRequest");

    await user.page.locator("#tree .twisty").first().click();
    await user.lists("#tree .name", ["searchResponse"]);
    await user.page.locator("#tree").getByRole("img", { name: "warning beneath" }).waitFor();

    await user.page.locator("#findings .row", { hasText: "diagnostic" }).click();
    await user.click(/^See #3 searchRequest/);
    await user.sees("#card", "1=1004");
    await user.click(/^Back to #4/);
    await user.sees("#tree-subject", "searchResponse");
  });

  test("searches inside records, and filters by kind, severity and connection", async (user) => {
    const { page } = user;
    await user.open("conversations/search-marc.pcap");
    await page.locator("#search").fill("JACK collins");
    await user.lists("#messages .name", ["presentResponse"]);
    await user.sees("#tree [aria-selected=true]", "Jack Collins");
    const row = () => page.locator("#tree").getAttribute("aria-activedescendant");
    const first = await row();
    await user.press("Enter");
    await eventually(async () => assert.notEqual(await row(), first));
    await page.locator("#search").fill("no such text");
    await user.sees("#no-messages", "None of the 8 messages");
    await user.click("Show all");
    await page.getByLabel("Kind of message").selectOption("close");
    await user.lists("#messages .name", ["close", "close"]);

    await user.open("faults/attribute-refused.pcap");
    await page.getByLabel("Severity").selectOption("warning");
    await user.lists("#messages .name", ["searchResponse"]);

    await user.open("captures/two-clients.pcap");
    await user.sees("#messages", /c1.*c2/s);
    await page.getByLabel("Connection").selectOption("1");
    await eventually(async () =>
      assert.deepEqual(new Set(await page.locator("#messages .connection").allTextContents()), new Set(["c2"])),
    );
  });

  test("draws MARC with its direction, its control characters and a choice of character set", async (user) => {
    const { page } = user;
    const fields = [
      ["245", "10$aBell\x07 ringing"],
      ["880", "10$6245-01$aספר הפעמונים$bמדריך"],
    ];
    await user.open(presentResponse([10], marcRecord(fields)));
    await user.sees("#card .marc", /Bell.*(07|␇).*ringing/);
    const subfield = (text) => page.locator("#card .subfield", { hasText: text });
    assert.ok((await subfield("ספר").boundingBox()).x > (await subfield("מדריך").boundingBox()).x);
    await subfield("מדריך").click();
    await user.sees("#tree [aria-selected=true]", "מדריך");

    await user.open(marcRecord([["245", "10$a\xcc\xe8\xf0"]], "latin1"), "russian.mrc");
    await user.chooseCharset(/koi8-r/i);
    await user.sees("#card .marc", "лХП");
    await user.chooseCharset(/1251$/);
    await user.sees("#card .marc", "Мир");
  });

  test("draws a query as a tree, and Init as asked beside granted", async (user) => {
    await user.open("faults/scan-not-granted.pcap");
    await user.chooseMessage(2);
    await user.sees("#card .init", /search\s+yes\s+yes/);
    await user.open("conversations/queries.pcap");
    await user.page.locator("#search").fill("@and");
    await user.sees("#card .operator", /and/i);
    assert.ok((await user.page.locator("#card li li .operand").count()) >= 2);
  });

  test("masks a password until it is clicked", async (user) => {
    const shown = () => user.page.locator("#workspace").textContent();
    await user.open(initRequest());
    await user.chooseField("password");
    assert.doesNotMatch(await shown(), /sesame/);
    await user.field("password").locator(".secret").click();
    await user.sees("#tree", "open-sesame");
    await user.click("Mask secrets");
    await eventually(async () => assert.doesNotMatch(await shown(), /sesame/));
  });
});
