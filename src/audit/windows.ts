// One runaway would hide the rest of a long text. So the text is compared in short windows, each a document of its own
// that starts with the few earlier lines that Sublime needs to read it as it does in the whole.
import type { Finding } from "../core/finding";
import { countLines, type Lines } from "../core/lines";
import type { LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";

/** What follows a runaway in its window is read a second time, so a window is short. */
const WINDOW_LINES = 40;

/** These follow a window, so that a runaway from its last line can show itself. */
const TRAILING_LINES = 8;

/** How many ends are tried for each stretch of context that might be dropped. */
const MAX_TRIES = 3;

export type TokensOf = (lines: Lines) => readonly LineTokens[];

/** A text, with Sublime's tokens for it. */
interface ReadText {
  readonly lines: Lines;
  readonly tokens: readonly LineTokens[];
}

export interface TextWindow {
  readonly lines: Lines;
  /** For each of `lines`, its index in the whole text. */
  readonly origins: readonly number[];
  /** The lines that this window answers for. Those before are context, and the next window has those after. */
  readonly from: number;
  readonly to: number;
}

export interface WindowReader<Result> {
  read(lines: Lines, origins: readonly number[]): Promise<Result>;
  /** The runaways that make the text after them unfit to judge. */
  runawaysIn(result: Result): readonly Finding[];
  take(window: TextWindow, result: Result): void | Promise<void>;
}

/** Gives every line to `take` in one window, or to none. Returns those that no window could answer for. */
export async function readInWindows<Result>(
  text: ReadText,
  tokenize: TokensOf,
  reader: WindowReader<Result>,
): Promise<number[]> {
  const total = countLines(text.lines);
  const unchecked: number[] = [];
  let context: number[] = [];
  for (let start = 0; start < total;) {
    const end = Math.min(start + WINDOW_LINES, total);
    const body = range(start, Math.min(end + TRAILING_LINES, text.lines.length));
    context = contextFor(text, tokenize, context, body, end - start);
    const origins = [...context, ...body];
    const lines = origins.map((line) => text.lines[line] ?? "");
    const from = context.length;
    const to = from + end - start;
    const result = await reader.read(lines, origins);
    const runaway = reader.runawaysIn(result).find((each) => each.end.line >= from && each.start.line < to);

    let next = end;
    if (runaway && runaway.start.line < from) {
      // The context holds the cause, so nothing can be judged until Sublime has left the construct.
      next = runaway.end.line < to ? start + runaway.end.line - from + 1 : total;
      next =
        range(start + 1, next).find((line) => depthAt(text, line) < depthAt(text, start)) ??
        (next < total ? next : end);
      unchecked.push(...range(start, next));
    } else {
      if (runaway) next = start + runaway.start.line - from + 1;
      await reader.take({ lines, origins, from, to: from + next - start }, result);
    }
    context = [...context, ...range(start, next)];
    start = next;
  }
  return unchecked;
}

/** Whether the same text has the same scopes in both. */
export function readsAlike(one: LineTokens = [], other: LineTokens = [], text: string): boolean {
  return one.every(({ start, end, stack }, index) => {
    const twin = other[index];
    if (start >= text.length) return true;
    const isSameStack = twin?.stack === stack || twin?.stack.toString() === stack.toString();
    return isSameStack && Math.min(twin.end, text.length) === Math.min(end, text.length);
  });
}

/** Few of the earlier lines, after which Sublime reads the first `count` lines of `body` as it does in the whole text. */
function contextFor(text: ReadText, tokenize: TokensOf, earlier: number[], body: number[], count: number): number[] {
  const tokensAfter = (context: number[]) =>
    tokenize([...context, ...body].map((line) => text.lines[line] ?? "")).slice(context.length);
  let wanted = text.tokens.slice(body[0]);
  const suffices = (context: number[]) =>
    tokensAfter(context)
      .slice(0, count)
      .every((tokens, index) => readsAlike(tokens, wanted[index], text.lines[body[index] ?? 0] ?? ""));

  if (suffices([])) return [];
  let context = earlier;
  // An earlier window may have done without a line that this one needs.
  if (!suffices(context)) wanted = tokensAfter((context = range(0, body[0] ?? 0)));
  const open = (line: number | undefined) => stackBefore(text, line ?? body[0] ?? 0);
  for (let first = 0; first < context.length;) {
    const kept = context;
    // A stretch of lines is likely to be whole constructs if the same scopes are open before and after it.
    const ends = range(first + 1, kept.length + 1).filter((end) => open(kept[end]) === open(kept[first]));
    const tried = new Set([...ends.slice(-MAX_TRIES).reverse(), ends[ends.length >> 1], ends[0], first + 1]);
    const end = [...tried].find((end) => end !== undefined && suffices(kept.toSpliced(first, end - first)));
    if (end === undefined) first++;
    else context = kept.toSpliced(first, end - first);
  }
  return context;
}

/** The scopes that reach from the line before into this one. */
function stackBefore({ tokens }: ReadText, line: number): ScopeStack | undefined {
  let before = tokens[line - 1]?.at(-1)?.stack;
  let after = tokens[line]?.[0]?.stack;
  if (!before) return after?.drop(after.depth - 1);
  while (before && after && before !== after) {
    if (before.depth >= after.depth) before = before.parent;
    else after = after.parent;
  }
  return before;
}

function depthAt(text: ReadText, line: number): number {
  return stackBefore(text, line)?.depth ?? 0;
}

function range(start: number, end: number): number[] {
  return Array.from({ length: Math.max(0, end - start) }, (_, index) => start + index);
}
