// Why a reduced sample may show no bug. Syntax tests hold broken code that they do not present as such, and they assert
// choices that a grammar is free to make otherwise.
import {
  isBareWord,
  isInvalidScope,
  isSilent,
  meaningAt,
  meaningOf,
  ownLiteral,
  type Meaning,
} from "../compare/meaning";
import type { Literal, Role } from "../compare/vocabulary";
import { SIDES, type BySide, type Finding } from "../core/finding";
import { splitLines, type Lines } from "../core/lines";
import type { LineTokens } from "../core/reading";
import { DOUBTING_WORDS } from "./corpus";
import type { Reduction } from "./reduce";
import { readsAlike, type TokensOf } from "./windows";

/** The roles that a language's syntax gives a token, whatever has been declared. */
const STRUCTURAL: readonly Role[] = ["keyword", "class", "operator", "comparison"];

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
  if (vscode.some(isInvalidScope) || leavesOpen(tokens)) return true;
  // Tests list the operators and the keywords of a language one to a line.
  const first = lines[Math.min(start.line, runaway?.opened.line ?? Infinity)] ?? "";
  if (kind !== "lexical" && runaway?.side !== "sublime" && ONE_TOKEN.test(first)) return true;
  if (!runaway) return followsUnfinishedLine(lines, finding, tokenize);
  // Sublime looks ahead for the closing quote, and gives no scope to one that has none.
  const opener = meaningAt(tokens, runaway.opened);
  return runaway.side === "vscode" && runaway.isLiteral === true && !!opener && isSilent(opener);
}

/**
 * Whether both readings may be right.
 * @param isEvident Whether the text round the finding shows who is wrong.
 */
export function mayBeTaste(finding: Finding, tokens: BySide<readonly LineTokens[]>, isEvident: boolean): boolean {
  const { kind, start, suspect } = finding;
  const [vscode, sublime] = SIDES.map((side) => meaningAt(tokens[side], start));
  if (!vscode || !sublime) return false;
  // Embedding a language, showing emphasis and knowing a library's names are features that a grammar may do without.
  if (sublime.languageFrame && sublime.language !== vscode.language && isSilent(vscode)) return true;
  if (kind === "category" && (vscode.styles !== sublime.styles || sublime.role === "builtin")) return true;
  // What a name stands for is more than a grammar can know.
  const isStructural = [vscode, sublime].some(({ role }) => STRUCTURAL.includes(role));
  if (kind === "category" && !isEvident && !isStructural) return true;
  // Text that the language ignores is often painted as a comment, with no sign that starts one.
  if (sublime.literal === "comment") return !isEvident && !hasDelimited(tokens.sublime, "comment");
  if (finding.runaway) return finding.runaway.side === "sublime" && paintsAsComment(tokens.sublime);
  // Grammars borrow the colour of strings for labels and for a command's arguments.
  const isBorrowed = isBareWord(vscode) || (ownLiteral(vscode) === "string" && !hasDelimited(tokens.vscode, "string"));
  if (isBorrowed && !sublime.literal && sublime.role !== "keyword") return true;
  return suspect !== "sublime" && (isSilent(sublime) || isBareWord(sublime));
}

function paintsAsComment(tokens: readonly LineTokens[]): boolean {
  return meaningsIn(tokens).some(({ literal }) => literal === "comment") && !hasDelimited(tokens, "comment");
}

function hasDelimited(tokens: readonly LineTokens[], wanted: Literal): boolean {
  return meaningsIn(tokens).some(({ literal, delimiter }) => literal === wanted && delimiter !== undefined);
}

function meaningsIn(tokens: readonly LineTokens[]): Meaning[] {
  return tokens.flat().map(({ stack }) => meaningOf(stack));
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
