import { zipSync } from "fflate";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { root } from "./commands.mjs";

/** The syntax tests are what `audit` and `diff` read. */
const WANTED =
  /\.(sublime-syntax|(hidden-)?tmLanguage|tmPreferences|sublime-settings)$|(syntax_test_|licen[cs]e)[^/\\]*$/i;

/** A copy that is named or that the tests use, or else the product's own download. With none, the reason. */
export async function findDefaultPackages() {
  if (process.env.SCOPEDIFF_BUNDLE_PACKAGES) return { folder: process.env.SCOPEDIFF_BUNDLE_PACKAGES };
  // Loaded late, because an ordinary build must not depend on the tests or their settings.
  const { TEST_DATA } = await import("./test-data.mjs");
  const { path } = TEST_DATA["sublime-packages"];
  if (existsSync(path)) return { folder: path };
  const command = [join(root, "dist", "cli.mjs"), "packages", "install", "--format", "json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  return status === 0 ? { folder: JSON.parse(stdout).path } : { reason: stderr.trim() || stdout.trim() };
}

/** Packs the syntaxes, preferences, tests and licences of a checkout of sublimehq/Packages, one archive for each package. */
export function bundleDefaultPackages(checkout, output) {
  const licence = join(checkout, "LICENSE");
  if (!existsSync(licence)) {
    throw new Error(`${licence} is missing, and must ship with the syntaxes. Name a checkout of sublimehq/Packages.`);
  }
  const packages = readdirSync(checkout, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .map(({ name }) => ({ name, files: readdirSync(join(checkout, name), { recursive: true }).sort() }))
    .map(({ name, files }) => ({ name, files: files.filter((file) => WANTED.test(file)) }))
    .filter(({ files }) => files.length > 0);
  if (!packages.some(({ files }) => files.some((file) => file.endsWith(".sublime-syntax")))) {
    throw new Error(`${checkout} holds no packages with syntaxes. Name a checkout of sublimehq/Packages.`);
  }

  mkdirSync(output, { recursive: true });
  copyFileSync(licence, join(output, "LICENSE"));
  for (const { name, files } of packages) {
    const entries = files.map((file) => [file.replaceAll(sep, "/"), readFileSync(join(checkout, name, file))]);
    writeFileSync(join(output, `${name}.sublime-package`), zipSync(Object.fromEntries(entries)));
  }
}
