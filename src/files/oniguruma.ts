import { readFileSync } from "node:fs";
import { loadWASM } from "vscode-oniguruma";
import { installedPath } from "./installation";

let loading: Promise<void> | undefined;

/** Await this once in each thread before anything uses vscode-oniguruma. */
export function loadOniguruma(): Promise<void> {
  return (loading ??= loadWASM(readFileSync(installedPath("dist", "onig.wasm"))));
}
