import { existsSync, readFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../core/errors";
import type { ReferenceId } from "../core/results";
import { writeFileAtomically } from "../files/atomic-write";
import { fileError, ifReadable } from "../files/file-error";
import { realPath } from "../files/paths";
import { isTestFile } from "../packages/file-kinds";
import { isGrammarTestHeader, scopeInHeader, splitTestLines } from "../syntax-test/grammar-test";
import { mentionsTestHeader, tryParseTestHeader, type TestHeader } from "../syntax-test/header";
import type { TestFileReport, TestReport } from "../syntax-test/report";
import { parseSnapshot, rootScopeOf, SNAPSHOT_SUFFIX } from "../syntax-test/snapshot";
import type { RulesReached } from "../worker/coverage";
import type { TestOverrides, TestRun, TestSide } from "../worker/tests";
import { checkNamedConfig, inTurns, maySkip, runBatch } from "./batch";
import { firstLineOf, hasGrammarTestHeader, hasSnapshot, type TestSource } from "./find-tests";
import type { Service } from "./service";

export { findTests, type TestSource } from "./find-tests";

export interface TestOptions extends TestOverrides {
  /** `sublime` unless given. Tests of vscode-tmgrammar-test always ask VS Code alone. */
  readonly side?: TestSide;
  /** Writes snapshots in place of checking them, and takes one of each file that has no header. */
  readonly updateSnapshots?: boolean;
  /** Counts how often the tests use each rule. */
  readonly coverage?: boolean;
  readonly signal?: AbortSignal;
  /** Called as each file is finished, in no fixed order. */
  readonly onFile?: (file: TestFileReport, done: number, total: number, test: TestSource) => void;
}

/** Among the tests of a folder, these are normal when VS Code is asked. For a file that was named they are errors. */
const INAPPLICABLE = ["no-grammar", "nothing-to-check", "no-snapshot"];

/** Runs tests on the service's workers. A file that cannot be run becomes a result that says why. */
export async function runTests(
  service: Service,
  tests: readonly TestSource[],
  options: TestOptions = {},
): Promise<TestReport> {
  const { side = "sublime", language, syntax, inlineSyntax, coverage, signal, onFile } = options;
  await checkNamedConfig(service);
  const nextTurn = turns(signal);
  const reached: RulesReached[] = [];
  let reference: Promise<ReferenceId> | undefined;

  const runSublimeTest = async (path: string, text: string): Promise<TestRun> => {
    reference ??= side === "vscode" ? Promise.resolve("embedded") : service.reference();
    // The syntaxes of one package inherit from and include each other, so one worker should compile them.
    const affinity = headerOfText(text)?.syntax.split("/", 2).join("/");
    const input = { path, text, side, reference: await reference, language, syntax, inlineSyntax, coverage };
    return service.workers.run("runTest", input, { subject: path, affinity, bytes: text.length, signal });
  };

  const run = async (test: TestSource): Promise<TestFileReport> => {
    const { path, text: given } = test;
    await nextTurn();
    const { text, note } = given === undefined ? service.sources.readText(path) : { text: given, note: undefined };
    const { reached: rules = [], ...result } = isGrammarTest(test, text, options)
      ? await runGrammarTest(service, test, options)
      : await runSublimeTest(path, text);
    reached.push(...rules);
    const notes = [...(note === undefined || result.dialect ? [] : [note]), ...(result.notes ?? [])];
    return { path, status: statusOf(result, test), ...result, notes: notes.length > 0 ? notes : undefined };
  };

  const files = await runBatch<TestSource, TestFileReport>(tests, {
    run,
    notRun: ({ path, dialect }, why) => {
      // Without its grammar, a test that is for nothing else has not been run at all.
      const hasFailedToRun = dialect && why.code === "no-grammar" && (hasSnapshot(path) || hasGrammarTestHeader(path));
      return { path, ...why, ...(hasFailedToRun && { status: "error" }), assertions: 0, failures: [], dialect };
    },
    inapplicable: INAPPLICABLE,
    onDone: onFile,
    signal,
  });
  if (!coverage) return { version: 1, files };
  return { version: 1, files, coverage: await service.workers.run("measureCoverage", reached, { signal }) };
}

function isGrammarTest({ path, dialect }: TestSource, text: string, { updateSnapshots }: TestOptions): boolean {
  const firstLine = firstLineOf(text);
  if (isGrammarTestHeader(firstLine) || hasSnapshot(path)) return true;
  return !mentionsTestHeader(firstLine) && !isTestFile(path) && (dialect !== undefined || updateSnapshots === true);
}

async function runGrammarTest(service: Service, test: TestSource, options: TestOptions): Promise<TestRun> {
  const { path, found } = test;
  const { language, coverage, updateSnapshots: update, signal } = options;
  const snapshotPath = path + SNAPSHOT_SUFFIX;
  const text = test.text ?? readAsUtf8(service, path);
  const snapshot = hasSnapshot(path) ? readAsUtf8(service, snapshotPath) : undefined;
  const input = { path, text, snapshot, update, found, language, coverage };
  const placement = { subject: path, affinity: extname(path), bytes: text.length, signal };
  const { newSnapshot, ...run } = await service.workers.run("runGrammarTest", input, placement);

  const updated = newSnapshot !== undefined && newSnapshot !== snapshot;
  if (updated) {
    if (snapshot === undefined && existsSync(snapshotPath)) {
      const message = `${snapshotPath} is not a snapshot of vscode-tmgrammar-test. Move it away to take one.`;
      throw new InputError("not-a-snapshot", message);
    }
    writeFileAtomically(snapshotPath, newSnapshot);
  }
  return (snapshot ?? newSnapshot) === undefined ? run : { ...run, snapshot: { path: snapshotPath, updated } };
}

/** As the tool reads a file: a byte-order mark stays in the text, and no other encoding is tried. */
function readAsUtf8({ sources }: Service, path: string): string {
  try {
    return sources.overlayOf(path) ?? readFileSync(path, "utf8");
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

/** The tests of a syntax, which is given as a file or as a `Packages/` path, or of a grammar's file. */
export async function testsOfSyntax<Test extends TestSource>(
  service: Service,
  syntax: string,
  tests: readonly Test[],
): Promise<Test[]> {
  const headers = [];
  const scopes = [];
  for await (const test of inTurns(tests)) {
    headers.push({ path: test.path, syntax: syntaxInHeader(service, test) ?? "" });
    scopes.push(scopeUnderTest(service, test));
  }
  const named = await service.workers.run("syntaxesOfTests", headers);
  const ofGrammar = scopes.some(Boolean) ? await service.workers.run("scopesOfGrammarFile", resolve(syntax)) : [];
  const isOfGrammar = scopes.map((scope) => scope !== undefined && ofGrammar.includes(scope));
  const file = realPath(resolve(syntax));
  return tests.filter((_, index) => {
    const found = named[index];
    return (
      isOfGrammar[index] || found?.resource === syntax || (found?.file !== undefined && realPath(found.file) === file)
    );
  });
}

/** The grammar that a test of vscode-tmgrammar-test names in its header or its snapshot. */
function scopeUnderTest(service: Service, { path, text }: TestSource): string | undefined {
  const read = (file: string) => ifReadable(() => readAsUtf8(service, file)) ?? "";
  if (hasSnapshot(path)) return rootScopeOf(parseSnapshot(splitTestLines(read(path + SNAPSHOT_SUFFIX))));
  return scopeInHeader(firstLineOf(text ?? read(path)));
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

/** The header of a test's text, without splitting all of it into lines. */
function headerOfText(text: string): TestHeader | undefined {
  return tryParseTestHeader(firstLineOf(text));
}
