import { basename, resolve } from "node:path";
import { InputError } from "../core/errors";
import { splitLines, type Lines } from "../core/lines";
import { INLINE_SYNTAX, longLineNotes, type ResourcePath } from "../core/reading";
import type { ReferenceId } from "../core/results";
import { checkScopes } from "../syntax-test/check-scopes";
import { reportFailure, type FailureReport, type TestFileReport } from "../syntax-test/report";
import { headerOf, parseTestFile, type TestFile } from "../syntax-test/test-file";
import { UNTOKENIZED_LENGTH } from "../textmate/line-tokenizer";
import { syntaxNamedBy } from "./choose";
import type { WorkerContext } from "./context";
import { rulesReachedInGrammar, rulesReachedInSyntax, type RulesReached } from "./coverage";
import { Document } from "./document";
import { passedOverNotes } from "./passed-over";

// What a worker does to run syntax tests.

export type TestSide = "sublime" | "vscode" | "both";

/** What to test, in place of what a file's header and name say. */
export interface TestOverrides {
  readonly language?: string;
  /** A scope, a name or a path. */
  readonly syntax?: string;
  /** The text of a `.sublime-syntax` that is in no file. */
  readonly inlineSyntax?: string;
}

interface TestInput extends TestOverrides {
  readonly path: string;
  readonly text: string;
  readonly side: TestSide;
  readonly reference: ReferenceId;
  readonly coverage?: boolean;
}

/** The status is for the caller to settle. With a `reason`, VS Code was asked and could not answer. */
export interface TestRun extends Omit<TestFileReport, "path" | "status"> {
  /** With `coverage`, one entry for each editor that was asked. */
  readonly reached?: readonly RulesReached[];
}

export async function runTest(context: WorkerContext, input: TestInput): Promise<TestRun> {
  const lines = splitLines(input.text);
  if (input.side === "vscode") return runInVsCode(context, parseTestFile(lines), input);
  const sublime = await runInSublime(context, lines, input);
  if (input.side === "sublime") return sublime;
  const file = parseTestFile(lines);
  if (!file.assertions.some(({ kind }) => kind === "scope")) return sublime;
  try {
    const { failures, vscode, notes = [], reached = [] } = await runInVsCode(context, file, input);
    const judged = withVerdicts(sublime.failures, failures);
    return {
      ...sublime,
      failures: judged,
      vscode,
      notes: [...(sublime.notes ?? []), ...notes],
      reached: [...(sublime.reached ?? []), ...reached],
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...sublime, code: error.code, reason: error.message };
  }
}

/** The syntax that each header names, and its file if it has one. Undefined where there is no such syntax. */
export async function syntaxesOfTests(
  context: WorkerContext,
  tests: readonly { readonly path: string; readonly syntax: string }[],
): Promise<({ resource: ResourcePath; file?: string } | undefined)[]> {
  const { packages } = await context.sublime();
  return tests.map(({ path, syntax }) => {
    const resource = packages.find(syntaxNamedBy(syntax, path, packages));
    return resource === undefined ? undefined : { resource, file: packages.pathOf(resource) };
  });
}

/** Those of the files that are in none of the packages in use. */
export async function filesOutsidePackages(context: WorkerContext, files: readonly string[]): Promise<string[]> {
  const { packages } = await context.sublime();
  return files.filter((file) => !packages.has(packages.resourceOf(file) ?? ""));
}

async function runInSublime(context: WorkerContext, lines: Lines, input: TestInput): Promise<TestRun> {
  const header = headerOf(lines);
  const { path, inlineSyntax } = input;
  const overlays = inlineSyntax === undefined ? undefined : new Map([[INLINE_SYNTAX, inlineSyntax]]);
  const extras = { syntaxFile: input.syntax, overlays };
  const side = await context.sublime(extras);
  const { packages, reference } = side;
  const syntax = packages.resolve(
    overlays ? INLINE_SYNTAX : (input.syntax ?? syntaxNamedBy(header.syntax, path, packages)),
  );
  const request = { lines, syntax, fileName: basename(path) };
  const { assertions, failures, notes, ...sublime } = await reference(input.reference).runSyntaxTest(request);
  return {
    assertions,
    failures: failures.map((failure) => reportFailure(failure, lines, "sublime")),
    sublime,
    notes: [...(notes ?? []), ...longLineNotes(lines)].map(({ message }) => message),
    reached: input.coverage ? [rulesReachedInSyntax(side, { root: syntax, extras }, lines)] : undefined,
  };
}

async function runInVsCode(context: WorkerContext, file: TestFile, input: TestInput): Promise<TestRun> {
  const { lines } = file;
  const language = input.language ?? (await grammarWithSameScope(context, file, input));
  const setup = { path: resolve(input.path), language, syntax: input.syntax, reference: input.reference };
  const document = new Document(context, [...lines], setup);
  const { tokens, notes, provenance } = await document.vscode();
  const passedOver = passedOverNotes("vscode", await document.choices.losers("vscode"));
  const { assertions, failures } = checkScopes(file, tokens);
  if (assertions === 0) {
    const message = "There is nothing here for VS Code to check: it has no symbols, reindenting or scopes on newlines.";
    throw new InputError("nothing-to-check", message);
  }
  return {
    assertions,
    failures: failures.map((failure) => reportFailure(failure, lines, "vscode")),
    vscode: provenance,
    notes: [
      ...[...passedOver, ...notes, ...longLineNotes(lines, UNTOKENIZED_LENGTH - 1)].map(({ message }) => message),
      ...(failures.length > 0 ? [noteOnNames(provenance.language)] : []),
    ],
    reached: input.coverage ? [rulesReachedInGrammar((await document.choices.grammar()).grammar, [lines])] : undefined,
  };
}

function noteOnNames(language: string): string {
  return (
    "Sublime's tests assert Sublime's scope names, so VS Code's grammar also fails wherever it only names things " +
    `otherwise. \`scopediff audit --language ${language}\` sets names aside and lists the real disagreements.`
  );
}

/** A grammar with the syntax's own scope is the one to test, whatever the file is called: `a.jinja.html` is not HTML. */
async function grammarWithSameScope(
  context: WorkerContext,
  { header }: TestFile,
  input: TestInput,
): Promise<string | undefined> {
  const { packages } = await context.sublime({ syntaxFile: input.syntax });
  const resource = packages.find(input.syntax ?? syntaxNamedBy(header.syntax, input.path, packages));
  const scope = packages.syntaxes.find((entry) => entry.resource === resource)?.scope;
  const same = (await context.vscode()).catalog.grammars.findLast(({ scopeName }) => scopeName === scope);
  return same?.language ?? (same?.authored ? same.scopeName : undefined);
}

/** Joins the failures of the two editors by their assertion lines, in the order of the file. */
function withVerdicts(sublime: readonly FailureReport[], vscode: readonly FailureReport[]): FailureReport[] {
  const inVsCodeAlone = new Map(vscode.map((failure) => [failure.assertion?.line, failure]));
  const judged = sublime.map((failure): FailureReport => {
    // VS Code is not asked about symbols or indentation.
    if (failure.check !== "scope") return failure;
    const same = inVsCodeAlone.get(failure.assertion?.line);
    inVsCodeAlone.delete(failure.assertion?.line);
    return same ? { ...failure, verdict: "both", vscodeRuns: same.runs } : { ...failure, verdict: "sublime-only" };
  });
  for (const failure of inVsCodeAlone.values()) judged.push({ ...failure, verdict: "vscode-only" });
  return judged.sort((a, b) => (a.assertion?.line ?? a.line) - (b.assertion?.line ?? b.line));
}
