import { countCodePoints, toCodePointColumn } from "../core/code-points";
import { Token, type LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { matchesSelector, parseSelector } from "../core/selector";
import type { CommentTokens } from "./header";

/** What one assertion will say about UTF-16 columns of a line. */
export interface Claim {
  readonly start: number;
  readonly end: number;
  readonly selector: string;
}

/**
 * One claim for each scope over its whole extent, outer ones first, as people write them. Scopes with the same extent
 * share a claim. The base scope is left out, since it says nothing.
 */
export function claimsFor(tokens: LineTokens, start: number, end: number, comment: CommentTokens): Claim[] {
  const clipped = tokens
    .map(({ start: from, end: to, stack }) => new Token(Math.max(from, start), Math.min(to, end), stack))
    .filter((token) => token.start < token.end);
  const claims: Claim[] = [];
  const pending = groupsAt(clipped, 1).reverse();
  for (let group = pending.pop(); group; group = pending.pop()) {
    const shared = sharedDepth(group.tokens);
    const [first] = group.tokens;
    const selector = selectorFor(first?.stack.names.slice(group.depth, shared) ?? [], comment);
    if (first && selector !== "") claims.push({ start: first.start, end: group.tokens.at(-1)?.end ?? 0, selector });
    for (const inner of groupsAt(group.tokens, shared).reverse()) pending.push(inner);
  }
  return claims;
}

/** A path of the scopes, each cut back to the labels that can be written in a selector on an assertion line. */
export function selectorFor(scopes: readonly string[], { endToken }: CommentTokens): string {
  const writable = (label: string) => /^[^-,|&()>^][^,|&()>]*$/.test(label) && !(endToken && label.includes(endToken));
  return scopes
    .map((scope) => {
      const labels = scope.split(".");
      const cut = labels.findIndex((label) => !writable(label));
      return cut < 0 ? scope : labels.slice(0, cut).join(".");
    })
    .filter(Boolean)
    .join(" ");
}

/**
 * The most general selector that matches Sublime's stack and not VS Code's, such as `constant - string`. A general one
 * still fits once the grammar is fixed in its own naming.
 */
export function contrastingSelector(sublime: ScopeStack, vscode: readonly string[], comment: CommentTokens): string {
  const only = (scopes: readonly string[], others: readonly string[]) =>
    scopes
      .slice(1)
      .reverse()
      .flatMap((scope) =>
        selectorFor([scope], comment)
          .split(".")
          .map((_, cut, labels) => labels.slice(0, cut + 1)),
      )
      .sort((a, b) => a.length - b.length || Number(a[0] === "meta") - Number(b[0] === "meta"))
      .map((labels) => labels.join("."))
      .find((name) => !matchesSelector(parseSelector(name), others));
  const present = only(sublime.names, vscode);
  const absent = only(vscode, sublime.names);
  if (absent === undefined) return present ?? selectorFor(sublime.names, comment);
  return `${present ?? ""} - ${absent}`.trim();
}

/**
 * The assertion lines for a claim. Carets cannot reach the columns under the comment token, so a claim that starts there
 * gets a `<-` line for its first column. `indented` puts the token after the line's own indentation.
 */
export function writeClaim(claim: Claim, text: string, comment: CommentTokens, indented: boolean): string[] {
  const start = toCodePointColumn(text, claim.start);
  const end = toCodePointColumn(text, claim.end);
  const characters = Array.from(text);
  // Repeating the tested line's tabs keeps the carets under their text at any tab width.
  const padding = (from: number, to: number) =>
    Array.from({ length: to - from }, (_, index) => (characters[from + index] === "\t" ? "\t" : " ")).join("");
  const tail = `${claim.selector} ${comment.endToken}`.trimEnd();

  const tokenStart = indented ? Math.min(start, text.search(/[^ \t]|$/)) : 0;
  const tokenEnd = tokenStart + countCodePoints(comment.token);
  const firstCaret = Math.max(start, tokenEnd);
  const written: string[] = [];
  if (start < tokenEnd) written.push(`${padding(0, start)}${comment.token} <- ${tail}`);
  if (firstCaret < end) {
    const lead = padding(0, tokenStart) + comment.token + padding(tokenEnd, firstCaret);
    written.push(`${lead}${"^".repeat(end - firstCaret)} ${tail}`);
  }
  return written;
}

/** Neighbouring tokens that have the same scope at index `depth`. */
interface Group {
  readonly depth: number;
  readonly tokens: Token[];
}

function groupsAt(tokens: readonly Token[], depth: number): Group[] {
  const groups: Group[] = [];
  let previous: string | undefined;
  for (const token of tokens) {
    const scope = token.stack.names[depth];
    if (scope !== undefined && scope === previous) groups.at(-1)?.tokens.push(token);
    else if (scope !== undefined) groups.push({ depth, tokens: [token] });
    previous = scope;
  }
  return groups;
}

/** The index of the first scope after the base scope in which the tokens differ. */
function sharedDepth(tokens: readonly Token[]): number {
  const names = tokens[0]?.stack.names ?? [];
  let depth = 1;
  while (depth < names.length && tokens.every((token) => token.stack.names[depth] === names[depth])) depth++;
  return depth;
}
