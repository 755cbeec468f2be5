// Builds everything into dist/. Usage: node scripts/build.mjs [--sourcemap]
// With SCOPEDIFF_BUNDLE_PACKAGES naming a checkout of sublimehq/Packages, it is a release build that includes them.
import { build } from "esbuild";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { bundleDefaultPackages } from "./bundle-default-packages.mjs";
import { root } from "./commands.mjs";
import { licenceNotices } from "./licence-notices.mjs";

const { sourcemap = false } = parseArgs({ options: { sourcemap: { type: "boolean" } } }).values;
process.chdir(root);
const require = createRequire(import.meta.url);

const common = { absWorkingDir: root, bundle: true, outdir: "dist", sourcemap, metafile: true, logLevel: "warning" };

const forNode = {
  ...common,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  // The native add-ons are optional parts of dockerode's SSH transport.
  external: ["vscode", "*.node", "cpu-features"],
  define: { SCOPEDIFF_BUILD_ID: JSON.stringify(buildId()) },
};

// Bundled CommonJS libraries expect these two names, and so does files/installation.ts.
const commonJsNames = `import { createRequire as __createRequire } from "node:module";
const require = __createRequire(import.meta.url), __dirname = import.meta.dirname;`;

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
copyFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"), "dist/onig.wasm");
copyFileSync(require.resolve("editor-oniguruma/release/onig.wasm"), "dist/editor-onig.wasm");

const results = await Promise.all([
  // Split, so that a command loads Docker, MCP or the downloader only when it needs them.
  build({
    ...forNode,
    entryPoints: { cli: "src/cli/main.ts", worker: "src/worker/main.ts" },
    format: "esm",
    splitting: true,
    chunkNames: "[name]-[hash]",
    outExtension: { ".js": ".mjs" },
    banner: { js: commonJsNames },
  }),
  build({
    ...forNode,
    entryPoints: { extension: "src/extension/main.ts", index: "src/library/index.ts" },
    format: "cjs",
  }),
  build({
    ...common,
    entryPoints: { panel: "media/panel/main.ts", report: "media/report/main.ts" },
    minify: true,
    loader: { ".ttf": "file" },
  }),
]);

writeLibraryEntries();
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", licenceNotices(results.map(({ metafile }) => metafile)));
if (process.env.SCOPEDIFF_BUNDLE_PACKAGES) {
  bundleDefaultPackages(process.env.SCOPEDIFF_BUNDLE_PACKAGES, "dist/default-packages");
}

/** Keys the disk cache, so that no build reads what another one stored. */
function buildId() {
  const sources = readdirSync("src", { recursive: true }).filter((file) => /\.(ts|json)$/.test(file));
  const hash = createHash("sha256").update(readFileSync("package-lock.json"));
  for (const file of sources.sort()) hash.update(readFileSync(join("src", file)));
  return hash.digest("hex").slice(0, 16);
}

/** `import` and `require` share one copy of the library, so that `instanceof` holds across them. */
function writeLibraryEntries() {
  const names = Object.keys(require("../dist/index.js")).join(", ");
  // An `import` statement would make Node scan the whole bundle for its exports at every start.
  const wrapper = `import { createRequire } from "node:module";
export const { ${names} } = createRequire(import.meta.url)("./index.js");\n`;
  writeFileSync("dist/index.mjs", wrapper);
  copyFileSync("src/library/api.ts", "dist/index.d.ts");
  writeFileSync("dist/index.d.mts", `export * from "./index.js";\n`);
}
