// What make release builds, for this machine's platform.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { before, it } from "node:test";
import { send } from "../endpoint/client.js";
import { berlens, repository, scratch, startServe } from "../endpoint/servers.js";
import { assertDecodes, newProject } from "../npm/project.js";

const out = scratch();
const [system, processor] = String(execFileSync("go", ["env", "GOOS", "GOARCH"])).split("\n");
const prefix = String(berlens(["--version"]).stdout)
  .trim()
  .replace(" ", "-");
const folder = `${prefix}-${system}-${processor}`;

before(() =>
  execFileSync("go", ["run", "./tools/release", "-o", out, `${system}/${processor}`], { cwd: repository("") }),
);

it("has every product, each with its checksum", () => {
  const products = [
    `${folder}.tar.gz`,
    `${prefix}-site.zip`,
    `${prefix}.html`,
    `${prefix}.tgz`,
    "THIRD-PARTY-NOTICES.txt",
  ];
  assert.deepEqual(readdirSync(out).sort(), [...products, "SHA256SUMS"].sort());
  const sum = (name) =>
    `${createHash("sha256")
      .update(readFileSync(join(out, name)))
      .digest("hex")}  ${name}`;
  assert.deepEqual(readFileSync(join(out, "SHA256SUMS"), "utf8").trim().split("\n").sort(), products.map(sum).sort());
});

it("has the page inside the command, and the licence of each module inside it", async (t) => {
  const cwd = scratch();
  execFileSync("tar", ["-xzf", join(out, `${folder}.tar.gz`)], { cwd });
  const program = join(cwd, folder, "berlens");
  const server = await startServe([], { program, cwd });
  t.after(() => server.stop());
  for (const [path, name] of Object.entries({ "/": "index.html", "/berlens.wasm": "berlens.wasm" })) {
    const { body } = await send(server, path, undefined, { method: "GET" });
    assert.ok(body.equals(readFileSync(repository(`dist/site/${name}`))), name);
  }
  const notices = readFileSync(join(cwd, folder, "THIRD-PARTY-NOTICES.txt"), "utf8");
  const linked = [...String(execFileSync("go", ["version", "-m", program])).matchAll(/^\tdep\t(\S+)\t(\S+)/gm)];
  assert.ok(linked.length > 0);
  for (const [, module, version] of linked) assert.ok(notices.includes(`${module} ${version}`), module);
});

it("has a tarball that npm installs", () => {
  const cwd = newProject();
  execFileSync("npm", ["install", "--offline", "--no-audit", "--prefix", cwd, join(out, `${prefix}.tgz`)], { cwd });
  const script = 'console.log("berlens-" + (await (await import("berlens")).load()).version)';
  assert.equal(String(execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd })), `${prefix}\n`);
  assertDecodes(cwd);
});
