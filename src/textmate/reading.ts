import { INITIAL } from "vscode-textmate";
import { MAX_LINE_LENGTH } from "../core/limits";
import { replaceItems, type LineChange, type Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { Explanation, LineTokens, LiveReading, ReadingNote } from "../core/reading";
import { sameState, type State } from "./internals";
import type { TokenizedLine } from "./line-tokenizer";
import type { MissingInclude } from "./missing-includes";

/** The missing includes that affect a line, each with the first column where it does. */
export type LineGaps = ReadonlyMap<MissingInclude, number>;

/** What a reading needs of its grammar. */
export interface LineReader {
  /** Notes that hold for every document. */
  readonly notes: readonly ReadingNote[];
  read(line: string, state: State, lineNumber: number): TokenizedLine & { readonly gaps?: LineGaps };
  explain(line: string, state: State, column: number): Explanation;
  describe(missing: MissingInclude): string;
}

export class TextMateReading implements LiveReading {
  readonly tokens: LineTokens[] = [];
  /** The state after each line. */
  private readonly states: State[] = [];
  private gaps = new Map<number, LineGaps>();
  private cachedNotes: readonly ReadingNote[] | undefined;
  private lines: Lines = [];

  constructor(
    private readonly reader: LineReader,
    lines: Lines,
  ) {
    this.edit(lines, { start: 0, removed: 0, added: lines.length });
  }

  get notes(): readonly ReadingNote[] {
    return (this.cachedNotes ??= [...this.reader.notes, ...this.missingIncludeNotes()]);
  }

  edit(lines: Lines, { start, removed, added }: LineChange): LineChange {
    const shift = added - removed;
    const tokens: LineTokens[] = [];
    const states: State[] = [];
    const gaps = new Map<number, LineGaps>();
    let state = this.stateBefore(start);
    let end = start;
    for (; end < lines.length; end++) {
      if (end >= start + added && sameState(state, this.stateBefore(end - shift))) break;
      const line = this.reader.read(lines[end] ?? "", state, end);
      tokens.push(line.tokens);
      states.push((state = line.state));
      if (line.gaps) gaps.set(end, line.gaps);
    }

    const change = { start, removed: end - shift - start, added: end - start };
    replaceItems(this.tokens, start, change.removed, tokens);
    replaceItems(this.states, start, change.removed, states);
    for (const [line, kept] of this.gaps) {
      if (line < start) gaps.set(line, kept);
      else if (line + shift >= end) gaps.set(line + shift, kept);
    }
    this.gaps = gaps;
    this.lines = lines;
    this.cachedNotes = undefined;
    return change;
  }

  explain({ line, column }: Position): Explanation {
    const text = this.lines[line];
    if (text === undefined || text.length > MAX_LINE_LENGTH) return { contexts: [] };
    return this.reader.explain(text, this.stateBefore(line), column);
  }

  private stateBefore(line: number): State {
    return this.states[line - 1] ?? (INITIAL as State);
  }

  /** One note for each missing name, where it first matters. */
  private missingIncludeNotes(): ReadingNote[] {
    const notes = new Map<string, ReadingNote>();
    for (const [line, gaps] of [...this.gaps].sort(([a], [b]) => a - b)) {
      for (const [missing, column] of gaps) {
        if (notes.has(missing.include)) continue;
        const message = this.reader.describe(missing);
        notes.set(missing.include, { code: "unresolved-include", message, at: { line, column } });
      }
    }
    return [...notes.values()];
  }
}
