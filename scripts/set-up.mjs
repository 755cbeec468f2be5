// Makes a fresh clone ready: installs the dependencies unless they are those of the lock file already, and builds.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { node, npm, root } from "./commands.mjs";

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));

function isInstalled([folder, { version, optional }]) {
  if (folder === "" || optional) return true;
  return existsSync(join(root, folder, "package.json")) && readJson(folder, "package.json").version === version;
}

if (!Object.entries(readJson("package-lock.json").packages).every(isInstalled)) {
  console.error("Installing the dependencies…");
  // No dependency needs its install script, and some would try to compile native code.
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"]);
}
node(["scripts/build.mjs"]);
