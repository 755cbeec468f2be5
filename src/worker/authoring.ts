// What a worker does for someone who is writing a syntax or a syntax test.
import { remember } from "../core/cache";
import type { Completion } from "../core/completion";
import { InputError } from "../core/errors";
import type { Side } from "../core/finding";
import type { Lines } from "../core/lines";
import { LineIndex, type Position, type Range } from "../core/position";
import { tokenAt, type Explanation, type LiveReading, type RuleLocation } from "../core/reading";
import { readTextFile } from "../files/text";
import { completionsAt } from "../lint/completion";
import { describeAt, type Description } from "../lint/describe";
import { syntaxRangeOf, type SyntaxRange } from "../lint/problem";
import { checkRename, usageAt } from "../lint/references";
import { assertionAt, testedRange } from "../syntax-test/assertions";
import { checkScopes } from "../syntax-test/check-scopes";
import { assertionCompletions } from "../syntax-test/complete-assertion";
import { parseGrammarTest, splitTestLines } from "../syntax-test/grammar-test";
import { tryParseTestHeader } from "../syntax-test/header";
import type { FailureReport } from "../syntax-test/report";
import type { WorkerContext } from "./context";
import { Document, type DocumentInput, type DocumentUpdate } from "./document";
import { loadGrammar } from "./grammar-tests";
import { openSyntax, type AuthoredFile } from "./lint";

interface AtPosition {
  readonly position: Position;
}

interface Failures {
  readonly failures: readonly FailureReport[];
}

/** A context, a variable or a branch point, wherever it is named. */
export interface NameUsage {
  readonly name: string;
  readonly origin: SyntaxRange;
  readonly occurrences: readonly (SyntaxRange & { readonly isDefinition: boolean })[];
}

/** What Sublime makes of the text that an assertion tests: at the first column that fails, or else at the first. */
export interface AssertionReading {
  readonly holds: boolean;
  readonly tested: Range;
  readonly scopes: readonly string[];
  readonly explanation: Explanation;
}

export async function completeSyntax(context: WorkerContext, input: AuthoredFile & AtPosition): Promise<Completion[]> {
  const { linter, resource, packages } = await openSyntax(context, input);
  return completionsAt(
    { resource, text: input.text ?? packages.read(resource) ?? "" },
    input.position,
    linter.syntaxes,
  );
}

export async function describeName(
  context: WorkerContext,
  input: AuthoredFile & AtPosition,
): Promise<(Description<SyntaxRange> & { readonly syntax: string }) | undefined> {
  const { linter, resource, pathOf } = await openSyntax(context, input);
  const description = describeAt(linter.syntaxes.get(resource), input.position, linter.syntaxes);
  if (!description) return undefined;
  const parts = description.parts.map((part) => ({ ...part, place: part.place && syntaxRangeOf(part.place, pathOf) }));
  return { ...description, parts, syntax: resource };
}

/** With `rename`, it throws an `InputError` unless that is safe. */
export async function findUsage(
  context: WorkerContext,
  input: AuthoredFile & AtPosition & { readonly rename?: { readonly to?: string } },
): Promise<NameUsage | undefined> {
  const { linter, resource, pathOf } = await openSyntax(context, input);
  const { syntaxes } = linter;
  const syntax = syntaxes.get(resource);
  const usage = usageAt(syntax, new LineIndex(syntax.file.text).offsetAt(input.position), syntaxes);
  if (input.rename) {
    if (usage) checkRename(usage, syntaxes, input.rename.to);
    else throw new InputError("cannot-rename", "Only a context, a variable or a branch point can be renamed.");
  }
  return (
    usage && {
      name: usage.name,
      origin: syntaxRangeOf(usage.origin, pathOf),
      occurrences: usage.occurrences.map((each) => ({
        ...syntaxRangeOf(each, pathOf),
        isDefinition: each.isDefinition,
      })),
    }
  );
}

export async function completeAssertion(
  context: WorkerContext,
  request: DocumentUpdate & AtPosition,
): Promise<Completion[]> {
  const document = Document.updated(context, request);
  const { lines } = document;
  const comment = tryParseTestHeader(lines[0] ?? "");
  if (!comment) return [];
  return assertionCompletions({ lines, tokens: (await document.sublime()).tokens, comment }, request.position);
}

/** Undefined unless the line is an assertion of scopes. */
export async function readAssertion(
  context: WorkerContext,
  request: DocumentUpdate & { readonly line: number },
): Promise<AssertionReading | undefined> {
  const document = Document.updated(context, request);
  const { lines } = document;
  const textOf = (line: number) => lines[line] ?? "";
  const header = tryParseTestHeader(textOf(0));
  const assertion = header && assertionAt(textOf, header, request.line);
  if (assertion?.kind !== "scope") return undefined;
  const { tokens } = await document.sublime();
  const [failure] = checkScopes({ lines, assertions: [assertion] }, tokens).failures;
  const tested = testedRange(textOf, assertion);
  const at = failure ? wrapped(lines, failure.range.start) : tested.start;
  const explanation = await explain(document, "sublime", at);
  const scopes = tokenAt(tokens[at.line], at.column)?.stack.names ?? [];
  return { holds: !failure, tested: { start: at, end: tested.end }, scopes, explanation };
}

/** The rules behind a test's failures, each in the editor that fails it. */
export async function explainFailures(context: WorkerContext, input: DocumentInput & Failures): Promise<Explanation[]> {
  const document = Document.read(context, input);
  const explanations: Explanation[] = [];
  for (const { side, line, column } of input.failures) {
    explanations.push(await explain(document, side, wrapped(document.lines, { line: line - 1, column: column - 1 })));
  }
  return explanations;
}

/** The same for vscode-tmgrammar-test, which loads fewer grammars, and reads a unit test without its assertions. */
export async function explainGrammarFailures(
  context: WorkerContext,
  { name, text, scope, failures }: Omit<DocumentInput, "setup"> & Failures & { readonly scope: string },
): Promise<Explanation[]> {
  const lines = splitTestLines(text ?? readTextFile(name).text);
  const { grammar } = await loadGrammar(context, name, scope);
  const unit = failures.some(({ check }) => check === "scope") ? parseGrammarTest(lines) : undefined;
  const readings = new Map<Lines, LiveReading>();
  return failures.map(({ check, line, column }) => {
    const [read, at] = unit && check === "scope" ? [unit.source, unit.fileLines.indexOf(line - 1)] : [lines, line - 1];
    const reading = remember(readings, read, () => grammar.tokenize(read));
    return withFiles(reading.explain({ line: at, column: column - 1 }), (source) => source);
  });
}

/** An assertion's columns past the newline run on into the following lines. */
function wrapped(lines: Lines, { line, column }: Position): Position {
  for (let text = lines[line]; text !== undefined && column > text.length; text = lines[++line]) {
    column -= text.length + 1;
  }
  return { line, column };
}

async function explain(document: Document, side: Side, position: Position): Promise<Explanation> {
  const [explanation = { contexts: [] }] = await (await document[side]()).explain([position]);
  return withFiles(explanation, await document.fileFinder(side));
}

function withFiles({ rule, contexts }: Explanation, fileOf: (source: string) => string | undefined): Explanation {
  const linked = <Rule extends RuleLocation>(place: Rule) => ({ ...place, file: fileOf(place.source) });
  return { rule: rule && linked(rule), contexts: contexts.map(linked) };
}
