import { resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../core/errors";
import { ifReadable } from "../files/file-error";
import { realPath } from "../files/paths";
import { isTestFile } from "../packages/file-kinds";
import { tryParseTestHeader, type TestHeader } from "../syntax-test/header";
import type { TestFileReport, TestReport } from "../syntax-test/report";
import type { TestOverrides, TestRun, TestSide } from "../worker/tests";
import { findFiles, maySkip, runBatch, type BatchItem } from "./batch";
import type { Service } from "./service";

export interface TestOptions extends TestOverrides {
  /** `sublime` unless given. */
  readonly side?: TestSide;
  readonly signal?: AbortSignal;
  /** Called as each file is finished, in no fixed order. */
  readonly onFile?: (file: TestFileReport, done: number, total: number, test: TestSource) => void;
}

/** Among the tests of a folder, these are normal when VS Code is asked. For a file that was named they are errors. */
const INAPPLICABLE = ["no-grammar", "nothing-to-check"];

/** Runs tests on the service's workers. A file that cannot be run becomes a result that says why. */
export async function runTests(
  service: Service,
  tests: readonly TestSource[],
  options: TestOptions = {},
): Promise<TestReport> {
  const { side = "sublime", language, syntax, inlineSyntax, signal, onFile } = options;
  const reference = side === "vscode" ? "embedded" : await service.reference();
  const nextTurn = turns(signal);

  const run = async (test: TestSource): Promise<TestFileReport> => {
    const { path, text: given } = test;
    await nextTurn();
    const { text, note } = given === undefined ? service.sources.readText(path) : { text: given, note: undefined };
    // The syntaxes of one package inherit from and include each other, so one worker should compile them.
    const affinity = headerOfText(text)?.syntax.split("/", 2).join("/");
    const input = { path, text, side, reference, language, syntax, inlineSyntax };
    const result = await service.workers.run("runTest", input, { subject: path, affinity, bytes: text.length, signal });
    const notes = [...(note === undefined ? [] : [note]), ...(result.notes ?? [])];
    return { path, status: statusOf(result, test), ...result, notes: notes.length > 0 ? notes : undefined };
  };

  const files = await runBatch<TestSource, TestFileReport>(tests, {
    run,
    notRun: ({ path }, why) => ({ path, ...why, assertions: 0, failures: [] }),
    inapplicable: INAPPLICABLE,
    onDone: onFile,
    signal,
  });
  return { version: 1, files };
}

/** The tests whose header names a syntax, which is given as a file or as a `Packages/` path. */
export async function testsOfSyntax<Test extends TestSource>(
  service: Service,
  syntax: string,
  tests: readonly Test[],
): Promise<Test[]> {
  const nextTurn = turns();
  const headers = await Promise.all(
    tests.map((test) => nextTurn().then(() => ({ path: test.path, syntax: syntaxInHeader(service, test) ?? "" }))),
  );
  const named = await service.workers.run("syntaxesOfTests", headers);
  const file = realPath(resolve(syntax));
  return tests.filter((_, index) => {
    const found = named[index];
    return found?.resource === syntax || (found?.file !== undefined && realPath(found.file) === file);
  });
}

/** Undefined for a test that cannot be read or has no header: running it says which. */
export function syntaxInHeader(service: Service, { path, text }: TestSource): string | undefined {
  return headerOfText(text ?? ifReadable(() => service.sources.readText(path).text) ?? "")?.syntax;
}

/** Gives each caller its own turn of the event loop: reading hundreds of files in one would stall an editor. */
function turns(signal?: AbortSignal): () => Promise<void> {
  let last = Promise.resolve();
  return () => (last = last.then(() => setImmediate(undefined, { signal })));
}

function statusOf({ code, failures }: TestRun, test: TestSource): TestFileReport["status"] {
  if (code !== undefined && !maySkip(test, code, INAPPLICABLE)) return "error";
  if (failures.length > 0) return "failed";
  return code === undefined ? "passed" : "skipped";
}

export interface TestSource extends BatchItem {
  /** Names the test in the report. It is read from the disk, or from the service's overlay, unless there is `text`. */
  readonly path: string;
  readonly text?: string;
}

/** The files named, whatever they are called, and the `syntax_test_*` files in the folders named. */
export async function findTests(paths: readonly string[], signal?: AbortSignal): Promise<TestSource[]> {
  const files = await findFiles(paths, { isWanted: isTestFile, whenEmpty, signal });
  return files.map(({ name, found, error }) => ({ path: name, found, error }));
}

/** The header of a test's text, without splitting all of it into lines. */
export function headerOfText(text: string): TestHeader | undefined {
  return tryParseTestHeader(/^[^\r\n]*/.exec(text)?.[0] ?? "");
}

function whenEmpty(folder: string): InputError {
  const message =
    `There are no syntax tests in ${folder}. Their names start with syntax_test_, and files that Git ignores ` +
    "do not count. `scopediff generate` makes one from a sample.";
  return new InputError("no-tests", message);
}
