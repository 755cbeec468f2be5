import { tokenAt, type LineTokens } from "../../core/reading";
import { matchesSelector, parseSelector } from "../../core/selector";
import { Regex } from "../../engine/regex/oniguruma";
import { settingApplier, type Preferences } from "../preferences/preferences";

/** What the indentation rules say about one line, taken alone. */
export interface LineTraits {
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
  return {
    preserved: preferences.isOn("preserveIndent", last),
    ignored: matches("unIndentedLinePattern", first),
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
