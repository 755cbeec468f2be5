import { readdirSync, readFileSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { loadWASM, type WebAssemblyInstantiator } from "vscode-oniguruma";

/** Bundles lie in `dist/`; tests run this file from `src/files/`. */
const root = join(__dirname, basename(__dirname) === "files" ? "../.." : "..");

/** The path of a file that ships with Scopediff, such as `dist/onig.wasm` or `container`. */
export function installedPath(...segments: string[]): string {
  return join(root, ...segments);
}

// TypeScript declares this global only together with the DOM.
declare const WebAssembly: { instantiate(bytes: Uint8Array, imports: unknown): ReturnType<WebAssemblyInstantiator> };

let loading: Promise<void> | undefined;

/** For `loadWASM` of either release of vscode-oniguruma. */
export function wasmFile(name: string): { instantiator: WebAssemblyInstantiator } {
  // Given bytes, the library checks whether they are a `Response`, and naming that class makes Node load all of `fetch`.
  return { instantiator: (imports) => WebAssembly.instantiate(readFileSync(installedPath("dist", name)), imports) };
}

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
