import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { relative } from "node:path";
import { repository, scratch } from "../endpoint/servers.js";

/** Returns the folder of a new git repository that holds the working tree's sources, tagged v0.0.1. */
export function snapshot() {
  const origin = scratch();
  const isSource = (file) => !/^(\.git|\.wrangler|node_modules|dist|bin)$/.test(relative(repository(""), file));
  cpSync(repository(""), origin, { recursive: true, filter: isSource });
  const env = { ...process.env, GIT_CONFIG_GLOBAL: "/dev/null" };
  const git = (...args) => execFileSync("git", args, { cwd: origin, env, stdio: "pipe" });
  git("init");
  git("add", ".");
  git("-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Snapshot");
  git("tag", "v0.0.1");
  return origin;
}
