import { build } from "esbuild";
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const require = createRequire(import.meta.url);

const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, file]) => existsSync(file)));

const forNode = {
  bundle: true,
  platform: "node",
  target: "node20",
  outdir: "dist",
  mainFields: ["module", "main"],
  // The native add-ons are optional parts of dockerode's SSH transport.
  external: ["vscode", "*.node", "cpu-features"],
  logLevel: "warning",
};

// Bundled CommonJS libraries expect these two names, and so does files/installation.ts.
const commonJsNames = `import { createRequire as __createRequire } from "node:module";
const require = __createRequire(import.meta.url), __dirname = import.meta.dirname;`;

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
copyFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"), "dist/onig.wasm");

await Promise.all([
  // Split, so that a command loads Docker, MCP or the downloader only when it needs them.
  build({
    ...forNode,
    entryPoints: present({ cli: "src/cli/main.ts", worker: "src/service/worker/main.ts" }),
    format: "esm",
    splitting: true,
    chunkNames: "[name]-[hash]",
    outExtension: { ".js": ".mjs" },
    banner: { js: commonJsNames },
  }),
  build({
    ...forNode,
    entryPoints: present({ extension: "src/extension/main.ts", index: "src/library/index.ts" }),
    format: "cjs",
  }),
  build({
    entryPoints: present({ panel: "media/panel/main.ts" }),
    bundle: true,
    outdir: "dist",
    loader: { ".ttf": "file" },
    logLevel: "warning",
  }),
]);
