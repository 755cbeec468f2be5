// Runs Scopediff on examples/, as the author of a grammar would in their own repository.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root } from "./commands.mjs";

// Without these, the whole checkout would be the workspace, and a built Sublime image would be started.
const ISOLATION = ["--workspace", "examples", "--reference", "embedded"];

function show(args, { highestStatus }) {
  console.log(`\n$ scopediff ${args.join(" ")}\n`);
  const cli = join(root, "dist", "cli.mjs");
  const { status } = spawnSync(process.execPath, [cli, ...args, ...ISOLATION], { cwd: root, stdio: "inherit" });
  if (status === null || status > highestStatus) process.exit(status ?? 2);
}

show(["test", "examples/tests"], { highestStatus: 0 });
// Status 1 means findings, which is what the demo is there to show.
show(["compare", "examples/samples"], { highestStatus: 1 });
console.log("\nexamples/README.md explains these findings. For your own files: node dist/cli.mjs compare PATH");
