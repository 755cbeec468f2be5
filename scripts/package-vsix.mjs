// Packs dist/, as it is, into a VS Code extension. Usage: node scripts/package-vsix.mjs [OUTPUT.vsix]
import { createVSIX, listFiles, PackageManager } from "@vscode/vsce";
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { root } from "./commands.mjs";

const { name, version, repository, dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
if (!existsSync(join(root, "dist", "onig.wasm"))) throw new Error("Run `npm run build` first.");

// vsce takes the dependencies from `npm list`, which goes wrong if node_modules is a link or is out of date. So it is
// given a folder with only what ships. The one dependency that is not bundled is tm-grammars: a remote window's server
// has no grammars of its own.
const own = await listFiles({ cwd: root, packageManager: PackageManager.None });
const stage = realpathSync(mkdtempSync(join(tmpdir(), "scopediff-vsix-")));
try {
  for (const path of [...own, ".vscodeignore", ...Object.keys(dependencies).map((name) => `node_modules/${name}`)]) {
    cpSync(join(root, path), join(stage, path), { recursive: true, dereference: true });
  }
  await createVSIX({
    cwd: stage,
    packagePath: resolve(process.argv[2] ?? join(root, `${name}-${version}.vsix`)),
    useYarn: false,
    // Links in the README can be made absolute only once the manifest names a repository.
    allowMissingRepository: true,
    rewriteRelativeLinks: repository !== undefined,
  });
} finally {
  rmSync(stage, { recursive: true, force: true });
}
