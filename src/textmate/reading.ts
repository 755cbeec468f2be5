import { INITIAL } from "vscode-textmate";
import { replaceItems, type LineChange, type Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { Explanation, LineTokens, LiveReading, ReadingNote } from "../core/reading";
import { sameState, type State } from "./internals";
import { isTooLong, type TokenizedLine } from "./line-tokenizer";

/** The notes that a line gives rise to, by what they are about, each with the first column where it matters. */
export type LineNotes = ReadonlyMap<string, { readonly note: ReadingNote; readonly column: number }>;

/** What a reading needs of its grammar. */
export interface LineReader {
  /** Notes that hold for every document. */
  readonly notes: readonly ReadingNote[];
  read(line: string, state: State, lineNumber: number): TokenizedLine & { readonly notes?: LineNotes };
  explain(line: string, state: State, column: number): Explanation;
}

export class TextMateReading implements LiveReading {
  readonly tokens: LineTokens[] = [];
  /** The state after each line. */
  private readonly states: State[] = [];
  private lineNotes = new Map<number, LineNotes>();
  private cachedNotes: readonly ReadingNote[] | undefined;
  private lines: Lines = [];

  constructor(
    private readonly reader: LineReader,
    lines: Lines,
  ) {
    this.edit(lines, { start: 0, removed: 0, added: lines.length });
  }

  get notes(): readonly ReadingNote[] {
    return (this.cachedNotes ??= [...this.reader.notes, ...this.notesOfLines()]);
  }

  edit(lines: Lines, { start, removed, added }: LineChange): LineChange {
    const shift = added - removed;
    const tokens: LineTokens[] = [];
    const states: State[] = [];
    const lineNotes = new Map<number, LineNotes>();
    let state = this.stateBefore(start);
    let end = start;
    for (; end < lines.length; end++) {
      if (end >= start + added && sameState(state, this.stateBefore(end - shift))) break;
      const line = this.reader.read(lines[end] ?? "", state, end);
      tokens.push(line.tokens);
      states.push((state = line.state));
      if (line.notes) lineNotes.set(end, line.notes);
    }

    const change = { start, removed: end - shift - start, added: end - start };
    replaceItems(this.tokens, start, change.removed, tokens);
    replaceItems(this.states, start, change.removed, states);
    for (const [line, kept] of this.lineNotes) {
      if (line < start) lineNotes.set(line, kept);
      else if (line + shift >= end) lineNotes.set(line + shift, kept);
    }
    this.lineNotes = lineNotes;
    this.lines = lines;
    this.cachedNotes = undefined;
    return change;
  }

  explain({ line, column }: Position): Explanation {
    const text = this.lines[line];
    if (text === undefined || isTooLong(text)) return { contexts: [] };
    return this.reader.explain(text, this.stateBefore(line), column);
  }

  private stateBefore(line: number): State {
    return this.states[line - 1] ?? (INITIAL as State);
  }

  /** Each once, where it first matters. */
  private notesOfLines(): ReadingNote[] {
    const notes = new Map<string, ReadingNote>();
    for (const [line, ofLine] of [...this.lineNotes].sort(([a], [b]) => a - b)) {
      for (const [subject, { note, column }] of ofLine) {
        if (!notes.has(subject)) notes.set(subject, { ...note, at: { line, column } });
      }
    }
    return [...notes.values()];
  }
}
