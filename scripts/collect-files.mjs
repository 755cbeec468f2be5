// Gathers ordinary code from the Debian and npm packages of a manifest, into a folder for each language.
// Usage: node scripts/collect-files.mjs MANIFEST OUT. See test/fixtures/README.md for the format.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { gunzipSync } from "node:zlib";
import { npm } from "./commands.mjs";

/** A row takes files until it has this many lines, so that no package outweighs the others. */
const LINES_PER_ROW = 4000;

/** The rows of a tab-separated file, without comments. */
export function readRows(file) {
  const lines = readFileSync(file, "utf8").split(/\r?\n/);
  return lines.filter((line) => line !== "" && !line.startsWith("#")).map((line) => line.split("\t"));
}

/** Downloads a package and unpacks it into an empty folder. */
function download(registry, name, cwd) {
  const options = { cwd, stdio: "pipe" };
  if (registry === "npm") {
    npm(["pack", "--silent", name], options);
    execFileSync("tar", ["xzf", readdirSync(cwd)[0]], options);
  } else if (registry === "deb") {
    execFileSync("apt-get", ["download", name], options);
    execFileSync("dpkg-deb", ["--extract", readdirSync(cwd)[0], "."], options);
  } else {
    throw new Error(`The registry of ${name} must be deb or npm, not ${registry}.`);
  }
}

/** Depth first and by name. Links are left out, since they would repeat a file. */
function* filesIn(folder, prefix = "") {
  const entries = readdirSync(join(folder, prefix), { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.isDirectory()) yield* filesIn(folder, `${prefix}${entry.name}/`);
    else if (entry.isFile()) yield prefix + entry.name;
  }
}

/** As in `find -path`, a star also matches slashes. */
function globToRegex(glob) {
  const escaped = glob.replace(/[.+^${}()|\\]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("?", ".").replaceAll("*", ".*")}$`);
}

/** Neither a stub, nor a generated table, nor minified. */
function isOrdinary(lines) {
  return lines.length >= 20 && lines.length <= 2000 && lines.every((line) => line.length <= 1000);
}

function selectFiles(folder, glob) {
  const pattern = globToRegex(glob);
  const selected = [];
  let lineCount = 0;
  for (const file of filesIn(folder)) {
    // Debian compresses examples and documentation.
    const path = file.replace(/\.gz$/, "");
    if (!pattern.test(path)) continue;
    const stored = readFileSync(join(folder, file));
    const content = path === file ? stored : gunzipSync(stored);
    const lines = content.toString("latin1").split("\n");
    if (!isOrdinary(lines)) continue;
    selected.push({ stem: posix.parse(path).name, content });
    lineCount += lines.length;
    if (lineCount >= LINES_PER_ROW) break;
  }
  return selected;
}

export function collectFiles(manifest, out, unpack = download) {
  const scratch = mkdtempSync(join(tmpdir(), "scopediff-collect-"));
  try {
    for (const [language, suffix, registry, name, glob] of readRows(manifest)) {
      const label = name.replace(/^@/, "").replaceAll("/", "-");
      const folder = join(scratch, label);
      const isNew = mkdirSync(folder, { recursive: true }) !== undefined;
      if (isNew) unpack(registry, name, folder);

      const files = selectFiles(folder, glob);
      if (files.length === 0) throw new Error(`${name} has no ordinary file that matches ${glob}.`);
      mkdirSync(join(out, language), { recursive: true });
      for (const [index, { stem, content }] of files.entries()) {
        writeFileSync(join(out, language, `${label}-${index}-${stem}${suffix}`), content);
      }
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return out;
}

if (process.argv[1]?.endsWith("collect-files.mjs")) {
  const [manifest, out] = process.argv.slice(2);
  if (out === undefined) throw new Error("Usage: node scripts/collect-files.mjs MANIFEST OUT");
  collectFiles(manifest, out);
}
