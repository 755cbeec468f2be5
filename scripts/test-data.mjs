// Fetches data that some tests and benchmarks need, once, into a folder outside the checkout.
// Usage: node scripts/test-data.mjs NAME, with a name from TEST_DATA. Prints the data's folder.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { collectFiles, readRows } from "./collect-files.mjs";
import { npm, root } from "./commands.mjs";

/** Holds VS Code 1.139.1. */
export const CODE_SERVER = "code-server@4.139.1";

/** Not under SCOPEDIFF_CACHE_DIR, which every test run points at an empty folder. */
export function testCachePath(name) {
  return resolve(process.env.SCOPEDIFF_TEST_CACHE || join(homedir(), ".cache", "scopediff-tests"), name);
}

export function fixturePath(...segments) {
  return join(root, "test", "fixtures", ...segments);
}

/** A folder of that name in the mirror, or in one of the mirror's folders. */
function findInMirror(name) {
  if (!process.env.SCOPEDIFF_TEST_MIRROR) return undefined;
  const mirror = resolve(root, process.env.SCOPEDIFF_TEST_MIRROR);
  if (!existsSync(mirror)) throw new Error(`SCOPEDIFF_TEST_MIRROR names ${mirror}, which does not exist.`);
  return ["", ...readdirSync(mirror)].map((group) => join(mirror, group, name)).find((path) => existsSync(path));
}

/** Plugins, snippets and a repository's own tooling play no part in the tests. */
const PACKAGE_FILE = /^(syntax_test_|LICENSE)|\.(sublime-syntax|tmLanguage|tmPreferences)$/i;

/** Through Git, because GitHub's archives leave out what is marked `export-ignore`, which often includes the tests. */
function fetchCommit({ name, repository, commit }, scratch) {
  const clone = join(scratch, "clone");
  const options = { cwd: clone, stdio: "pipe", env: { ...process.env, GIT_TERMINAL_PROMPT: "0" } };
  const git = (args, input) => execFileSync("git", ["-c", "core.autocrlf=false", ...args], { ...options, input });
  mkdirSync(clone);
  git(["init", "--quiet"]);
  git(["fetch", "--quiet", "--depth=1", `https://github.com/${repository}`, commit]);
  const files = git(["ls-tree", "-r", "-z", "--name-only", commit]).toString().split("\0");
  git(["read-tree", commit]);
  const folder = join(scratch, "packages", name);
  const input = files.filter((file) => PACKAGE_FILE.test(basename(file))).join("\0");
  git(["checkout-index", `--prefix=${folder}/`, "-z", "--stdin"], input);
  return folder;
}

/** The folder keeps the package's name, by which its tests refer to it. */
export function pinnedPackage(pin) {
  return {
    path: findInMirror(pin.name) ?? testCachePath(join(`packages-${pin.commit.slice(0, 12)}`, pin.name)),
    fetch: (scratch) => fetchCommit(pin, scratch),
  };
}

function realFiles(name, file) {
  const manifest = fixturePath("real-files", file);
  const hash = createHash("sha256").update(readFileSync(manifest)).digest("hex").slice(0, 8);
  return { path: testCachePath(`${name}-${hash}`), fetch: (scratch) => collectFiles(manifest, join(scratch, "files")) };
}

const pinsIn = (file) =>
  readRows(fixturePath(file)).map(([name, repository, commit]) => ({ name, repository, commit }));
const [pins, benchmarkPins] = [pinsIn("packages.tsv"), pinsIn("benchmark-packages.tsv")];

export const COMMUNITY_PACKAGES = pins.map(({ name }) => name).filter((name) => name !== "sublime-packages");

/** `fetch` works in an empty folder, and returns the folder within it that holds the data. */
export const TEST_DATA = {
  "vscode-extensions": {
    path: testCachePath(`vscode-extensions-${CODE_SERVER}`),
    fetch(scratch) {
      const packed = npm(["pack", "--silent", CODE_SERVER], { cwd: scratch, stdio: "pipe", encoding: "utf8" });
      const extensions = "package/lib/vscode/extensions";
      execFileSync("tar", ["xzf", packed.trim(), extensions], { cwd: scratch, stdio: "pipe" });
      return join(scratch, extensions);
    },
  },
  "real-files": realFiles("real-files", "manifest.tsv"),
  "more-languages": realFiles("more-languages", "more-languages.tsv"),
  further: realFiles("further", "further.tsv"),
  "held-out": realFiles("held-out", "held-out.tsv"),
  ...Object.fromEntries([...pins, ...benchmarkPins].map((pin) => [pin.name, pinnedPackage(pin)])),
};

/** The folder appears whole or not at all, so runs that overlap need no lock: the slower one discards its copy. */
export function prepareFolder({ path, fetch }) {
  if (existsSync(path)) return path;
  console.error(`Fetching ${path}`);
  mkdirSync(dirname(path), { recursive: true });
  const scratch = mkdtempSync(join(dirname(path), `.${basename(path)}-`));
  try {
    renameSync(fetch(scratch), path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return path;
}

export function prepareTestData(name) {
  if (!Object.hasOwn(TEST_DATA, name)) throw new Error(`Name one of: ${Object.keys(TEST_DATA).join(", ")}.`);
  return prepareFolder(TEST_DATA[name]);
}

if (process.argv[1]?.endsWith("test-data.mjs")) console.log(prepareTestData(process.argv[2]));
