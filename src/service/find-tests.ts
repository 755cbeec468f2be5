// Which files are tests: Sublime's by their names, and vscode-tmgrammar-test's by their headers and snapshots.
import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { InputError } from "../core/errors";
import { ifReadable } from "../files/file-error";
import { isRegularFile } from "../files/paths";
import { isRunBySublime, isTestFile } from "../packages/file-kinds";
import { isGrammarTestHeader } from "../syntax-test/grammar-test";
import { mentionsTestHeader } from "../syntax-test/header";
import { SNAPSHOT_SUFFIX } from "../syntax-test/snapshot";
import type { TestSide } from "../worker/tests";
import { findFiles, inTurns, type BatchItem } from "./batch";

export interface TestSource extends BatchItem {
  /** Names the test in the report. It is read from the disk, or from the service's overlay, unless there is `text`. */
  readonly path: string;
  readonly text?: string;
  /** Set on a unit test or a snapshot's sample of vscode-tmgrammar-test. */
  readonly dialect?: "tmgrammar";
}

interface TestSelection {
  readonly side?: TestSide;
  readonly updateSnapshots?: boolean;
  readonly signal?: AbortSignal;
}

/** Enough for any header. */
const HEAD_BYTES = 1_000;

/**
 * The files named, whatever they are called, and the tests in the folders named. A snapshot stands for its sample.
 * @param areSamples Whether all the files of a folder that has no tests are samples that await their snapshots.
 */
export async function findTests(
  paths: readonly string[],
  signal?: AbortSignal,
  areSamples = false,
): Promise<TestSource[]> {
  const foreign = new Set<string>();
  const select = async (files: readonly string[]) => {
    const tests = await testsAmong(files, signal);
    if (tests.size === 0 && areSamples) for (const file of files) tests.set(file, "tmgrammar");
    for (const [file, dialect] of tests) if (dialect) foreign.add(file);
    return files.filter((file) => tests.has(file));
  };
  const files = await findFiles(paths.map(sampleOf), { select, whenEmpty, signal });
  return files.map(({ name, found, error }) => {
    const isForeign = found ? foreign.has(resolve(name)) : hasSnapshot(name) || hasGrammarTestHeader(name);
    return { path: name, found, error, ...(isForeign && { dialect: "tmgrammar" }) };
  });
}

/**
 * What `scopediff test` runs. With no paths, that is the working folder's tests, and those of vscode-tmgrammar-test
 * only if VS Code is asked for or there are no others.
 */
export async function selectTests(
  paths: readonly string[],
  { side = "sublime", updateSnapshots = false, signal }: TestSelection,
): Promise<{ tests: TestSource[]; leftOut: number }> {
  const isBare = paths.length === 0;
  const all = await findTests(isBare ? ["."] : paths, signal, updateSnapshots && !isBare);
  const others = all.filter(({ dialect }) => !dialect);
  const isForSublime = isBare && side === "sublime" && !updateSnapshots && others.some(({ error }) => !error);
  const tests = isForSublime ? others : all;
  return { tests, leftOut: all.length - tests.length };
}

/** Other tools' snapshots have the same suffix, and no line that starts with ">". An empty one must fail, not vanish. */
export function hasSnapshot(sample: string): boolean {
  const head = headOf(sample + SNAPSHOT_SUFFIX);
  return head !== undefined && (head === "" || /^>/m.test(head));
}

/** Sublime also runs `syntax_test.nim`. A workflow or a script may be named like that, so there the header decides. */
export function isSublimeTest(path: string): boolean {
  return isTestFile(path) || (isRunBySublime(path) && mentionsTestHeader(firstLineOf(headOf(path) ?? "")));
}

export function hasGrammarTestHeader(path: string): boolean {
  return isGrammarTestHeader(firstLineOf(headOf(path) ?? ""));
}

export function firstLineOf(text: string): string {
  return /^[^\r\n]*/.exec(text)?.[0] ?? "";
}

async function testsAmong(files: readonly string[], signal?: AbortSignal) {
  const listed = new Set(files);
  const samples = new Set(files.filter((file) => listed.has(file + SNAPSHOT_SUFFIX) && hasSnapshot(file)));
  // A file that is like the samples beside it is a new one, and must not go untested in silence.
  const kindOf = (file: string) => `${dirname(file)}/*${extname(file)}`;
  const sampleKinds = new Set([...samples].map(kindOf));

  const tests = new Map<string, TestSource["dialect"]>();
  for await (const file of inTurns(files, signal)) {
    if (file.endsWith(SNAPSHOT_SUFFIX)) continue;
    if (samples.has(file) || hasGrammarTestHeader(file)) tests.set(file, "tmgrammar");
    else if (isSublimeTest(file)) tests.set(file, undefined);
    else if (sampleKinds.has(kindOf(file))) tests.set(file, "tmgrammar");
  }
  return tests;
}

function sampleOf(path: string): string {
  const sample = path.slice(0, -SNAPSHOT_SUFFIX.length);
  return path.endsWith(SNAPSHOT_SUFFIX) && existsSync(sample) ? sample : path;
}

/** Undefined for a file that cannot be read, and for a pipe, whose text would be used up. */
function headOf(path: string): string | undefined {
  return ifReadable(() => {
    if (!isRegularFile(path)) return undefined;
    const descriptor = openSync(path, "r");
    try {
      const bytes = Buffer.allocUnsafe(HEAD_BYTES);
      return bytes.toString("utf8", 0, readSync(descriptor, bytes));
    } finally {
      closeSync(descriptor);
    }
  });
}

function whenEmpty(folder: string): InputError {
  const message =
    `There are no syntax tests in ${folder}. Sublime's have names that start with syntax_test_, and ` +
    "vscode-tmgrammar-test's have a SYNTAX TEST header or a .snap file. Files that Git ignores do not count. " +
    "`scopediff generate` makes a test from a sample.";
  return new InputError("no-tests", message);
}
