import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = resolve(fileURLToPath(new URL("..", import.meta.url)));

/** Runs Node in the project's root. Throws if it fails. */
export function node(args, options) {
  return execFileSync(process.execPath, args, { cwd: root, stdio: "inherit", ...options });
}

/** Runs npm in the project's root. Throws if it fails. */
export function npm(args, options) {
  // On Windows npm is a batch file, which only a shell can start, and a shell needs quotes.
  const shell = process.platform === "win32";
  const words = shell ? args.map((word) => `"${word}"`) : args;
  return execFileSync("npm", words, { cwd: root, stdio: "inherit", shell, ...options });
}
