// vscode-tmgrammar-test's unit tests. They look like Sublime's, but differ in nearly every detail: assertion lines are
// not tokenized, scopes match by their whole names, columns are UTF-16 units, and `<-` counts its dashes.
import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { ReadingNote } from "../core/reading";
import type { ActualScopes, TestFailure, TestOutcome } from "./test-file";

/** A token as vscode-textmate gives it. The last of a line may cover the newline. */
export interface RawToken {
  readonly startIndex: number;
  readonly endIndex: number;
  readonly scopes: readonly string[];
}

export interface GrammarTest {
  /** The scope name of the grammar under test. */
  readonly scope: string;
  /** The lines that are tokenized: all but the header and the assertions. */
  readonly source: Lines;
  /** The line of the file that each of them stands on. */
  readonly fileLines: readonly number[];
  readonly assertions: readonly GrammarAssertion[];
  readonly notes: readonly ReadingNote[];
}

interface GrammarAssertion {
  readonly at: Position;
  /** An index into `source`. */
  readonly testedLine: number;
  readonly ranges: readonly { readonly start: number; readonly end: number }[];
  /** In the order in which the stack must have them. */
  readonly required: readonly string[];
  readonly excluded: readonly string[];
}

const HEADER = /^(\S+)\s+SYNTAX\s+TEST\s+"([^"]+)"(?:\s+"[^"]+")?\s*$/;
const MARKERS = /^(\s*)(?:(\^[\s^]*)|<(~*)(-+))/;

/** As the tool does it: a lone carriage return ends no line. */
export function splitTestLines(text: string): string[] {
  return text.split(/\r?\n/);
}

/** Sublime's headers name a file, and these name a scope. It is found in a header with other faults too. */
export function scopeInHeader(line: string): string | undefined {
  const name = /^\s*\S+\s+SYNTAX\s+TEST\s+"([^\s"/\\]+)"/.exec(line)?.[1];
  return name === undefined || /\.(?:sublime-|(?:hidden-)?tmLanguage)/i.test(name) ? undefined : name;
}

export function isGrammarTestHeader(line: string): boolean {
  return scopeInHeader(line) !== undefined;
}

/** Throws an `InputError` for a file that the tool would refuse. */
export function parseGrammarTest(lines: Lines): GrammarTest {
  const [, token, scope] = HEADER.exec(lines[0] ?? "") ?? [];
  if (token === undefined || scope === undefined) {
    throw new InputError(
      "bad-test-header",
      "A header that names a scope has nothing before its comment token, not even a byte-order mark, and no end " +
        'token. Write it like this: // SYNTAX TEST "source.demo" "an optional description"',
    );
  }
  const source: string[] = [];
  const fileLines: number[] = [];
  const assertions: GrammarAssertion[] = [];
  const notes: ReadingNote[] = [];
  for (const [line, text] of lines.entries()) {
    if (line === 0) continue;
    const markers = text.startsWith(token) ? MARKERS.exec(text.slice(token.length)) : null;
    if (!markers) {
      source.push(text);
      fileLines.push(line);
      continue;
    }
    const [whole, indentation = "", carets, tildes = "", dashes = ""] = markers;
    const at = { line, column: token.length + indentation.length };
    const claim = parseClaim(text.slice(token.length + whole.length));
    if (!claim && carets === undefined) {
      notes.push({ code: "ignored-assertion", message: `The assertion on line ${line + 1} is ignored. ${FORM}`, at });
    } else if (!claim || claim.required.length + claim.excluded.length === 0) {
      throw new BadAssertionError(line);
    } else {
      const ranges =
        carets === undefined
          ? [{ start: tildes.length, end: tildes.length + dashes.length }]
          : [...carets.matchAll(/\^+/g)].map(({ index, 0: run }) => ({
              start: at.column + index,
              end: at.column + index + run.length,
            }));
      assertions.push({ at, testedLine: source.length - 1, ranges, ...claim });
    }
  }
  return { scope, source, fileLines, assertions: placeLeading(assertions, source), notes };
}

const FORM =
  'Its marker must be followed by scope names, made of letters, digits, "_", "-" and ".", with at most one " - " ' +
  "before those that must be absent.";

export class BadAssertionError extends InputError {
  constructor(readonly line: number) {
    super("bad-assertion", `The assertion on line ${line + 1} cannot be read. ${FORM}`);
  }
}

function parseClaim(text: string): Pick<GrammarAssertion, "required" | "excluded"> | undefined {
  const words: string[] = text.match(/\w[\w.-]*|\S/g) ?? [];
  const minus = words.includes("-") ? words.indexOf("-") : words.length;
  const [required, excluded] = [words.slice(0, minus), words.slice(minus + 1)];
  return [...required, ...excluded].every((word) => /^\w/.test(word)) ? { required, excluded } : undefined;
}

/** Assertions right below the header test the first line of source, unless that has assertions of its own. */
function placeLeading(assertions: readonly GrammarAssertion[], source: Lines): GrammarAssertion[] {
  return source.length === 0 || assertions.some(({ testedLine }) => testedLine === 0)
    ? assertions.filter(({ testedLine }) => testedLine >= 0)
    : assertions.map((assertion) => ({ ...assertion, testedLine: Math.max(assertion.testedLine, 0) }));
}

/** @param tokens Those of `test.source`. */
export function checkGrammarTest(test: GrammarTest, tokens: readonly (readonly RawToken[])[]): TestOutcome {
  const failures = test.assertions.flatMap((assertion): TestFailure[] => {
    const { at, testedLine, required, excluded } = assertion;
    const actual = failingRuns(assertion, tokens[testedLine] ?? []);
    const [first] = actual;
    if (!first) return [];
    const line = test.fileLines[testedLine] ?? 0;
    return [
      {
        check: "scope",
        range: { start: { line, column: first.start }, end: { line, column: actual.at(-1)?.end ?? first.end } },
        assertion: at,
        expected: formatClaim(required, excluded),
        actual,
        message: describeMismatch(assertion, first.scopes),
      },
    ];
  });
  return { assertions: test.assertions.length, failures, notes: test.notes };
}

/** Markers may reach past the end of the line, as long as each run of them touches a token. */
function failingRuns(assertion: GrammarAssertion, tokens: readonly RawToken[]): ActualScopes[] {
  const { ranges, required, excluded } = assertion;
  return ranges.flatMap(({ start, end }) => {
    const runs = tokens
      .filter(({ startIndex, endIndex }) => startIndex < end && start < endIndex)
      .map(({ startIndex, endIndex, scopes }) => ({
        start: Math.max(start, startIndex),
        end: Math.min(end, endIndex),
        scopes,
      }));
    return (runs.length > 0 ? runs : [{ start, end, scopes: [] }]).filter(
      ({ scopes }) => firstMissing(required, scopes) !== undefined || excluded.some((name) => scopes.includes(name)),
    );
  });
}

function firstMissing(required: readonly string[], scopes: readonly string[]): string | undefined {
  let next = 0;
  return required.find((name) => (next = scopes.indexOf(name, next) + 1) === 0);
}

function describeMismatch({ required, excluded }: GrammarAssertion, scopes: readonly string[]): string {
  if (scopes.length === 0) return "the markers are past the end of the line";
  const missing = firstMissing(required, scopes);
  if (missing === undefined) return `${excluded.find((name) => scopes.includes(name)) ?? ""} must be absent`;
  if (scopes.includes(missing)) return `${missing} is out of order`;
  const isPrefix = scopes.some((name) => name.startsWith(`${missing}.`));
  return `${missing} is missing${isPrefix ? " (only a scope's whole name matches)" : ""}`;
}

export interface GrammarTestDraft {
  /** Any text without spaces will do, since the lines that it marks are not tokenized. */
  readonly token: string;
  readonly scope: string;
  readonly description?: string;
  readonly lines: Lines;
  /** Each needs at least one name, and each name must pass `canBeAsserted`. */
  readonly assertions: readonly {
    readonly line: number;
    readonly start: number;
    readonly end: number;
    readonly scopes?: readonly string[];
    readonly excluded?: readonly string[];
  }[];
}

/** The format has no way to write a name such as `source.c++`. */
export function canBeAsserted(scope: string): boolean {
  return /^\w[\w.-]*$/.test(scope);
}

export function formatGrammarTest({ token: wanted, scope, description, lines, assertions }: GrammarTestDraft): string {
  let token = wanted;
  // A line of the sample must not be taken for an assertion.
  while (lines.some((line) => line.startsWith(token) && MARKERS.test(line.slice(token.length)))) token += "!";
  const markers = (start: number, end: number) =>
    start < token.length
      ? `${token} ${"<".padEnd(start + 1, "~").padEnd(end + 1, "-")}`
      : token.padEnd(start).padEnd(end, "^");
  const title = description ? ` "${description.replaceAll('"', "'").replace(/\s+/g, " ")}"` : "";
  const body = lines.flatMap((text, index) => [
    text,
    ...assertions
      .filter(({ line }) => line === index)
      .map(({ start, end, scopes, excluded }) => `${markers(start, end)} ${formatClaim(scopes, excluded)}`),
  ]);
  return `${[`${token} SYNTAX TEST "${scope}"${title}`, ...body].join("\n")}\n`;
}

function formatClaim(required: readonly string[] = [], excluded: readonly string[] = []): string {
  return [...required, ...(excluded.length > 0 ? ["-", ...excluded] : [])].join(" ");
}
