import type { LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";

/** One line, as each editor reads it. */
export interface ReadLine {
  readonly text: string;
  readonly vscode: LineTokens;
  readonly sublime: LineTokens;
}

/** A run of columns in which neither editor's stack changes. */
export interface Segment {
  readonly start: number;
  readonly end: number;
  readonly vscode: ScopeStack;
  readonly sublime: ScopeStack;
}

/**
 * Cuts a line wherever either editor ends a token. White space is trimmed from each piece and blank pieces are left
 * out: grammars hand it to either neighbour, and nobody can see which.
 */
export function alignLine({ text, vscode, sublime }: ReadLine): Segment[] {
  const segments: Segment[] = [];
  for (let column = 0, left = 0, right = 0; column < text.length;) {
    const ours = vscode[left];
    const theirs = sublime[right];
    if (!ours || !theirs) break;
    let start = column;
    let end = (column = Math.min(ours.end, theirs.end, text.length));
    if (ours.end === column) left++;
    if (theirs.end === column) right++;
    while (start < end && isSpace(text.charCodeAt(start))) start++;
    while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
    if (start < end) segments.push({ start, end, vscode: ours.stack, sublime: theirs.stack });
  }
  return segments;
}

/** Spaces, tabs, and the control characters round them. */
function isSpace(code: number): boolean {
  return code <= 0x20;
}
