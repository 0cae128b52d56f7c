import assert from "node:assert/strict";
import { after } from "node:test";
import { bigCapture } from "./big-capture.js";
import { onBothPages } from "./harness.js";
import { tlv } from "./inputs.js";

// Small messages, so that there are more rows than a browser lets an element be tall for.
const capture = bigCapture("-size", "24M", "testdata/conversations/queries.pcap");
after(capture.remove);

const scrollToEnd = (page, selector) => page.locator(selector).evaluate((list) => list.scrollTo(0, list.scrollHeight));

onBothPages((test) => {
  test("shows a large capture while reading, cancels, resumes and scrolls to its end", async (user) => {
    const { page } = user;
    // Pressed from inside the page, Cancel cannot come too late on a fast machine.
    await page.evaluate(() => {
      const observer = new MutationObserver(() => {
        observer.disconnect();
        window.hadProgress = !document.getElementById("progress").hidden;
        document.getElementById("cancel").click();
      });
      observer.observe(document.getElementById("messages"), { childList: true, subtree: true });
    });
    await page.locator("#file").setInputFiles(capture.path);
    await user.sees("#status", "Read only in part");
    assert.ok(await page.evaluate(() => window.hadProgress));
    await user.sees("#tree", "initRequest");

    await user.click("Read the rest");
    await user.sees("#status", `${capture.messages.toLocaleString("en")} messages`, 120_000);
    await scrollToEnd(page, "#messages");
    await user.chooseMessage(capture.messages);
    await user.sees("#tree", "closeReason");
    await user.press("ArrowUp");
    await user.sees("#tree-subject", `#${capture.messages - 1} `);
    assert.ok((await page.locator("#messages .row").count()) < 60);

    await user.openExample("DateTime");
    await user.sees("#card", "1977");
  });

  test("keeps the top of a million nested values", async (user) => {
    await user.open(Buffer.from("3080".repeat(1_000_000), "hex"));
    await user.sees("#verdict", "depth limit");
    await user.sees("#tree", "SEQUENCE");
  });

  test("draws only what is in sight of a message with 100,000 nodes", async (user) => {
    const { page } = user;
    await user.open(tlv("30", Buffer.from("020107".repeat(100_000), "hex"), tlv("0c", "the end")));
    await user.sees("#tree", "7");
    await scrollToEnd(page, "#bytes");
    await page.locator('#bytes .hex [data-offset="300010"]').click();
    await user.sees("#tree [aria-selected=true]", "the end");
    assert.ok((await page.locator(".row").count()) < 120);
  });
});
