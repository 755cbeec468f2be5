// Runs Scopediff on examples/, as the author of a grammar would in their own repository.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root } from "./commands.mjs";

// Without these, the whole checkout would be the workspace, and a built Sublime image would be started.
const ISOLATION = ["--workspace", "examples", "--reference", "embedded"];

/** Status 1 means findings, which is what the demo is there to show. */
function show(...args) {
  console.log(`\n$ scopediff ${args.join(" ")}\n`);
  const cli = join(root, "dist", "cli.mjs");
  const { status } = spawnSync(process.execPath, [cli, ...args, ...ISOLATION], { cwd: root, stdio: "inherit" });
  if (status !== 0 && status !== 1) process.exit(status ?? 2);
}

show("test", "examples/tests");
show("compare", "examples/samples");
console.log("\nexamples/README.md explains these findings. For your own files: node dist/cli.mjs compare PATH");
