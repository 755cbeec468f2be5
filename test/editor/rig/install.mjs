// A real VS Code for machines that reach only the npm registry: code-server holds the editor, and needs a newer Node.
// The tests install it when they first need it. Running this file does so ahead of time.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { CODE_SERVER, prepareFolder, testCachePath } from "../../../scripts/test-data.mjs";

const NODE_PACKAGE = `node-linux-${process.arch}`;
const NODE_VERSION = "24.21.0";

export const nodeOf = (rig) => join(rig, "node_modules", NODE_PACKAGE, "bin", "node");
export const serverOf = (rig) => join(rig, "node_modules", "code-server", "out", "node", "entry.js");

export const EDITOR_RIG = {
  path: testCachePath(`editor-${CODE_SERVER}`),
  fetch(scratch) {
    const nodeFolder = join(scratch, "node_modules", NODE_PACKAGE);
    const vscode = join(scratch, "node_modules", "code-server", "lib", "vscode");
    const env = {
      ...process.env,
      PATH: `${join(nodeFolder, "bin")}${delimiter}${process.env.PATH}`,
      // The headers that node-gyp would otherwise download.
      npm_config_nodedir: nodeFolder,
      // Optimizing is a third of the compiling, and the two add-ons do little.
      CXXFLAGS: "-O0",
    };
    const npm = (cwd, ...args) => execFileSync("npm", [...args, "--prefix", cwd], { cwd, env, stdio: "pipe" });
    const install = ["install", "--ignore-scripts", "--omit=dev", "--no-audit", "--no-fund"];

    writeFileSync(join(scratch, "package.json"), '{ "private": true }\n');
    npm(scratch, ...install, CODE_SERVER, `${NODE_PACKAGE}@${NODE_VERSION}`);
    npm(vscode, ...install);
    npm(join(vscode, "extensions"), ...install);
    // Output channels need the first; the extension host watches its parent with the second.
    npm(vscode, "rebuild", "@vscode/spdlog", "@vscode/native-watchdog");
    return scratch;
  },
};

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(prepareFolder(EDITOR_RIG));
