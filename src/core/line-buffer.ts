import { replaceItems, type LineEdit, type Lines } from "./lines";

/** A document's lines, and the one edit that brings a copy of them up to date. */
export class LineBuffer {
  private readonly current: string[];
  private size: number;
  /** The copy's length, and how many lines at each end it still has right. */
  private copy: { length: number; head: number; tail: number } | undefined;

  constructor(lines: Lines) {
    this.current = [...lines];
    this.size = sizeOf(lines);
  }

  get characters(): number {
    return this.size - 1;
  }

  get lines(): Lines {
    return this.current;
  }

  apply({ start, removed, lines }: LineEdit): void {
    const { length } = this.current;
    if (start < 0 || removed < 0 || start + removed > length) {
      throw new RangeError(`An edit of lines ${start} to ${start + removed} does not fit a document of ${length}.`);
    }
    this.copy ??= { length, head: length, tail: length };
    this.copy.head = Math.min(this.copy.head, start);
    this.copy.tail = Math.min(this.copy.tail, length - start - removed);
    this.size += sizeOf(lines) - sizeOf(this.current.slice(start, start + removed));
    replaceItems(this.current, start, removed, lines);
  }

  /** One edit that covers all those since the last call. */
  takeEdit(): LineEdit | undefined {
    if (!this.copy) return undefined;
    const { length, head, tail } = this.copy;
    this.copy = undefined;
    return { start: head, removed: length - head - tail, lines: this.current.slice(head, this.current.length - tail) };
  }
}

/** With a newline after each. */
function sizeOf(lines: Lines): number {
  return lines.reduce((size, line) => size + line.length + 1, 0);
}
