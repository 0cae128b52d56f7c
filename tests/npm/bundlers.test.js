// The installed module in Chromium, behind each bundler.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, before, it } from "node:test";
import { launch } from "../browser/launch.js";
import { repository } from "../endpoint/servers.js";
import { capture, pdus, projectWithTarball, runner } from "./project.js";

const project = projectWithTarball();
const esbuild = runner(repository(""))("go", "tool", "-n", "esbuild").trim();

let browser;
before(async () => {
  browser = await launch();
});
after(() => browser?.close());

/** Writes a page whose script loads the module, from the address that it imports from `wasm` if that is given. */
function writeApplication(wasm) {
  const lines = [
    'import { load } from "berlens";',
    wasm ? `import wasm from "${wasm}";` : "const wasm = undefined;",
    "globalThis.decode = async (bytes) => (await load(wasm)).decode(Uint8Array.from(bytes));",
  ];
  writeFileSync(join(project, "main.js"), lines.join("\n"));
  writeFileSync(join(project, "index.html"), '<!doctype html><script type="module" src="./main.js"></script>');
}

/** Serves a folder as hosts of single-page applications do, with the page in place of a missing file. */
async function serve(t, folder, missingStatus = 200) {
  const types = { ".js": "text/javascript", ".wasm": "application/wasm" };
  const server = createServer((request, response) => {
    const path = join(project, folder, request.url);
    const type = types[extname(path)];
    if (type && existsSync(path)) return response.writeHead(200, { "Content-Type": type }).end(readFileSync(path));
    const page = [join(project, folder, "index.html"), join(project, "index.html")].find(existsSync);
    response.writeHead(type ? missingStatus : 200, { "Content-Type": "text/html" }).end(readFileSync(page));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  return server;
}

/** Returns the names of the capture's messages, as the page on that server decodes them. */
async function decodeAt(server) {
  const page = await browser.newPage();
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    await page.waitForFunction(() => globalThis.decode);
    const names = async (bytes) => (await decode(bytes)).messages.map(({ name }) => name);
    return await page.evaluate(names, [...readFileSync(capture)]);
  } finally {
    await page.close();
  }
}

for (const name of ["vite6", "vite7"]) {
  const vite = await import(name);
  const settings = { root: project, configFile: false, logLevel: "error" };

  for (const wasm of [undefined, "berlens/berlens.wasm?url"]) {
    const call = wasm ? "load(url)" : "load()";

    it(`${call} works under the dev server of ${name}`, async (t) => {
      writeApplication(wasm);
      process.env.NODE_ENV = "development"; // Vite sets it once for the process, by its first command.
      const server = await vite.createServer({ ...settings, server: { host: "127.0.0.1", port: 0 } });
      t.after(() => server.close());
      await server.listen();
      assert.deepEqual(await decodeAt(server.httpServer), pdus);
    });

    it(`${call} works in a build of ${name}`, async (t) => {
      writeApplication(wasm);
      process.env.NODE_ENV = "production";
      await vite.build({ ...settings, build: { reportCompressedSize: false } });
      assert.deepEqual(await decodeAt(await serve(t, "dist")), pdus);
    });
  }
}

for (const format of ["esm", "iife"]) {
  const bundle = (...options) =>
    runner(project)(esbuild, "main.js", "--bundle", `--format=${format}`, `--outdir=${format}`, ...options);

  it(`load() names the remedy in an ${format} bundle of esbuild, and the remedy works`, async (t) => {
    writeApplication();
    bundle();
    const remedy = /With esbuild, add (\S+), and write: import wasm from "(\S+)"; load\(wasm\)/;
    await assert.rejects(decodeAt(await serve(t, format, 404)), remedy);
    const failure = await decodeAt(await serve(t, format)).catch((error) => error.message);
    assert.match(failure, remedy);

    const [, option, wasm] = remedy.exec(failure);
    writeApplication(wasm);
    bundle(option);
    assert.deepEqual(await decodeAt(await serve(t, format)), pdus);
  });
}
