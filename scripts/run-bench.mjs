// Usage: node scripts/run-bench.mjs NAME [ARGUMENT...]
// Bundles bench/NAME.ts into dist/, beside the files that the product's code looks for there, and runs it.
import { build } from "esbuild";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const [name, ...rest] = process.argv.slice(2);
const entry = join(root, "bench", `${name}.ts`);
if (!existsSync(entry)) {
  console.error("Name a benchmark in bench/, as in: node scripts/run-bench.mjs findings");
  process.exit(2);
}

function run(...nodeArguments) {
  const { status } = spawnSync(process.execPath, nodeArguments, { stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(join(root, "dist", "onig.wasm"))) run(join(root, "scripts", "build.mjs"));

const outfile = join(root, "dist", `bench-${name}.cjs`);
await build({
  entryPoints: [entry],
  outfile,
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  mainFields: ["module", "main"],
  external: ["esbuild", "vscode", "*.node", "cpu-features"],
  logLevel: "warning",
});
run("--expose-gc", outfile, ...rest);
