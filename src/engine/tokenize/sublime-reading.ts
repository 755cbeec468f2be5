import { replaceItems, type LineChange, type Lines } from "../../core/lines";
import type { Position } from "../../core/position";
import { Token, type Explanation, type LineTokens, type LiveReading, type ReadingNote } from "../../core/reading";
import type { ScopeStack } from "../../core/scope-stack";
import { sameState, type Frame } from "./frame";
import { Run } from "./run";
import type { ContextStack } from "./stack";

/** A tokenized document, with what is needed to take it up again at any line. */
export class SublimeReading implements LiveReading {
  readonly tokens: LineTokens[];
  /** The state at the start of each line, if no later text can undo it. */
  private readonly settled: (Frame | undefined)[];
  private readonly lookahead: number[];
  private allNotes: Run<Token>["notes"];

  constructor(
    private readonly stack: ContextStack,
    private lines: Lines,
    private readonly afterRun: () => void,
  ) {
    const { run, settled } = read(new Run(stack, lines, 0, stack.initial, makeToken), 0);
    this.tokens = run.tokens;
    this.settled = settled;
    this.lookahead = run.lookahead;
    this.allNotes = run.notes;
    afterRun();
  }

  get notes(): ReadingNote[] {
    return distinctNotes(this.allNotes);
  }

  edit(lines: Lines, change: LineChange): LineChange {
    const growth = change.added - change.removed;
    // Only the last line lacks a newline, so an edit at the end can change the line before it too.
    const firstChanged = Math.min(change.start, this.lines.length - 1, lines.length - 1);
    const start = this.settledAtOrBefore(this.firstLineThatSaw(firstChanged));
    const { run, settled } = read(
      this.runFrom(start, lines),
      start,
      (line, state) =>
        line >= change.start + change.added &&
        // The first line also carries the notes of `main`.
        Math.min(line, line - growth) > 0 &&
        sameState(state, this.settled[line - growth]),
    );

    const added = run.tokens.length;
    const removed = added - growth;
    replaceItems(this.tokens, start, removed, run.tokens);
    replaceItems(this.settled, start, removed, settled);
    replaceItems(this.lookahead, start, removed, run.lookahead);
    const later = this.allNotes.filter(({ at }) => at.line >= start + removed);
    this.allNotes = this.allNotes
      .filter(({ at }) => at.line < start)
      .concat(run.notes)
      .concat(later.map((note) => ({ ...note, at: { line: note.at.line + growth, column: note.at.column } })));
    this.lines = lines;
    this.afterRun();
    return { start, removed, added };
  }

  explain(position: Position): Explanation {
    const run = this.runFrom(this.settledAtOrBefore(position.line), this.lines);
    run.probe = position;
    const { probed } = run.run((line) => line > position.line);
    const contexts = [];
    for (let frame = probed?.frame; frame; frame = frame.below) contexts.push(frame.rules.context.describe());
    return { rule: probed?.rule?.describe(), contexts: contexts.reverse() };
  }

  private runFrom(line: number, lines: Lines): Run<Token> {
    return new Run(this.stack, lines, line, this.settled[line] ?? this.stack.initial, makeToken);
  }

  /** A branch that failed has read text beyond the lines that it finally covers. */
  private firstLineThatSaw(target: number): number {
    for (let line = 0; line < target; line++) if (line + (this.lookahead[line] ?? 0) >= target) return line;
    return target;
  }

  private settledAtOrBefore(line: number): number {
    let found = Math.max(0, Math.min(line, this.settled.length - 1));
    while (found > 0 && this.settled[found] === undefined) found--;
    return found;
  }
}

/** Each message once, where it first applies. */
export function distinctNotes(notes: readonly ReadingNote[]): ReadingNote[] {
  const seen = new Set<string>();
  return notes.filter(({ message }) => !seen.has(message) && seen.add(message));
}

export function makeToken(start: number, end: number, stack: ScopeStack): Token {
  return new Token(start, end, stack);
}

/** Completes a run, and keeps the states from which another can start. */
function read(run: Run<Token>, firstLine: number, stopsAt?: (line: number, state: Frame) => boolean) {
  const settled: (Frame | undefined)[] = [];
  const fillUpTo = (length: number) => {
    while (settled.length < length) settled.push(undefined);
  };
  run.run((line, state) => {
    if (stopsAt?.(line, state)) return true;
    fillUpTo(line - firstLine);
    settled.push(state);
    return false;
  });
  fillUpTo(run.tokens.length);
  return { run, settled };
}
