// Packs dist/ into a VS Code extension. Usage: node scripts/package-vsix.mjs [--with-packages] [OUTPUT.vsix]
// With --with-packages, it adds Sublime's default packages if the build has none, or says why it cannot.
import { createVSIX, listFiles, PackageManager } from "@vscode/vsce";
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { bundleDefaultPackages, findDefaultPackages } from "./bundle-default-packages.mjs";
import { root } from "./commands.mjs";

const { values, positionals } = parseArgs({
  options: { "with-packages": { type: "boolean" } },
  allowPositionals: true,
});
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
  const missing = values["with-packages"]
    ? await addDefaultPackages(join(stage, "dist", "default-packages"))
    : undefined;
  await createVSIX({
    cwd: stage,
    packagePath: resolve(positionals[0] ?? join(root, `${name}-${version}.vsix`)),
    useYarn: false,
    // Links in the README can be made absolute only once the manifest names a repository.
    allowMissingRepository: true,
    rewriteRelativeLinks: repository !== undefined,
  });
  // Last, so that it is not lost above the list of files.
  if (missing) {
    console.warn(
      `\nThe extension does NOT include Sublime's default packages, and will offer to download them.\n${missing}`,
    );
    console.warn(
      "To include them, set SCOPEDIFF_BUNDLE_PACKAGES to a checkout of sublimehq/Packages and package again.",
    );
  } else if (values["with-packages"]) {
    console.log("The extension includes Sublime's default packages.");
  }
} finally {
  rmSync(stage, { recursive: true, force: true });
}

/** Returns the reason if there are none to add. */
async function addDefaultPackages(output) {
  if (existsSync(output)) return undefined;
  const { folder, reason } = await findDefaultPackages();
  if (folder) bundleDefaultPackages(folder, output);
  return reason;
}
