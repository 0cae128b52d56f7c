// The npm package, as someone who installs it gets it.
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { it } from "node:test";
import { launch } from "../browser/launch.js";
import { assertDecodes, assertTyped, capture, pdus, projectWithTarball, runner } from "./project.js";

const project = projectWithTarball();
const run = runner(project);

it("decodes a capture in Node, from every kind of source, and lets Node end", () => assertDecodes(project));

it("runs the examples of its README", () => {
  const readme = readFileSync(join(project, "node_modules/berlens/README.md"), "utf8");
  const examples = [...readme.matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);
  cpSync(capture, join(project, "search.pcap"));
  writeFileSync(join(project, "readme.js"), examples.join("\n"));
  const output = run(process.execPath, "readme.js");
  assert.match(output, /Close: finished/);
  assert.match(output, /@attr 1=4 computer/);
});

it("has declarations that a strict compiler accepts, without the DOM's or Node's types", () => assertTyped(project));

it("does not grow in ten thousand calls", (t) => {
  const [early, late] = JSON.parse(run(process.execPath, "--expose-gc", "repeat.js"));
  t.diagnostic(`bytes after 2,000 calls ${JSON.stringify(early)}, and 10,000 calls later ${JSON.stringify(late)}`);
  assert.ok(early.wasm > 0 && late.wasm - early.wasm <= 2 << 20);
  assert.ok(late.javascript - early.javascript <= 3 << 20);
});

it("decodes in a browser, with no bundler and the wasm's type wrong", async (t) => {
  const server = createServer((request, response) => {
    const type = { "/index.js": "text/javascript", "/berlens.wasm": "text/plain" }[request.url];
    response.writeHead(200, { "Content-Type": type ?? "text/html" });
    response.end(type && readFileSync(join(project, "node_modules/berlens", request.url)));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  t.after(() => server.close());
  const browser = await launch();
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const names = await page.evaluate(
    async (bytes) => {
      const lens = await (await import("/index.js")).load();
      return lens.decode(Uint8Array.from(bytes)).messages.map(({ name }) => name);
    },
    [...readFileSync(capture)],
  );
  assert.deepEqual(names, pdus);
});
