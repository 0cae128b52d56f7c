// The module, as it is to someone who has only its git repository.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { repository, scratch } from "../endpoint/servers.js";
import { snapshot } from "../module/origin.js";
import { assertDecodes, assertTyped, newProject, runner } from "./project.js";

const origin = snapshot();

it("npm install git+URL gives the module that the tarball holds", () => {
  const project = newProject();
  // npm first installs a repository's development tools. They are in its cache since npm ci.
  runner(project)("npm", "install", "--prefer-offline", "--no-audit", `git+${pathToFileURL(origin)}`);
  assert.deepEqual(readdirSync(join(project, "node_modules/berlens/dist/npm")), readdirSync(repository("dist/npm")));
  assertDecodes(project);
  assertTyped(project);
});

it("the script that npm ci runs in a checkout builds nothing", () => {
  runner(origin)("npm", "run", "prepare");
  assert.ok(!existsSync(join(origin, "dist")));
});

it("without Go, the build names the tarball", () => {
  const options = { cwd: origin, env: { PATH: scratch() }, encoding: "utf8" };
  const { status, stderr } = spawnSync(process.execPath, ["wasm/npm/build.js"], options);
  assert.equal(status, 1);
  assert.match(stderr, /go is not on PATH.*\.tgz of a release/s);
});
