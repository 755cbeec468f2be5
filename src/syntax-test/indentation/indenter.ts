import type { LineTraits } from "./line-traits";

interface IndentedLine extends LineTraits {
  readonly width: number;
}

/**
 * Works out each line's indentation from the lines above it. Sublime's algorithm is not documented: this one is fitted
 * to the tests of its default packages.
 */
export class Indenter {
  /** The lines so far that count: neither blank nor ignored. */
  private readonly above: IndentedLine[] = [];

  /** @param level The width of one level, in columns. */
  constructor(private readonly level: number) {}

  /** The width that the next line should have, or undefined if it is to be left alone. */
  widthFor(line: LineTraits): number | undefined {
    if (line.preserved || line.ignored) return undefined;
    const last = this.above.length - 1;
    const base = this.above[this.startOf(last)]?.width ?? 0;
    return Math.max(0, base + this.level * (this.levelsAfter(last, line) - Number(line.decreases)));
  }

  add(line: LineTraits, width: number): void {
    if (!line.ignored) this.above.push({ ...line, width });
  }

  private levelsAfter(last: number, line: LineTraits): number {
    if (this.opensBlock(last)) return 1;
    // The line that closes a block is never the body of the statement before it, as in `while (a) { }` and then `}`.
    if (this.indentsNext(last)) return line.declinesIndent || line.decreases ? 0 : 1;
    // A finished statement ends the one-line indents that led to it.
    let levels = 0;
    for (
      let end = this.startOf(last) - 1;
      this.indentsNext(end) && !this.opensBlock(end);
      end = this.startOf(end) - 1
    ) {
      levels--;
    }
    return levels;
  }

  private opensBlock(index: number): boolean {
    const line = this.above[index];
    return line !== undefined && (line.increases || line.openers > 0);
  }

  private indentsNext(end: number): boolean {
    return [end, this.startOf(end)].some((index) => this.above[index]?.indentsNext);
  }

  /** The line that opens the brackets that this one closes, or else this one. */
  private startOf(end: number): number {
    let closers = this.above[end]?.closers ?? 0;
    for (let index = end - 1; index >= 0 && closers > 0; index--) {
      const line = this.above[index];
      closers -= line?.openers ?? 0;
      if (closers <= 0) return index;
      closers += line?.closers ?? 0;
    }
    return end;
  }
}
