import { join, relative, resolve } from "node:path";
import { InputError } from "../../base/input-error";
import { isTestFile } from "../../packages/file-kinds";
import { type TestHeader, tryParseTestHeader } from "../../syntax-test/header";
import { isFolder } from "../workspace/project-root";
import { walk } from "../workspace/walk";

export interface TestSource {
  /** Names the test in the report. It is read from the disk, or from the service's overlay, unless there is `text`. */
  readonly path: string;
  readonly text?: string;
  /** It was found in a folder, not named. */
  readonly found?: boolean;
  /** Set by `findTests` for a folder that gave no tests. It is reported in place of a result. */
  readonly error?: InputError;
}

/** The files named, whatever they are called, and the `syntax_test_*` files in the folders named. */
export async function findTests(paths: readonly string[], signal?: AbortSignal): Promise<TestSource[]> {
  const found = await Promise.all(paths.map(async (path) => (isFolder(path) ? testsIn(path, signal) : [{ path }])));
  const byFile = new Map<string, TestSource>();
  for (const test of found.flat()) if (!byFile.has(resolve(test.path))) byFile.set(resolve(test.path), test);
  return [...byFile.values()];
}

/** The header of a test's text, without splitting all of it into lines. */
export function headerOfText(text: string): TestHeader | undefined {
  return tryParseTestHeader(/^[^\r\n]*/.exec(text)?.[0] ?? "");
}

async function testsIn(folder: string, signal: AbortSignal | undefined): Promise<TestSource[]> {
  const { files, failures } = await walk(folder, { keep: (path, isFolder) => isFolder || isTestFile(path), signal });
  const asGiven = (path: string) => join(folder, relative(folder, path));
  const tests = [
    ...files.map((path) => ({ path: asGiven(path), found: true })),
    ...failures.map(({ path, error }) => ({ path: asGiven(path), error })),
  ];
  if (tests.length > 0) return tests;
  const message =
    `There are no syntax tests in ${resolve(folder)}. Their names start with syntax_test_, and files that Git ignores ` +
    "do not count. `scopediff generate` makes one from a sample.";
  return [{ path: folder, error: new InputError("no-tests", message) }];
}
