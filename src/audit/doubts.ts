// Why a reduced sample may show no bug. Syntax tests hold broken code that they do not present as such, and they assert
// choices that a grammar is free to make otherwise.
import { isBareWord, isSilent, meaningAt } from "../compare/meaning";
import { SIDES, type BySide, type Finding } from "../core/finding";
import { splitLines, type Lines } from "../core/lines";
import type { LineTokens } from "../core/reading";
import { hasPrefix } from "../core/selector";
import { DOUBTING_WORDS } from "./corpus";
import type { Reduction } from "./reduce";
import { readsAlike, type TokensOf } from "./windows";

const ONE_TOKEN = /^\s*(?:\w+|[^\w\s]+)\s*$/;
const ANGLE_BRACKET = /^punctuation\.definition\.(?:tag|generic)\.(begin|end)\b/;

/**
 * Whether a sample shows how an editor recovers. Besides saying so, such a test starts a construct again on a later
 * line, having left it unfinished.
 */
export function testsRecovery({ sample, finding: { start, runaway } }: Reduction): boolean {
  const lines = splitLines(sample);
  const [word, ...later] = lines.slice(start.line).map((line) => /^\s*(\w+)/.exec(line)?.[1]);
  const startsAgain = runaway !== undefined && !runaway.isLiteral && word !== undefined && later.includes(word);
  return startsAgain || lines.some((line) => DOUBTING_WORDS.test(line));
}

/** Weaker signs, which valid code sometimes shows too. */
export function mayBeBroken({ sample, finding }: Reduction, tokenize: TokensOf): boolean {
  const { kind, start, runaway, vscode } = finding;
  const lines = splitLines(sample);
  const tokens = tokenize(lines);
  // An editor that objects to a test's code is more often right than not.
  if (vscode.some((scope) => hasPrefix(scope, "invalid")) || leavesOpen(tokens)) return true;
  // Tests list the operators and the keywords of a language one to a line.
  const first = lines[Math.min(start.line, runaway?.opened.line ?? Infinity)] ?? "";
  if (kind !== "lexical" && runaway?.side !== "sublime" && ONE_TOKEN.test(first)) return true;
  if (!runaway) return followsUnfinishedLine(lines, finding, tokenize);
  // Sublime looks ahead for the closing quote, and gives no scope to one that has none.
  const opener = meaningAt(tokens, runaway.opened);
  return runaway.side === "vscode" && runaway.isLiteral === true && !!opener && isSilent(opener);
}

/** Whether both readings may be right. */
export function mayBeTaste({ kind, start, suspect }: Finding, tokens: BySide<readonly LineTokens[]>): boolean {
  const [vscode, sublime] = SIDES.map((side) => meaningAt(tokens[side], start));
  if (!vscode || !sublime) return false;
  // Embedding a language, showing emphasis and knowing a library's names are features that a grammar may do without.
  if (sublime.languageFrame && sublime.language !== vscode.language && isSilent(vscode)) return true;
  if (kind === "category" && (vscode.styles !== sublime.styles || sublime.role === "builtin")) return true;
  // Text that the language ignores is often painted as a comment, with no sign that starts one.
  if (sublime.literal === "comment")
    return !tokens.sublime.flat().some(({ stack }) => stack.name.startsWith("punctuation.definition.comment"));
  return suspect !== "sublime" && kind !== "runaway" && (isSilent(sublime) || isBareWord(sublime));
}

/** Whether a tag or a list of type parameters has no end. The reducer closes other brackets itself. */
function leavesOpen(tokens: readonly LineTokens[]): boolean {
  const ends = tokens.flat().flatMap(({ stack }) => ANGLE_BRACKET.exec(stack.name)?.[1] ?? []);
  return ends.at(-1) === "begin";
}

/** A line that VS Code needs to go wrong, and that Sublime is done with, is most often one that Sublime gave up on. */
function followsUnfinishedLine(lines: Lines, { start: { line } }: Finding, tokenize: TokensOf): boolean {
  const tokens = tokenize(lines)[line];
  const isIdle = (text: string, index: number) =>
    text.trim() !== "" && readsAlike(tokenize(lines.toSpliced(index, 1))[line - 1], tokens, lines[line] ?? "");
  return lines.slice(0, line).some(isIdle);
}
