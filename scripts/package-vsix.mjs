// Packs dist/, as it is, into a VS Code extension. Usage: node scripts/package-vsix.mjs [OUTPUT.vsix]
import { createVSIX } from "@vscode/vsce";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { root } from "./commands.mjs";

const { name, version, repository } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
if (!existsSync(join(root, "dist", "onig.wasm"))) throw new Error("Run `npm run build` first.");

await createVSIX({
  cwd: root,
  packagePath: resolve(process.argv[2] ?? join(root, `${name}-${version}.vsix`)),
  // All that the extension uses is bundled.
  dependencies: false,
  // Links in the README can be made absolute only once the manifest names a repository.
  allowMissingRepository: true,
  rewriteRelativeLinks: repository !== undefined,
});
