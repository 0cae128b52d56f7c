import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { it } from "node:test";
import { repository, scratch, wrangler, wranglerEnvironment } from "../endpoint/servers.js";

it("wrangler deploy --dry-run passes, within the free plan's size", (t) => {
  const options = { cwd: repository(""), env: wranglerEnvironment(), encoding: "utf8" };
  const report = execFileSync(wrangler, ["deploy", "--dry-run", "--outdir", scratch()], options);
  const [line, uncompressed] = /Total Upload: ([\d.]+) KiB.*/.exec(report);
  t.diagnostic(line);
  assert.ok(Number(uncompressed) < 63.9 * 1024, line);
});
