import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium, firefox } from "playwright-core";

export const repository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const onPath = (...names) =>
  process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));

export function launchFirefox() {
  const executablePath = process.env.FIREFOX || onPath("firefox-esr", "firefox").find(existsSync);
  if (!executablePath) throw new Error("Firefox is not on PATH. Install it, or set FIREFOX to its path.");
  // Without names to look up, it cannot call home.
  return firefox.launch({ channel: "moz-firefox", executablePath, firefoxUserPrefs: { "network.dns.disabled": true } });
}

export function launch() {
  const found = onPath("chromium", "chromium-browser", "google-chrome");
  const executablePath = process.env.CHROMIUM || [...found, chromium.executablePath()].find(existsSync);
  if (!executablePath) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Serves dist/site/ as a careless host would: under a sub-path, with no headers, and the wasm as text. */
export async function serveSite() {
  const files = {
    "/tools/berlens/": ["index.html", "text/html"],
    "/tools/berlens/berlens.wasm": ["berlens.wasm", "text/plain"],
  };
  const server = createServer(async (request, response) => {
    const [name, type] = files[request.url.split("?")[0]] ?? [];
    if (name) response.writeHead(200, { "Content-Type": type }).end(await readFile(repository(`dist/site/${name}`)));
    else response.writeHead(404).end();
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { address: `http://127.0.0.1:${server.address().port}/tools/berlens/`, close: () => server.close() };
}
