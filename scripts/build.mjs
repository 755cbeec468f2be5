// Builds everything into dist/. Usage: node scripts/build.mjs [--sourcemap]
// With SCOPEDIFF_BUNDLE_PACKAGES naming a checkout of sublimehq/Packages, it is a release build that includes them.
import { build } from "esbuild";
import { createHash } from "node:crypto";
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { bundleDefaultPackages } from "./bundle-default-packages.mjs";
import { root } from "./commands.mjs";
import { licenceNotices } from "./licence-notices.mjs";

const { sourcemap = false } = parseArgs({ options: { sourcemap: { type: "boolean" } } }).values;
process.chdir(root);
const require = createRequire(import.meta.url);

/** Large and seldom needed, so each is a bundle of its own, which the others load on first use. */
const SEPARATE_PACKAGES = ["dockerode", "undici"];

const WASM_FILES = {
  "onig.wasm": "vscode-oniguruma/release/onig.wasm",
  "editor-onig.wasm": "editor-oniguruma/release/onig.wasm",
};

const common = { absWorkingDir: root, bundle: true, outdir: "dist", sourcemap, metafile: true, logLevel: "warning" };

const forNode = {
  ...common,
  platform: "node",
  target: "node20",
  format: "cjs",
  mainFields: ["module", "main"],
  // The native add-ons are optional parts of dockerode's SSH transport.
  external: ["vscode", "*.node", "cpu-features"],
  define: {
    SCOPEDIFF_BUILD_ID: JSON.stringify(buildId()),
    // CommonJS has no such thing. A dependency passes it to `createRequire`, for which any absolute path will do.
    "import.meta.url": "process.execPath",
  },
};

const separatePackages = standIns(
  "separate",
  (name) => SEPARATE_PACKAGES.includes(name),
  (name) => `const { installedPath } = require("./src/files/installation");
module.exports = require("node:module").createRequire(installedPath("package.json"))("./dist/${name}.js");`,
);

/** In an ES module that someone's bundler has made of the library, `require` cannot load Node's modules. */
const builtInModules = standIns(
  "built-in",
  isBuiltin,
  (name) => `module.exports = builtInModule(${JSON.stringify(name)});`,
);

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
for (const [name, source] of Object.entries(WASM_FILES)) copyFileSync(require.resolve(source), join("dist", name));

const results = await Promise.all([
  // Each of these is one function, which a launcher runs: see src/files/code-cache.ts.
  build({
    ...forNode,
    entryPoints: { "cli-code": "src/cli/main.ts", "worker-code": "src/worker/main.ts" },
    plugins: [separatePackages],
    // Every run reads the text and V8 keeps it, in two bytes for each character if even a comment needs that.
    minifyWhitespace: true,
    legalComments: "none",
    lineLimit: 200,
    banner: { js: "(function (require, __dirname, launcher) {" },
    footer: { js: "})" },
  }),
  build({ ...forNode, entryPoints: { extension: "src/extension/main.ts" }, plugins: [separatePackages] }),
  buildLibrary(),
  build({ ...forNode, entryPoints: Object.fromEntries(SEPARATE_PACKAGES.map((name) => [name, name])) }),
  build({
    ...common,
    entryPoints: { panel: "media/panel/main.ts", report: "media/report/main.ts" },
    minify: true,
    loader: { ".ttf": "file" },
  }),
]);

await Promise.all([
  buildLauncher(
    "dist/cli.mjs",
    "dist/cli-code.js",
    (hash) => `import { launchCommand } from "./src/cli/launcher";
await launchCommand(import.meta.dirname, "${hash}");`,
  ),
  buildLauncher(
    "dist/worker.js",
    "dist/worker-code.js",
    (hash) => `import { launch } from "./src/files/code-cache";
launch(require("node:path").join(__dirname, "worker-code.js"), "${hash}");`,
  ),
]);
chmodSync("dist/cli.mjs", 0o755);
writeLibraryEntries();
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", licenceNotices(results.map(({ metafile }) => metafile)));
if (process.env.SCOPEDIFF_BUNDLE_PACKAGES) {
  bundleDefaultPackages(process.env.SCOPEDIFF_BUNDLE_PACKAGES, "dist/default-packages");
}

/** Keys the disk cache, so that no build reads what another one stored. */
function buildId() {
  const sources = readdirSync("src", { recursive: true }).filter((file) => /\.(ts|json)$/.test(file));
  return hashOf(["package-lock.json", ...sources.sort().map((file) => join("src", file))]);
}

function hashOf(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(readFileSync(file));
  return hash.digest("hex").slice(0, 16);
}

/** A plugin that puts generated code in the place of some modules. */
function standIns(namespace, isReplaced, codeOf) {
  return {
    name: namespace,
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^[^.]/ }, ({ path }) => (isReplaced(path) ? { path, namespace } : undefined));
      onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: codeOf(path), resolveDir: root }));
    },
  };
}

/** @param contents The launcher's source, given the hash of its bundle. */
function buildLauncher(outfile, bundle, contents) {
  const format = outfile.endsWith(".mjs") ? "esm" : "cjs";
  return build({
    ...forNode,
    stdin: { contents: contents(hashOf([bundle])), resolveDir: root },
    outdir: undefined,
    outfile,
    format,
    // Importing one of Node's modules reads all its exports, which loads many more.
    plugins: [builtInModules],
    banner: { js: `${format === "esm" ? "#!/usr/bin/env node\n" : ""}${builtInLoader(format)}` },
  });
}

/** Node 21, and 22 before 22.3, lack `getBuiltinModule`. */
function builtInLoader(format) {
  const fallback = format === "esm" ? '(await import("node:module")).createRequire(import.meta.url)' : "require";
  return `const builtInModule = process.getBuiltinModule ?? ${fallback};`;
}

/** The library names its other files in plain `require` calls, so that a bundler takes them along. */
function buildLibrary() {
  const commandsApart = {
    name: "commands",
    setup: ({ onResolve }) =>
      onResolve({ filter: /^\.\/commands$/ }, () => ({ path: "./library-commands.js", external: true })),
  };
  return build({
    ...forNode,
    entryPoints: { library: "src/library/index.ts", "library-commands": "src/library/commands.ts" },
    plugins: [commandsApart, separatePackages, builtInModules],
    supported: { "dynamic-import": false },
    define: { ...forNode.define, __dirname: "bundleFolder" },
    banner: {
      js: `${builtInLoader("cjs")}
const bundleFolder = typeof __dirname === "string" ? __dirname : builtInModule("node:path").resolve(process.argv[1] ?? "-", "..");
const embeddedFiles = () => require("./embedded.js");`,
    },
  });
}

/** `import` and `require` share one copy of the library, so that `instanceof` holds across them. */
function writeLibraryEntries() {
  const embedded = ["worker-code.js", ...Object.keys(WASM_FILES)].map((name) => [
    name,
    readFileSync(join("dist", name), "base64"),
  ]);
  writeFileSync("dist/embedded.js", `module.exports = ${JSON.stringify(Object.fromEntries(embedded))};\n`);

  // Node scans a CommonJS file for its exports whenever it is imported, so this one is small.
  const names = Object.keys(require("../dist/library.js"));
  const exports = names.map((name) => `exports.${name} = library.${name};\n`).join("");
  writeFileSync("dist/index.js", `const library = require("./library.js");\n${exports}`);
  writeFileSync("dist/index.mjs", `export { ${names.join(", ")} } from "./index.js";\n`);
  copyFileSync("src/library/api.ts", "dist/index.d.ts");
  writeFileSync("dist/index.d.mts", `export * from "./index.js";\n`);
}
