import type { Position } from "../../../src/core/position";

/** An immutable text with Sublime's coordinates: points and columns count code points. */
export class TextBuffer {
  readonly lines: string[];
  readonly size: number;
  private readonly starts = [0];

  constructor(readonly text: string) {
    this.lines = text.split("\n");
    for (const line of this.lines) this.starts.push(this.starts.at(-1)! + [...line].length + 1);
    this.size = this.starts.pop()! - 1;
  }

  slice(start: number, end = this.size): string {
    return [...this.text].slice(start, end).join("");
  }

  /** A column past the end of its line runs on into the next. */
  pointAt(row: number, column: number): number {
    return Math.min((this.starts[row] ?? this.size) + column, this.size);
  }

  rowCol(point: number): [number, number] {
    const bounded = Math.max(0, Math.min(point, this.size));
    const row = this.starts.findLastIndex((start) => start <= bounded);
    return [row, bounded - this.starts[row]!];
  }

  /** From the engine's UTF-16 position. The point after the last newline, which may not exist, is `size + 1`. */
  pointOf({ line, column }: Position): number {
    const text = `${this.lines[line]}\n`;
    const isNarrow = (this.starts[line + 1] ?? this.size + 1) - this.starts[line]! === text.length;
    return this.starts[line]! + (isNarrow ? column : [...text.slice(0, column)].length);
  }

  positionOf(point: number): Position {
    const [line, column] = this.rowCol(point);
    return { line, column: [...this.lines[line]!].slice(0, column).join("").length };
  }
}
