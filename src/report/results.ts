// What `compare` and `scopes` find. Plain data with 0-based positions, so that it can cross threads.
import type { Divergence, Side } from "../compare/divergence";
import type { Provenance } from "../reference/reference";
import { countLines, type Lines } from "../scopes/lines";
import type { Position } from "../scopes/position";
import type { Explanation, ReadingNote } from "../scopes/reading";
import { ScopeStack } from "../scopes/scope-stack";
import type { LineTokens } from "../scopes/token";
import type { Theme, TokenStyle } from "../theme/theme";
import type { Highlighting } from "./html/page-data";

export type BySide<T> = Readonly<Record<Side, T>>;

export interface VsCodeProvenance {
  readonly language: string;
  /** The root grammar's scope. */
  readonly grammar: string;
}

export interface Finding extends Divergence {
  /** Why each side reads the text at `explainedAt(finding)` as it does. */
  readonly rules?: Partial<BySide<Explanation>>;
  /** With a theme: how each stack would be painted. */
  readonly styles?: BySide<TokenStyle>;
}

export interface ComparedFile {
  readonly status: "compared";
  /** As it is to be shown. */
  readonly path: string;
  readonly lines: number;
  readonly vscode: VsCodeProvenance;
  readonly sublime: Provenance;
  readonly findings: readonly Finding[];
  readonly notes: readonly ReadingNote[];
  /** The text of each line where a finding starts. */
  readonly excerpts: Readonly<Record<number, string>>;
  /** How many more findings the baseline covers. */
  readonly baselined?: number;
  /** Only the HTML page needs it. */
  readonly highlighting?: Highlighting;
}

export interface UncomparedFile {
  readonly status: "skipped" | "error";
  readonly path: string;
  readonly reason: string;
  readonly code?: string;
}

export type FileComparison = ComparedFile | UncomparedFile;

export interface ComparedFileParts extends Omit<ComparedFile, "status" | "lines" | "excerpts"> {
  readonly lines: Lines;
  readonly theme?: Theme;
}

export function comparedFile({ lines, theme, findings, ...rest }: ComparedFileParts): ComparedFile {
  const root = ScopeStack.root();
  const withStyles = (finding: Finding): Finding => {
    if (!theme) return finding;
    const styleOf = (side: Side) => theme.styleOf(root.pushAll(finding[side]));
    return { ...finding, styles: { vscode: styleOf("vscode"), sublime: styleOf("sublime") } };
  };
  return {
    ...rest,
    status: "compared",
    lines: countLines(lines),
    findings: findings.map(withStyles),
    excerpts: Object.fromEntries(findings.map(({ start }) => [start.line, lines[start.line] ?? ""])),
  };
}

/** Where to ask a side for its rule. The side that runs away is asked where it opened what it does not close. */
export function explainedAt({ start, runaway }: Divergence, side: Side): Position {
  return runaway?.side === side ? runaway.opened : start;
}

export interface ScopedToken {
  readonly line: number;
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly scopes: readonly string[];
  readonly style?: TokenStyle;
}

export interface SideScopes {
  readonly tokens: readonly ScopedToken[];
  readonly notes: readonly ReadingNote[];
  /** When one character was asked about. */
  readonly explanation?: Explanation;
}

/** A side is absent if it was not asked for. */
export interface ScopesResult {
  readonly path: string;
  readonly vscode?: SideScopes & VsCodeProvenance;
  readonly sublime?: SideScopes & Provenance;
  /** At the character that was asked about, when both sides were. */
  readonly divergence?: Divergence;
}

export interface TokenSelection {
  /** Without one, every line. */
  readonly line?: number;
  /** Without one, the whole line. */
  readonly column?: number;
  readonly theme?: Theme;
}

/** Tokens as they are reported. Sublime's scopes on a newline are given only when that very column is asked about. */
export function scopedTokens(
  lines: Lines,
  tokens: readonly LineTokens[],
  { line: onlyLine, column, theme }: TokenSelection = {},
): ScopedToken[] {
  return (onlyLine === undefined ? [...lines.keys()] : [onlyLine]).flatMap((line) => {
    const text = lines[line] ?? "";
    const limit = column === text.length ? text.length + 1 : text.length;
    return (tokens[line] ?? [])
      .filter(({ start, end }) => (column === undefined ? start < limit : start <= column && column < end))
      .map(({ start, end, stack }) => ({
        line,
        start,
        end: Math.min(end, limit),
        text: text.slice(start, end),
        scopes: stack.names,
        ...(theme && { style: theme.styleOf(stack) }),
      }));
  });
}
