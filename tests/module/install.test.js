// The Go module, as it is to someone who has only its git repository. Nothing here uses the network.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { send } from "../endpoint/client.js";
import { repository, scratch, start, startServe } from "../endpoint/servers.js";
import { snapshot } from "./origin.js";

const [goRoot, moduleCache] = String(
  execFileSync("go", ["env", "GOROOT", "GOMODCACHE"], { cwd: repository("") }),
).split("\n");
const go = join(goRoot, "bin/go");
const origin = snapshot();
const path = "github.com/berlens/berlens";

const env = {
  ...process.env,
  GOTOOLCHAIN: "local",
  GOFLAGS: "-trimpath -modcacherw",
  GOPROXY: pathToFileURL(join(moduleCache, "cache/download")).href,
  GOSUMDB: "off",
  GONOPROXY: path,
  GIT_ALLOW_PROTOCOL: "file",
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_COUNT: "1",
  GIT_CONFIG_KEY_0: `url.${pathToFileURL(origin)}.insteadOf`,
  GIT_CONFIG_VALUE_0: `https://${path}`,
};

function runner(cwd, more = {}) {
  return (program, ...args) =>
    execFileSync(program, args, { cwd, env: { ...env, ...more }, encoding: "utf8", stdio: "pipe" });
}

it("a program elsewhere imports decoder from a git URL", () => {
  const project = scratch();
  cpSync(repository("tests/module/testdata"), project, { recursive: true });
  const run = runner(project, { GOMODCACHE: scratch() });
  run(go, "mod", "init", "example.org/program");
  run(go, "get", `${path}@v0.0.1`);
  assert.equal(run(go, "run", "-mod=mod", "."), "close 7\n");
});

it("go install works in a fresh clone, and serve then says how to get the page", async (t) => {
  const [clone, GOBIN] = [scratch(), scratch()];
  const run = runner(clone, { GOBIN });
  run("git", "clone", pathToFileURL(origin).href, ".");
  run(go, "install", "./cmd/berlens");
  const program = join(GOBIN, "berlens");
  assert.match(run(program, "--version"), /^berlens \d+\.\d+\.\d+\n$/);
  assert.match(run(program, "--help"), /Examples:/);
  const server = await startServe([], { program, cwd: clone });
  t.after(() => server.stop());
  assert.equal((await send(server, "/decode", "bf30059f81530100")).json().messages[0].name, "close");
  assert.match((await send(server, "/", undefined, { method: "GET" })).json().detail, /make serve/);
  assert.match(server.log, /make serve/);
});

it("make serve builds and serves the page in a fresh clone", async (t) => {
  const clone = scratch();
  runner(clone)("git", "clone", pathToFileURL(origin).href, ".");
  // make passes no signal on to the server, so both are stopped as a group.
  const options = { cwd: clone, env, detached: true };
  const server = await start("make", ["serve", "ADDR=127.0.0.1:0"], /127\.0\.0\.1:(\d+)\//, options);
  t.after(() => process.kill(-server.pid));
  assert.match(await (await fetch(server.address)).text(), /data-src="berlens\.wasm/);
  const wasm = await (await fetch(`${server.address}/berlens.wasm`)).arrayBuffer();
  assert.ok(WebAssembly.validate(wasm));
});
