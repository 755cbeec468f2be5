import { otherSide, type Side } from "../core/finding";
import type { Segment } from "./align";
import { meaningOf, type Meaning } from "./meaning";

/** Longer than any word that introduces a literal, such as `@moduledoc`, with its quotes. */
const MAX_AFFIX_LENGTH = 16;

export const QUOTE = /^[\p{L}@$]{0,3}["'`]/u;

/** Neighbouring segments of one line, and how they lie in each editor's literals. */
export class Stretch {
  readonly text: string;

  constructor(
    private readonly line: string,
    private readonly segments: readonly Segment[],
    private readonly from: number,
    private readonly to: number,
  ) {
    this.text = this.textOf(from, to);
  }

  get isWholeLine(): boolean {
    return this.from === 0 && this.to === this.segments.length - 1;
  }

  meanings(side: Side): Meaning[] {
    return this.segments.slice(this.from, this.to + 1).map((segment) => meaningOf(segment[side]));
  }

  /** Whether this editor's literal goes on beyond one end. */
  continuesInto(side: Side, end: "before" | "after"): boolean {
    const index = end === "before" ? this.from - 1 : this.to;
    const [left, right] = [this.at(index, side), this.at(index + 1, side)];
    return left?.literalFrame !== undefined && left.literalFrame === right?.literalFrame;
  }

  /** With all that this editor's literal has on the line on either side. */
  wholeLiteral(side: Side): Stretch {
    const frame = this.at(this.from, side)?.literalFrame;
    let { from, to } = this;
    const isPart = (index: number, end: "begin" | "end") =>
      this.at(index, side)?.literalFrame === frame && this.at(index, side)?.delimiter !== end;
    while (frame && this.at(from, side)?.delimiter !== "begin" && isPart(from - 1, "end")) from--;
    while (frame && this.at(to, side)?.delimiter !== "end" && isPart(to + 1, "begin")) to++;
    return new Stretch(this.line, this.segments, from, to);
  }

  /** Whether this editor has opened a literal just before, and has left it without closing it, as for interpolation. */
  interrupts(side: Side): boolean {
    const before = this.at(this.from - 1, side);
    if (!before || before.literal === "comment" || !this.continuesInto(otherSide(side), "before")) return false;
    const isOpener = !this.segments[this.from - 2] || !this.at(this.from - 2, otherSide(side))?.literal;
    if (before.delimiter) return before.delimiter === "begin" || (before.delimiter === "either" && isOpener);
    return before.literal !== undefined && !/["'`/]$/.test(this.textOf(this.from - 1, this.from - 1));
  }

  /** Whether all that this editor's literal has before the stretch is a prefix. */
  followsPrefix(side: Side): boolean {
    const frame = this.at(this.from, side)?.literalFrame;
    let start = this.from;
    while (this.at(start - 1, side)?.literalFrame === frame && !this.at(start - 1, otherSide(side))?.maybeQuoted)
      start--;
    return start < this.from && new Stretch(this.line, this.segments, start, this.from - 1).isAffix(side);
  }

  /** Whether it is a prefix, a flag or a delimiter that only this editor counts as a part of the literal. */
  isAffix(side: Side): boolean {
    const other = otherSide(side);
    const own = this.meanings(side);
    if (this.text.length > MAX_AFFIX_LENGTH && !own.every(({ delimiter }) => delimiter)) return false;
    const before = this.continuesInto(side, "before") ? this.at(this.from - 1, other) : undefined;
    const after = this.continuesInto(side, "after") ? this.at(this.to + 1, other) : undefined;
    // The other editor has closed the literal, and this one takes a later sign for its end.
    if (before?.delimiter && own.at(-1)?.delimiter && !this.at(this.from - 1, side)?.delimiter) return false;
    // A comment has no flags after it.
    if (before && own[0]?.literal === "comment" && !own[0].delimiter) return false;
    if (/\s/.test(this.text) && !own.every(({ delimiter }) => delimiter)) return false;
    const startsWithQuote = /^["'`]/.test(this.text) && after?.delimiter !== undefined;
    if (after?.maybeQuoted && !before) return !startsWithQuote;
    if (before?.maybeQuoted && !after)
      return (
        /^[\p{L}\p{N}_]*$|^[^\p{L}\p{N}"'`,;]{1,3}\p{L}*$/u.test(this.text) && !own.some((m) => m.role === "escape")
      );
    // The tags of a heredoc stand on other lines than its text.
    return (
      own.every(({ delimiter }) => delimiter) &&
      !before &&
      !after &&
      !QUOTE.test(this.text) &&
      own[0]?.literal !== "comment"
    );
  }

  private at(index: number, side: Side): Meaning | undefined {
    const segment = this.segments[index];
    return segment && meaningOf(segment[side]);
  }

  private textOf(from: number, to: number): string {
    return this.line.slice(this.segments[from]?.start, this.segments[to]?.end);
  }
}
