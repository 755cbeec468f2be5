import { OnigScanner } from "vscode-oniguruma";
import { InputError, messageOf } from "../core/errors";
import { formatPosition } from "../core/position";
import type { RuleLocation } from "../core/reading";
import type { GrammarFields } from "./catalog";
import { invalidGrammar } from "./grammar-file";
import { visitRules, type GrammarFile, type RuleLocator } from "./rule-index";

export interface ParsedGrammarFile extends GrammarFile {
  readonly fields: GrammarFields;
}

const REGEX_FIELDS = ["match", "begin", "end", "while"];
const TEXT_FIELDS = [...REGEX_FIELDS, "name", "contentName", "include"];

/** Oniguruma could not compile one of `patterns`. */
export class ScannerError extends Error {
  constructor(
    readonly patterns: readonly string[],
    cause: unknown,
  ) {
    super(messageOf(cause), { cause });
  }
}

export function formatRuleLocation({ source, position }: RuleLocation): string {
  return position ? `${source}:${formatPosition(position)}` : source;
}

/** vscode-textmate's exceptions do not say which file or rule is at fault. This looks for it, root grammar first. */
export function explainFailure(error: unknown, files: readonly ParsedGrammarFile[], locator: RuleLocator): InputError {
  if (error instanceof InputError) return error;
  const faultOf = error instanceof ScannerError ? regexFault(error) : shapeFault;
  const faults: InputError[] = [];
  for (const file of files) {
    visitRules(file.fields, file, (rule) => {
      const fault = faults.length === 0 ? faultOf(rule.fields) : undefined;
      if (fault === undefined) return;
      const location = locator.locate(rule);
      faults.push(invalidGrammar(formatRuleLocation(location), `in ${location.name}, ${fault}`));
    });
  }
  const cause = error instanceof RangeError ? "its includes form a cycle with no match between" : messageOf(error);
  return faults[0] ?? invalidGrammar(files[0]?.path ?? "", cause);
}

function shapeFault(rule: GrammarFields): string | undefined {
  const field = TEXT_FIELDS.find((name) => rule[name] !== undefined && typeof rule[name] !== "string");
  if (field !== undefined) return `"${field}" is not a string`;
  return rule.patterns === undefined || Array.isArray(rule.patterns) ? undefined : '"patterns" is not a list';
}

function regexFault({ patterns }: ScannerError): (rule: GrammarFields) => string | undefined {
  const refused = patterns.filter((pattern) => compileError(pattern) !== undefined);
  // Anchors and back-references are rewritten before a pattern is compiled, so only the text before them is sure.
  const wasRefused = (written: string) => {
    const [start = ""] = written.split(/\\[AGz\d]/);
    return refused.some((pattern) => pattern.startsWith(start));
  };
  return (rule) => {
    for (const field of REGEX_FIELDS) {
      const written = rule[field];
      if (written === undefined) continue;
      if (typeof written !== "string") return `"${field}" is not a string`;
      if (!wasRefused(written)) continue;
      const cause = compileError(field === "end" || field === "while" ? written.replace(/\\\d+/g, "x") : written);
      if (cause !== undefined) return `the regex of "${field}" is invalid (${cause})`;
    }
    return undefined;
  };
}

function compileError(pattern: string): string | undefined {
  try {
    new OnigScanner([pattern]).dispose();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
