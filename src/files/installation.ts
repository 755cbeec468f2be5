import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Worker } from "node:worker_threads";
import { loadWASM } from "vscode-oniguruma";
import { remember } from "../core/cache";
import type { Launcher } from "./code-cache";

/** The command line's and the worker's bundles have this. */
declare const launcher: Launcher | undefined;

/** The library's bundles have this. It gives, in base 64, the files of `dist/` that they cannot do without. */
declare const embeddedFiles: (() => Readonly<Record<string, string>>) | undefined;

const isBundledAgain = typeof embeddedFiles === "function" && !existsSync(join(__dirname, "library-commands.js"));

/** Our bundles lie in `dist/`; tests run this file from `src/files/`. */
const root = isBundledAgain
  ? packageNear(__dirname)
  : join(__dirname, basename(__dirname) === "files" ? "../.." : "..");

/** Set when another program's bundle holds the library, and so has left its files behind. */
export const bundledCopy = isBundledAgain
  ? { folder: __dirname, files: embeddedFiles(), isBesidePackage: root !== undefined }
  : undefined;

function packageNear(folder: string): string | undefined {
  const searched = createRequire(join(folder, "index.js")).resolve.paths("scopediff") ?? [];
  return searched.map((modules) => join(modules, "scopediff")).find((each) => existsSync(join(each, "container")));
}

/** The path of a file that ships with Scopediff, such as `dist/onig.wasm` or `container`. */
export function installedPath(...segments: string[]): string {
  return join(root ?? __dirname, ...segments);
}

/** A file of `dist/`. */
export function readBuiltFile(name: string): Buffer {
  const embedded = bundledCopy?.files[name];
  return embedded === undefined ? readFileSync(installedPath("dist", name)) : Buffer.from(embedded, "base64");
}

/** Loads an ES module that is not part of the bundle. */
export function importFile(path: string): Promise<unknown> {
  const { href } = pathToFileURL(path);
  return typeof launcher === "object" ? launcher.import(href) : import(href);
}

/** Call this after a job, so that the next process of that kind need not compile the same code. */
export function keepCompiledCode(job: string): void {
  if (typeof launcher === "object") launcher.keepCode(job);
}

export function takeLaunchedWorker(): Worker | undefined {
  return typeof launcher === "object" ? launcher.takeWorker?.() : undefined;
}

// TypeScript declares this global only together with the DOM.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: unknown) => object;
};

const wasmModules = new Map<string, object>();

export function compileWasm(name: string): object {
  return remember(wasmModules, name, () => new WebAssembly.Module(readBuiltFile(name)));
}

/** For `loadWASM` of either release of vscode-oniguruma. */
export function wasmFile(name: string): {
  instantiator: (imports: unknown) => Promise<{ module: object; instance: object }>;
} {
  // Given bytes, the library checks whether they are a `Response`, and naming that class makes Node load all of `fetch`.
  return {
    instantiator(imports) {
      const module = compileWasm(name);
      return Promise.resolve({ module, instance: new WebAssembly.Instance(module, imports) });
    },
  };
}

let loading: Promise<void> | undefined;

/** Await this once in each thread before anything uses vscode-oniguruma. */
export function loadOniguruma(): Promise<void> {
  return (loading ??= loadWASM(wasmFile("onig.wasm")));
}

/** The files under a folder that ships with Scopediff, by their paths in it, in a fixed order. */
export function shippedFiles(...folder: string[]): Map<string, Buffer> {
  const root = installedPath(...folder);
  const paths = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)).replaceAll(sep, "/"))
    .filter((path) => !path.includes("__pycache__"));
  return new Map(paths.sort().map((path) => [path, readFileSync(join(root, path))]));
}
