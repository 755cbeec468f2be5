import { OnigScanner } from "vscode-oniguruma";
import { InputError, messageOf } from "../core/errors";
import { formatPosition } from "../core/position";
import type { ReadingNote, RuleLocation } from "../core/reading";
import type { GrammarFields } from "./catalog";
import { InvalidGrammarError } from "./grammar-file";
import { visitRules, type GrammarFile, type RuleLocator, type WrittenRule } from "./rule-index";

export interface ParsedGrammarFile extends GrammarFile {
  readonly fields: GrammarFields;
}

const REGEX_FIELDS = ["match", "begin", "end", "while"];
const TEXT_FIELDS = [...REGEX_FIELDS, "name", "contentName", "include"];

export function formatRuleLocation({ source, position }: RuleLocation): string {
  return position ? `${source}:${formatPosition(position)}` : source;
}

interface Fault {
  readonly rule: WrittenRule;
  readonly cause: string;
}

/** The first rule that has a fault, root grammar first. */
function findFault(files: readonly ParsedGrammarFile[], faultOf: (rule: WrittenRule) => string | undefined) {
  const faults: Fault[] = [];
  for (const file of files) {
    visitRules(file.fields, file, (rule) => {
      const cause = faults.length === 0 ? faultOf(rule) : undefined;
      if (cause !== undefined) faults.push({ rule, cause });
    });
  }
  return faults[0];
}

function refusal({ rule, cause }: Fault, locator: RuleLocator): InputError {
  const location = locator.locate(rule);
  return new InvalidGrammarError(location.source, `in ${location.name}, ${cause}`, location.position);
}

/** vscode-textmate's exceptions do not say which file or rule is at fault. This looks for it. */
export function explainFailure(error: unknown, files: readonly ParsedGrammarFile[], locator: RuleLocator): InputError {
  if (error instanceof InputError) return error;
  const isOverflow = error instanceof RangeError;
  const fault = isOverflow ? undefined : findFault(files, shapeFault);
  if (fault) return refusal(fault, locator);
  const cause = isOverflow
    ? "its includes form a cycle with no match between"
    : `VS Code fails with "${messageOf(error)}"`;
  return new InvalidGrammarError(files[0]?.path ?? "", `${cause} (\`scopediff lint\` may say where)`);
}

/** Oniguruma's words for brackets that do not pair, which no dialect of regexes accepts. */
const UNFINISHED = /unmatched (close )?parenthesis|premature end of char-class|end pattern (in group|at)/;

/**
 * VS Code goes on without a word when patterns do not compile, such as `[\w-.]` from a grammar that was written for
 * another editor, so the reading goes on too, with this note. Only an unfinished regex in a grammar that the user
 * works on throws.
 */
export function invalidRegexNote(
  patterns: readonly string[],
  files: readonly ParsedGrammarFile[],
  locator: RuleLocator,
): ReadingNote {
  const fault = findFault(files, regexFault(patterns));
  if (fault?.rule.file.contribution.authored && UNFINISHED.test(fault.cause)) throw refusal(fault, locator);
  const location = fault && locator.locate(fault.rule);
  const what = location
    ? `In ${location.name} at ${formatRuleLocation(location)}, ${fault.cause}.`
    : `The regex ${JSON.stringify(patterns[0])} of ${files[0]?.path ?? ""} is invalid.`;
  const effect = "VS Code reports nothing, and loses that pattern and often those that are tried together with it.";
  return { code: "invalid-regex", message: `${what} ${effect}` };
}

function shapeFault({ fields, parent }: WrittenRule): string | undefined {
  const field = parent && TEXT_FIELDS.find((name) => fields[name] !== undefined && typeof fields[name] !== "string");
  if (field !== undefined) return `"${field}" is not a string`;
  const { patterns = [] } = fields;
  if (!Array.isArray(patterns)) return '"patterns" is not a list';
  const index = patterns.findIndex((item) => typeof item !== "object" || item === null);
  return index < 0 ? undefined : `item ${index + 1} of "patterns" is not a rule`;
}

function regexFault(refused: readonly string[]): (rule: WrittenRule) => string | undefined {
  // Anchors and back-references are rewritten before a pattern is compiled, so only the text before them is sure.
  const wasRefused = (written: string) => {
    const [start = ""] = written.split(/\\[AGz\d]/);
    return refused.some((pattern) => pattern.startsWith(start));
  };
  return ({ fields }) => {
    for (const field of REGEX_FIELDS) {
      const written = fields[field];
      if (written === undefined) continue;
      if (typeof written !== "string") return `"${field}" is not a string`;
      if (!wasRefused(written)) continue;
      const cause = compileError(field === "end" || field === "while" ? written.replace(/\\\d+/g, "x") : written);
      if (cause !== undefined) return `the regex of "${field}" is invalid (${cause})`;
    }
    return undefined;
  };
}

/** By the later vscode-oniguruma, which gives the reason. */
export function compileError(pattern: string): string | undefined {
  try {
    new OnigScanner([pattern]).dispose();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
