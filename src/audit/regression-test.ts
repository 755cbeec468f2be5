// A test for a reduced sample, which fails until the editor that it is written for reads the sample as the other does.
import { InputError } from "../core/errors";
import { otherSide, type BySide, type Finding, type Side } from "../core/finding";
import { countLines, type Lines } from "../core/lines";
import type { Position, Range } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import { ScopeStack } from "../core/scope-stack";
import { contrastingSelector } from "../syntax-test/claims";
import type { Tokenize } from "../syntax-test/draft";
import { generateDivergenceTest } from "../syntax-test/generate";
import { canBeAsserted, formatGrammarTest } from "../syntax-test/grammar-test";
import type { CommentTokens } from "../syntax-test/header";
import type { RegressionTest } from "./results";

interface ReadSample {
  readonly lines: Lines;
  readonly tokens: BySide<readonly LineTokens[]>;
  /** The grammar's scope, and the syntax's path. */
  readonly grammar: string;
  readonly syntax: string;
  readonly comment: CommentTokens;
  readonly tokenize: Tokenize;
}

/** Undefined if no assertion can tell the two readings apart. */
export function regressionTest(finding: Finding, side: Side, sample: ReadSample): RegressionTest | undefined {
  const range = symptomOf(finding, sample);
  const [wrong, right] = [stackAt(sample, side, range.start), stackAt(sample, otherSide(side), range.start)];
  const text = side === "vscode" ? grammarTest(sample, range, wrong, right) : syntaxTest(sample, range, wrong, right);
  return text === undefined ? undefined : { side, text };
}

/** For a runaway, the first token of its last line: a fix may well leave the text at its cause as it is. */
function symptomOf({ start, end }: Finding, { lines, tokens }: ReadSample): Range {
  const { line } = end;
  const text = lines[line] ?? "";
  const column = line === start.line ? start.column : Math.max(0, text.search(/\S/));
  const ends = [tokens.vscode, tokens.sublime].map((side) => tokenAt(side[line], column)?.end ?? text.length);
  return { start: { line, column }, end: { line, column: Math.max(column + 1, Math.min(end.column, ...ends)) } };
}

function stackAt({ tokens }: ReadSample, side: Side, { line, column }: Position): ScopeStack {
  return tokenAt(tokens[side][line], column)?.stack ?? ScopeStack.root();
}

/** That format compares whole names. So it forbids the wrong name where it can, which leaves the right one to the author. */
function grammarTest(
  sample: ReadSample,
  { start, end }: Range,
  wrong: ScopeStack,
  right: ScopeStack,
): string | undefined {
  const classOf = (name: string) => name.split(".", 2).join(".");
  const onlyIn = (stack: ScopeStack, other: ScopeStack) =>
    stack.names.slice(1).filter((name) => canBeAsserted(name) && !other.names.map(classOf).includes(classOf(name)));
  const isToken = (name: string) => !name.startsWith("meta.");
  const excluded = onlyIn(wrong, right).find(isToken);
  const required = onlyIn(right, wrong).findLast(isToken);
  const structure = onlyIn(wrong, right).at(-1);
  const claim = excluded
    ? { excluded: [excluded] }
    : required
      ? { scopes: [required] }
      : structure && { excluded: [structure] };
  if (!claim) return undefined;
  return formatGrammarTest({
    token: sample.comment.token.replaceAll(" ", ""),
    scope: sample.grammar,
    lines: sample.lines.slice(0, countLines(sample.lines)),
    assertions: [{ line: start.line, start: start.column, end: end.column, ...claim }],
  });
}

function syntaxTest(sample: ReadSample, range: Range, wrong: ScopeStack, right: ScopeStack): string | undefined {
  const selector = contrastingSelector(right, wrong.names, sample.comment);
  try {
    return generateDivergenceTest(sample, { ...range, vscode: right.names, selector }).text;
  } catch (error) {
    // Any line that is added to the sample changes how it is read.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
