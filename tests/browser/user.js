import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { repository } from "./launch.js";

/** Repeats a check until it passes, since the page answers from another thread. */
export async function eventually(check, patience = 20_000) {
  for (const deadline = Date.now() + patience; ; await sleep(30)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** What someone does with the page, and what they see. */
export class User {
  constructor(page) {
    this.page = page;
  }

  /** The text that is shown by what the selector finds, joined by line breaks. */
  async read(selector) {
    return (await this.page.locator(selector).allInnerTexts()).join("\n");
  }

  /** Waits until that text holds a string or matches a pattern. */
  sees(selector, wanted, patience) {
    return eventually(async () => {
      const text = await this.read(selector);
      const found = typeof wanted === "string" ? text.includes(wanted) : wanted.test(text);
      assert.ok(found, `${selector} lacks ${wanted}: ${text.slice(0, 1500)}`);
    }, patience);
  }

  /** Waits until the texts of what the selector finds are exactly these. */
  lists(selector, wanted) {
    return eventually(async () => assert.deepEqual(await this.page.locator(selector).allTextContents(), wanted));
  }

  seesSelectedBytes(hex) {
    return this.lists("#bytes .hex .selected", hex.split(" "));
  }

  click(name) {
    return this.page.getByRole("button", { name, exact: typeof name === "string" }).click();
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async paste(text) {
    await this.page.locator("#input").fill(text);
    await this.hasRead("Pasted text");
  }

  /** Presses Ctrl+V wherever the focus is. */
  async pasteFromClipboard(text) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.press("ControlOrMeta+v");
  }

  async hasRead(name) {
    await this.lists("#input-name", [name]);
    await this.page.locator("body[data-state=done]").waitFor();
  }

  /** Opens a share link in this tab, as if from another page. */
  async follow(fragment) {
    const address = this.page.url().split("#")[0];
    await this.page.goto("about:blank");
    await this.page.goto(address + fragment);
  }

  async openExample(label) {
    const menu = this.page.locator("#all-examples:visible, #more-examples:visible");
    await menu.selectOption(label);
    await this.page.locator("body[data-state=done]").waitFor();
  }

  async addModule(text) {
    await this.click("Your ASN.1");
    await this.page.getByLabel("Modules").fill(text);
    await this.click("Apply");
  }

  async chooseCharset(pattern) {
    const picker = this.page.getByLabel("Character set of the records");
    await picker.selectOption(await picker.locator("option", { hasText: pattern }).last().getAttribute("value"));
  }

  /** Replaces the text in the open editor, and applies it. */
  async retype(text) {
    await this.page.locator("#editor-text").fill(text);
    await this.press("Enter");
  }

  async edit(field, text) {
    await this.chooseField(field);
    await this.press("e");
    await this.retype(text);
    await this.sees("#tree [aria-selected=true]", text);
  }

  /** Opens a file under testdata/, or bytes. */
  async open(file, name = typeof file === "string" ? basename(file) : "bytes.ber") {
    const files = typeof file === "string" ? repository(`testdata/${file}`) : { name, mimeType: "", buffer: file };
    await this.page.locator("#file").setInputFiles(files);
    await this.hasRead(name);
  }

  async drop(selector, name, bytes) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await this.page.dispatchEvent(selector, "dragover", { dataTransfer });
    await this.page.dispatchEvent(selector, "drop", { dataTransfer });
  }

  async chooseMessage(number) {
    await this.page.locator(`#messages [aria-posinset="${number}"]`).click();
    await this.sees("#tree-subject", `#${number} `);
  }

  /** The first row of the tree that has this name. */
  field(name) {
    return this.page.locator("#tree .row", { has: this.page.locator(`.name :text-is("${name}")`) }).first();
  }

  async chooseField(name) {
    await this.field(name).locator(".name").click();
    await this.sees("#details-subject", name);
  }

  /** Does something that saves a file, and returns the file. */
  async saved(action) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }

  /** Presses a button that copies, and returns the clipboard. */
  async copied(name) {
    await this.page.evaluate(() => document.getElementById("toast").replaceChildren());
    await this.click(name);
    await this.sees("#toast", "Copied");
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}
