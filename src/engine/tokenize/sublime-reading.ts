import { replaceItems, type LineChange, type Lines } from "../../scopes/lines";
import type { Position } from "../../scopes/position";
import type { Explanation, LiveReading, ReadingNote } from "../../scopes/reading";
import type { LineTokens } from "../../scopes/token";
import { sameState, type Frame } from "./frame";
import { Run } from "./run";
import type { ContextStack } from "./stack";

/** A tokenized document, with what is needed to take it up again at any line. */
export class SublimeReading implements LiveReading {
  readonly tokens: LineTokens[];
  private readonly settled: (Frame | undefined)[];
  private readonly lookahead: number[];
  private allNotes: Run["notes"];

  constructor(
    private readonly stack: ContextStack,
    private lines: Lines,
    private readonly afterRun: () => void,
  ) {
    const run = new Run(stack, lines, 0, stack.initial).run();
    this.tokens = run.tokens;
    this.settled = run.settled;
    this.lookahead = run.lookahead;
    this.allNotes = run.notes;
    afterRun();
  }

  /** Each message once, where it first applies. */
  get notes(): ReadingNote[] {
    const seen = new Set<string>();
    return this.allNotes.filter(({ message }) => !seen.has(message) && seen.add(message));
  }

  edit(lines: Lines, change: LineChange): LineChange {
    const growth = change.added - change.removed;
    // Only the last line lacks a newline, so an edit at the end can change the line before it too.
    const firstChanged = Math.min(change.start, this.lines.length - 1, lines.length - 1);
    const start = this.settledAtOrBefore(this.firstLineThatSaw(firstChanged));
    const run = this.runFrom(start, lines).run(
      (line, state) =>
        line >= change.start + change.added &&
        // The first line also carries the notes of `main`.
        Math.min(line, line - growth) > 0 &&
        sameState(state, this.settled[line - growth]),
    );

    const added = run.tokens.length;
    const removed = added - growth;
    replaceItems(this.tokens, start, removed, run.tokens);
    replaceItems(this.settled, start, removed, run.settled);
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
    for (let frame = probed?.frame; frame; frame = frame.below) contexts.push(frame.context.describe());
    return { rule: probed?.rule?.describe(), contexts: contexts.reverse() };
  }

  private runFrom(line: number, lines: Lines): Run {
    return new Run(this.stack, lines, line, this.settled[line] ?? this.stack.initial);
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
