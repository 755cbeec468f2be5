import { columnCursor, countCodePoints, toCodePointColumn, toUtf16Column } from "../core/code-points";
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import { Token, type LineTokens } from "../core/reading";
import { ScopeStack } from "../core/scope-stack";

/** A run of the whole text, in code points, with the index of its scopes. It may span lines. */
export type BufferToken = readonly [start: number, end: number, stack: number];

/**
 * A document as Sublime holds it: one string, addressed by code points. It converts between real Sublime's points
 * and columns and UTF-16 positions.
 */
export class SublimeBuffer {
  readonly text: string;
  /** In code points. */
  readonly size: number;
  private readonly lineStarts: number[] = [];

  constructor(private readonly lines: Lines) {
    // Half of a surrogate pair cannot be sent as UTF-8. Its replacement is as wide in both units.
    this.text = lines.join("\n").replace(/\p{Cs}/gu, "\uFFFD");
    let point = 0;
    for (const line of lines) {
      this.lineStarts.push(point);
      point += countCodePoints(line) + 1;
    }
    this.size = Math.max(0, point - 1);
  }

  /** A column past the end of its line means the newline: Sublime would run on into the next line. */
  pointAt({ line, column }: Position): number {
    const text = this.lines[line];
    if (text === undefined) return this.size;
    const isInsidePair = (text.codePointAt(column - 1) ?? 0) > 0xffff;
    const within = Math.min(isInsidePair ? column - 1 : column, text.length);
    return (this.lineStarts[line] ?? 0) + toCodePointColumn(text, within);
  }

  /** From a 0-based row and column of Sublime's. */
  positionAt(row: number, codePointColumn: number): Position {
    return { line: row, column: toUtf16Column(this.lines[row] ?? "", codePointColumn) };
  }

  /** Cuts tokens that tile the text into those of each line. */
  tokensByLine(tokens: readonly BufferToken[], stacks: readonly (readonly string[])[]): LineTokens[] {
    const root = ScopeStack.root();
    const interned = stacks.map((names) => root.pushAll(names));
    let next = 0;
    return this.lines.map((text, line) => {
      const lineStart = this.lineStarts[line] ?? 0;
      const lineEnd = this.lineStarts[line + 1] ?? this.size;
      const columnOf = columnCursor(text);
      const result: Token[] = [];
      for (let start = 0, token = tokens[next]; token && token[0] < lineEnd; token = tokens[++next]) {
        const end = columnOf(Math.min(token[1], lineEnd) - lineStart);
        if (end > start) result.push(new Token(start, end, interned[token[2]] ?? root));
        start = end;
        if (token[1] > lineEnd) break;
      }
      return result;
    });
  }
}
