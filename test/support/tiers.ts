import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, test } from "vitest";
import { COMMUNITY_PACKAGES, fixturePath, prepareTestData, TEST_DATA } from "../../scripts/test-data.mjs";
import { writeFileAtomically } from "../../src/files/atomic-write";
import { cacheDirectory } from "../../src/files/machine";

export { fixturePath };

/** Sublime's default packages. There once a tier needs "sublime-packages". */
export const sublimePackagesPath: string = TEST_DATA["sublime-packages"].path;

/** A package of test/fixtures/packages.tsv. There once a tier needs "community-packages". */
export function communityPackagePath(name: string): string {
  return TEST_DATA[name].path;
}

/** VS Code 1.139's bundled extensions. There once a tier needs "vscode-extensions". */
export const vscodeExtensionsPath: string = TEST_DATA["vscode-extensions"].path;

/** Ordinary code, in a folder for each VS Code language id. There once a tier needs "real-files". */
export const realFilesPath: string = TEST_DATA["real-files"].path;

/** The same in 16 other languages. There once a tier needs "more-languages". */
export const moreLanguagesPath: string = TEST_DATA["more-languages"].path;

export const chromiumPath: string =
  process.env.SCOPEDIFF_TEST_CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome") ?? "chromium";

/** Says what is missing, or returns undefined. */
type Check = () => string | undefined;

const NEEDS = {
  "sublime-packages": () => fetched("sublime-packages"),
  "community-packages": () => COMMUNITY_PACKAGES.reduce((missing, name) => missing ?? fetched(name), undefined),
  "vscode-extensions": () => fetched("vscode-extensions"),
  "real-files": () => fetched("real-files"),
  "more-languages": () => fetched("more-languages"),
  chromium: () => unless(existsSync(chromiumPath), "Chromium is not installed (or set SCOPEDIFF_TEST_CHROMIUM)"),
  python: () => unless(spawnSync("python3", ["--version"]).status === 0, "python3 is not installed"),
  podman: needsProgram("podman"),
  git: needsProgram("git"),
} satisfies Record<string, Check>;

export type Need = keyof typeof NEEDS | Check;

export function needsProgram(name: string): Check {
  return () => unless(findProgram(name) !== undefined, `${name} is not installed`);
}

/**
 * A `describe` that needs more than Node. It fetches the data that it needs before `body` runs. If something is
 * missing, `body` is not called and the tier is skipped with the reason; under `.ci/run` it fails instead.
 */
export function describeTier(needs: Need | readonly Need[], name: string, body: () => void | Promise<void>): void {
  let missing: string | undefined;
  for (const need of [needs].flat()) missing ??= typeof need === "string" ? NEEDS[need]() : need();
  if (missing === undefined) {
    describe(name, body);
  } else if (process.env.SCOPEDIFF_TEST_NO_SKIP) {
    test(name, () => {
      throw new Error(`Nothing may be skipped, but ${missing}.`);
    });
  } else {
    const log = process.env.SCOPEDIFF_TEST_SKIP_LOG;
    if (log) appendFileSync(log, `${JSON.stringify({ name, missing })}\n`);
    test.skip(`${name} (${missing})`, () => {});
  }
}

function unless(available: boolean, missing: string): string | undefined {
  return available ? undefined : missing;
}

export function fetched(name: string, fetch: () => unknown = () => prepareTestData(name)): string | undefined {
  // Offline, each attempt waits for npm or Git to give up, so a failure is remembered in the run's own cache folder.
  const failure = join(cacheDirectory(), `${name}.failure`);
  if (existsSync(failure)) return readFileSync(failure, "utf8");
  try {
    fetch();
    return undefined;
  } catch (error) {
    const missing = `${name} could not be fetched: ${String(error).trim().split("\n").at(-1)}`;
    writeFileAtomically(failure, missing);
    return missing;
  }
}

function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const files = names.flatMap((name) => (process.platform === "win32" ? [`${name}.exe`] : [name]));
  return files.flatMap((file) => folders.map((folder) => join(folder, file))).find((path) => existsSync(path));
}
