// Projects outside the checkout that have installed the module.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fixture, repository, scratch } from "../endpoint/servers.js";

export const capture = repository("testdata/conversations/search-marc.pcap");
export const { pdus } = JSON.parse(fixture("conversations/search-marc.expect.json"));

/** Returns a function that runs a program in that folder, and returns what it prints. */
export function runner(cwd) {
  return (program, ...args) => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", timeout: 900_000 });
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  };
}

/** Returns a folder with the programs of testdata, and nothing installed. */
export function newProject() {
  const project = scratch();
  cpSync(repository("tests/npm/testdata"), project, { recursive: true });
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  return project;
}

export function projectWithTarball() {
  const project = newProject();
  const run = runner(project);
  const tarball = run("npm", "pack", "--offline", "--silent", repository("dist/npm")).trim();
  run("npm", "install", "--offline", "--no-audit", `./${tarball}`);
  return project;
}

export function assertDecodes(project) {
  assert.deepEqual(JSON.parse(runner(project)(process.execPath, "decode.js", capture)), Array(5).fill(pdus));
}

export function assertTyped(project) {
  const options = ["--strict", "--noEmit", "--module", "nodenext", "--lib", "es2022", "--skipLibCheck", "false"];
  assert.equal(runner(project)(repository("node_modules/.bin/tsc"), ...options, "types.ts"), "");
}
