import { basename, join } from "node:path";

/** Bundles lie in `dist/`; tests run this file from `src/files/`. */
const root = join(__dirname, basename(__dirname) === "files" ? "../.." : "..");

/** The path of a file that ships with Scopediff, such as `dist/onig.wasm` or `container`. */
export function installedPath(...segments: string[]): string {
  return join(root, ...segments);
}
