// Runs the Worker in workerd alone, so that the process's time and memory are the Worker's.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { repository, scratch, start } from "../endpoint/servers.js";

const workerd = createRequire(repository("node_modules/wrangler/"))("workerd").default;
const [, date] = /compatibility_date = (".*")/.exec(readFileSync(repository("wrangler.toml"), "utf8"));

/** `modules` holds sources by name. The first takes the place of index.js as the main module. */
export async function startWorkerd(limits = "", modules = {}) {
  const folder = scratch();
  cpSync(repository("dist/worker"), folder, { recursive: true });
  for (const [name, source] of Object.entries(modules)) writeFileSync(join(folder, name), source);
  const scripts = [...Object.keys(modules), "index.js"].map((name) => `(name = "${name}", esModule = embed "${name}")`);
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "berlens", worker = (
        modules = [${scripts.join(", ")}, (name = "berlens.wasm", wasm = embed "berlens.wasm")],
        bindings = [(name = "LIMITS", text = "${limits}")],
        compatibilityDate = ${date}))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "berlens")]);`;
  writeFileSync(join(folder, "config.capnp"), config);
  const server = await start(workerd, ["serve", "config.capnp", "--control-fd=1"], /"port":(\d+)\D/, { cwd: folder });
  // On SIGTERM it would wait for idle connections.
  return { ...server, logged: () => server.log, stop: () => server.stop("SIGKILL") };
}

export const residentMB = ({ pid }) => Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)])) / 1000;
