// Builds dist/npm/ when npm packs this repository, or installs it from git into another project.
import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";

// npm also runs "prepare" after npm ci and npm install in a checkout, which only want the development tools.
const project = process.env.npm_config_local_prefix;
const isOwnProject = project !== undefined && realpathSync(project) === realpathSync(".");
if (process.argv.includes("--if-dependency") && isOwnProject) process.exit(0);

for (const [program, argument] of Object.entries({ go: "version", make: "--version" })) {
  if (spawnSync(program, [argument]).error) {
    console.error(`berlens is built with Go and make, but ${program} is not on PATH.`);
    console.error("Install it, or install the .tgz of a release, which needs neither.");
    process.exit(1);
  }
}
// npm pack prints the tarball's name on standard output, so make's own goes to standard error.
process.exit(spawnSync("make", ["dist"], { stdio: ["ignore", 2, 2] }).status ?? 1);
