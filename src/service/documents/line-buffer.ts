import { replaceItems, splitLines, type Lines } from "../../scopes/lines";
import type { Range } from "../../scopes/position";

/** From line `start`, `removed` lines give way to `lines`. */
export interface LineEdit {
  readonly start: number;
  readonly removed: number;
  readonly lines: Lines;
}

/** A document's lines, and the one edit that brings a copy of them up to date. */
export class LineBuffer {
  private readonly current: string[];
  /** The copy's length, and how many lines at each end it still has right. */
  private copy: { length: number; head: number; tail: number } | undefined;

  constructor(lines: Lines) {
    this.current = [...lines];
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
    replaceItems(this.current, start, removed, lines);
  }

  replace({ start, end }: Range, text: string): void {
    const before = this.current[start.line]?.slice(0, start.column) ?? "";
    const after = this.current[end.line]?.slice(end.column) ?? "";
    this.apply({ start: start.line, removed: end.line - start.line + 1, lines: splitLines(before + text + after) });
  }

  /** One edit that covers all those since the last call. */
  takeEdit(): LineEdit | undefined {
    if (!this.copy) return undefined;
    const { length, head, tail } = this.copy;
    this.copy = undefined;
    return { start: head, removed: length - head - tail, lines: this.current.slice(head, this.current.length - tail) };
  }
}
