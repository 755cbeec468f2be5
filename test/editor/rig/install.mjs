// A real VS Code from package registries alone: code-server holds the editor, and conda-forge the newer Node it needs.
// The tests install it when they first need it. Running this file does so ahead of time.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { CODE_SERVER, prepareFolder, testCachePath } from "../../../scripts/test-data.mjs";

const NODE_VERSION = "24.16.0";
const RIG_PATH = testCachePath(`editor-${CODE_SERVER}-node@${NODE_VERSION}`);

const nodeFolderOf = (rig) => join(rig, "node");
export const nodeOf = (rig) => join(nodeFolderOf(rig), "bin", "node");
export const serverOf = (rig) => join(rig, "node_modules", "code-server", "out", "node", "entry.js");

function installNode(scratch) {
  // The scratch folder is renamed when it is whole, so paths inside Node must name the final place.
  const place = ["--prefix", nodeFolderOf(scratch), "--relocate-prefix", nodeFolderOf(RIG_PATH)];
  const source = ["--override-channels", "--channel", "conda-forge", `nodejs=${NODE_VERSION}`];
  execFileSync("micromamba", ["create", "--yes", "--quiet", ...place, ...source], { stdio: "pipe" });
  return nodeFolderOf(scratch);
}

export const EDITOR_RIG = {
  path: RIG_PATH,
  fetch(scratch) {
    const nodeFolder = installNode(scratch);
    const vscode = join(scratch, "node_modules", "code-server", "lib", "vscode");
    const env = {
      ...process.env,
      PATH: `${join(nodeFolder, "bin")}${delimiter}${process.env.PATH}`,
      // The headers that node-gyp would otherwise download.
      npm_config_nodedir: nodeFolder,
      // This Node links libuv from a package of its own, whose headers lie one folder higher.
      CPLUS_INCLUDE_PATH: join(nodeFolder, "include"),
      // Optimizing is a third of the compiling, and the two add-ons do little.
      CXXFLAGS: "-O0",
    };
    const npm = (cwd, ...args) => execFileSync("npm", [...args, "--prefix", cwd], { cwd, env, stdio: "pipe" });
    const install = ["install", "--ignore-scripts", "--omit=dev", "--no-audit", "--no-fund"];

    writeFileSync(join(scratch, "package.json"), '{ "private": true }\n');
    npm(scratch, ...install, CODE_SERVER);
    npm(vscode, ...install);
    npm(join(vscode, "extensions"), ...install);
    // Output channels need the first; the extension host watches its parent with the second.
    npm(vscode, "rebuild", "@vscode/spdlog", "@vscode/native-watchdog");
    return scratch;
  },
};

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(prepareFolder(EDITOR_RIG));
