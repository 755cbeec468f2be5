import { InputError } from "../core/errors";
import { Regex, type RegexMatch } from "../engine/regex/oniguruma";

/** One `s/regex/replacement/flags;` of a `symbolTransformation`. */
interface Substitution {
  readonly pattern: string;
  readonly replacement: string;
  readonly flags: string;
}

const SEPARATOR = /[\s;]+|#.*|\(\?#[^)]*\)?/y;
// The `s` and the `;` are optional. The flags stop short of an `s/` that starts the next command.
const COMMAND = /s?\/((?:\\[^]|[^\\/])*)\/((?:\\[^]|[^\\/])*)\/((?:(?!s\/)[a-z])*)/y;

/** Reads commands up to the first text that is not one. */
export function parseTransformation(source: string): Substitution[] {
  const substitutions: Substitution[] = [];
  for (let at = 0; at < source.length;) {
    SEPARATOR.lastIndex = COMMAND.lastIndex = at;
    if (SEPARATOR.test(source)) {
      at = SEPARATOR.lastIndex;
      continue;
    }
    const [, pattern, replacement = "", flags = ""] = COMMAND.exec(source) ?? [];
    if (pattern === undefined) break;
    substitutions.push({ pattern, replacement, flags });
    at = COMMAND.lastIndex;
  }
  return substitutions;
}

/** A few commands that each double the text would otherwise fill the memory. */
const MAX_NAME_LENGTH = 1_000_000;

/** Throws an `InputError` if a regex is invalid. */
export function compileTransformation(source: string): (text: string) => string {
  const steps = parseTransformation(source).map((substitution) => {
    const { pattern, flags } = substitution;
    // As in Boost, a dot matches a newline too.
    return { ...substitution, regex: new Regex(`(?m${flags.includes("i") ? "i" : ""})${pattern}`) };
  });
  return (text) => steps.reduce(substitute, text);
}

function substitute(text: string, { regex, replacement, flags }: Substitution & { regex: Regex }): string {
  let output = "";
  let copied = 0;
  for (let match = regex.search(text); match; match = nextMatch(text, match, regex)) {
    const groups = match.groups.map((group) => group && text.slice(group.start, group.end));
    output += text.slice(copied, match.start) + formatReplacement(replacement, groups);
    copied = match.end;
    if (output.length > MAX_NAME_LENGTH) throw new InputError("symbol-too-long", "it makes the name too long");
    if (!flags.includes("g")) break;
  }
  return output + text.slice(copied);
}

/** After an empty match, Boost looks for a longer one at the same place before it moves on. TOML's symbols rely on it. */
function nextMatch(text: string, { start, end }: RegexMatch, regex: Regex): RegexMatch | undefined {
  if (end > start) return regex.search(text, end);
  if (end >= text.length) return undefined;
  const longer = regex.search(text, end, true);
  return longer?.start === end ? longer : regex.search(text, end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1));
}

/** The texts of a match's groups, with undefined for those that took no part. */
type CapturedTexts = readonly (string | undefined)[];

const CONTROL_ESCAPES: Record<string, string> = { a: "\x07", e: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

const GROUP = /\$(?:(\d+)|\{(\d+)\}|&)|\\(\d)/y;
const CONDITION = /\?(?:(\d+)|\{(\d+)\})/y;

/** Real replacements nest two or three deep. Parentheses beyond this are plain text. */
const MAX_NESTING = 100;

/**
 * Fills in a replacement in Boost's extended format: `$1`, `${1}`, `\1`, `$&`, the case escapes `\u \l \U \L \E`,
 * parentheses that only group, and `?1yes:no`, which asks whether a group matched.
 */
export function formatReplacement(format: string, groups: CapturedTexts): string {
  let at = 0;
  let output = "";
  let caseOfNext: string | undefined;
  let caseOfRun: string | undefined;

  const write = (text: string) => {
    if (text === "") return;
    const [first = ""] = text;
    output += withCase(first, caseOfNext ?? caseOfRun) + withCase(text.slice(first.length), caseOfRun);
    caseOfNext = undefined;
  };

  const take = (pattern: RegExp): number | undefined => {
    pattern.lastIndex = at;
    const match = pattern.exec(format);
    if (!match) return undefined;
    at = pattern.lastIndex;
    return Number(match[1] ?? match[2] ?? match[3] ?? 0);
  };

  const escape = (letter: string) => {
    if (letter === "u" || letter === "l") caseOfNext = letter;
    else if (letter === "U" || letter === "L") caseOfRun = letter.toLowerCase();
    else if (letter === "E") caseOfRun = undefined;
    else write(CONTROL_ESCAPES[letter] ?? letter);
  };

  /** Reads up to one of the `stops`, and writes only if `live`. */
  const sequence = (stops: string, live: boolean, depth: number) => {
    while (at < format.length && !stops.includes(format.charAt(at))) {
      const group = take(GROUP);
      if (group !== undefined) {
        if (live) write(groups[group] ?? "");
        continue;
      }
      const condition = depth < MAX_NESTING ? take(CONDITION) : undefined;
      if (condition !== undefined) {
        const matched = groups[condition] !== undefined;
        // TextMate's spelling, `(?1:yes:no)`, has a colon before the first branch.
        if (format[at] === ":") at++;
        sequence(`${stops}:`, live && matched, depth + 1);
        if (format[at] !== ":") continue;
        at++;
        sequence(stops, live && !matched, depth + 1);
        continue;
      }
      const character = format.charAt(at++);
      if (character === "(" && depth < MAX_NESTING) {
        sequence(")", live, depth + 1);
        at++;
      } else if (character === "\\" && at < format.length) {
        const letter = format.charAt(at++);
        if (live) escape(letter);
      } else {
        if (character === "$" && format[at] === "$") at++;
        if (live) write(character);
      }
    }
  };

  sequence("", true, 0);
  return output;
}

function withCase(text: string, wanted: string | undefined): string {
  if (wanted === undefined) return text;
  return wanted === "u" ? text.toUpperCase() : text.toLowerCase();
}
