import { readFileSync } from "node:fs";
import { loadWASM, type WebAssemblyInstantiator } from "vscode-oniguruma";
import { installedPath } from "./installation";

// TypeScript declares this global only together with the DOM.
declare const WebAssembly: { instantiate(bytes: Uint8Array, imports: unknown): ReturnType<WebAssemblyInstantiator> };

let loading: Promise<void> | undefined;

/** Await this once in each thread before anything uses vscode-oniguruma. */
export function loadOniguruma(): Promise<void> {
  // Given bytes, the library checks whether they are a `Response`, and naming that class makes Node load all of `fetch`.
  return (loading ??= loadWASM({
    instantiator: (imports) => WebAssembly.instantiate(readFileSync(installedPath("dist", "onig.wasm")), imports),
  }));
}
