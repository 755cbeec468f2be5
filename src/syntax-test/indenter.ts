import { tokenAt, type LineTokens } from "../core/reading";
import { matchesSelector, parseSelector } from "../core/selector";
import { Regex } from "../engine/regex/oniguruma";
import { settingApplier, type Preferences } from "./preferences";

/** What the indentation rules say about one line, taken alone. */
interface LineTraits {
  /** Reindenting leaves it as it is. */
  readonly preserved: boolean;
  /** Left as it is, and also passed over by the lines after it. */
  readonly ignored: boolean;
  readonly increases: boolean;
  readonly decreases: boolean;
  /** It indents only the next line, as an `if` without braces does. */
  readonly indentsNext: boolean;
  /** It declines that one-line indent, as a lone `{` does. */
  readonly declinesIndent: boolean;
  /** The closing brackets that it does not open, and then the opening ones that it does not close. */
  readonly closers: number;
  readonly openers: number;
}

const NOT_CODE = parseSelector("string, comment");

const matchesAtStart = settingApplier((source) => {
  const regex = new Regex(source);
  return (text) => regex.search(text)?.start === 0;
});

/** Undefined for a blank line. */
export function traitsOf(text: string, tokens: LineTokens, preferences: Preferences): LineTraits | undefined {
  const first = tokenAt(tokens, text.search(/\S/))?.stack;
  // Sublime looks the rules up at the end of the line, where the cursor is when Enter is pressed.
  const last = tokens.at(-1)?.stack;
  if (text.trim() === "" || !first || !last) return undefined;
  const matches = (key: string, stack = last) => matchesAtStart(preferences.find(key, stack), text) ?? false;
  const brackets =
    (preferences.isOn("indentParens", last) ? "()" : "") + (preferences.isOn("indentSquareBrackets", last) ? "[]" : "");
  // A line that starts in a comment and ends in code stays where it is, but the lines after it go by that code.
  const startsUnindented = matches("unIndentedLinePattern", first);
  return {
    preserved: startsUnindented || preferences.isOn("preserveIndent", last),
    ignored: startsUnindented && matches("unIndentedLinePattern"),
    increases: matches("increaseIndentPattern"),
    decreases: matches("decreaseIndentPattern"),
    indentsNext: matches("bracketIndentNextLinePattern"),
    declinesIndent: matches("disableIndentNextLinePattern"),
    ...unmatchedBrackets(text, tokens, brackets),
  };
}

function unmatchedBrackets(text: string, tokens: LineTokens, brackets: string): { closers: number; openers: number } {
  let closers = 0;
  let openers = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()[\]]/g)) {
    if (!brackets.includes(bracket) || matchesSelector(NOT_CODE, tokenAt(tokens, index)?.stack.names ?? [])) continue;
    if (bracket === "(" || bracket === "[") openers++;
    else if (openers > 0) openers--;
    else closers++;
  }
  return { closers, openers };
}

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
