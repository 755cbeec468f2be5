// Usage: node test/editor/tools/run.mjs NAME. Runs NAME.ts of this folder, which drives the editor outside vitest.
import { build } from "esbuild";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../../scripts/commands.mjs";

const folder = join(root, ".vscode-test");
mkdirSync(folder, { recursive: true });
const outfile = join(folder, `${process.argv[2]}.mjs`);
await build({
  entryPoints: [join(import.meta.dirname, `${process.argv[2]}.ts`)],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  // Scripts find files from where they are, so they stay there.
  external: ["./scripts/*", "./test/editor/rig/install.mjs"],
  absWorkingDir: root,
});
await import(pathToFileURL(outfile).href);
