/** 0-based, in UTF-16 columns. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The end is exclusive. */
export interface Range {
  readonly start: Position;
  readonly end: Position;
}

export function comparePositions(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}

/** The position as users see it. */
export function oneBased({ line, column }: Position): { line: number; column: number } {
  return { line: line + 1, column: column + 1 };
}

export function formatPosition({ line, column }: Position): string {
  return `${line + 1}:${column + 1}`;
}

/** Converts between offsets and positions in one text. */
export class LineIndex {
  private readonly starts = [0];

  constructor(text: string) {
    for (const lineEnd of text.matchAll(/\r\n?|\n/g)) this.starts.push(lineEnd.index + lineEnd[0].length);
  }

  positionAt(offset: number): Position {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, column: offset - (this.starts[low] ?? 0) };
  }

  offsetAt({ line, column }: Position): number {
    return (this.starts[Math.min(line, this.starts.length - 1)] ?? 0) + column;
  }

  rangeAt(span: { readonly start: number; readonly end: number }): Range {
    return { start: this.positionAt(span.start), end: this.positionAt(span.end) };
  }
}
