import { InputError } from "../../core/errors";
import { Regex, type RegexMatch } from "../../engine/regex/oniguruma";
import { formatReplacement } from "./replacement";

/** One `s/regex/replacement/flags;` of a `symbolTransformation`. */
export interface Substitution {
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
    return { ...substitution, regex: new Regex(flags.includes("i") ? `(?i)${pattern}` : pattern) };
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
