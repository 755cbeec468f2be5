import {
  isAnonymous,
  targetsOf,
  visitPatterns,
  type MatchPattern,
  type Pattern,
  type Written,
  type WrittenRegex,
} from "../parse/syntax-file";
import { withBackReferences } from "../regex/dialect";
import { regexError } from "../regex/oniguruma";
import type { Definition } from "./definition";
import { parseReference } from "./reference";
import type { FileProblem, SourceFile } from "./source-file";

/** Visits every pattern that is left after inheritance, those of anonymous contexts included. */
export function visitDefinition(definition: Definition, visit: (pattern: Pattern, file: SourceFile) => void): void {
  for (const { parts } of definition.contexts.values()) {
    for (const { file, patterns } of parts) {
      for (const pattern of patterns) visitPatterns(pattern, (inner) => visit(inner, file));
    }
  }
}

export function referencesOf(pattern: Pattern): Written[] {
  return "include" in pattern ? [pattern.include] : targetsOf(pattern).flatMap((to) => (isAnonymous(to) ? [] : [to]));
}

/** `borrows` is true where `\1` means a group of the match that entered the context. */
export function regexesOf({ match, pop, action }: MatchPattern): { regex: WrittenRegex; borrows: boolean }[] {
  const own = { regex: match, borrows: pop !== undefined };
  return action?.kind === "embed" ? [own, { regex: action.escape, borrows: true }] : [own];
}

/** Everything that is wrong with a syntax, short of compiling its regexes. */
export function checkStructure(definition: Definition): FileProblem[] {
  const { file: own, contexts, variables } = definition;
  const { scope, firstLineMatch } = own.parsed.header;
  if (firstLineMatch) variables.expand(firstLineMatch, own);
  if (isIncomplete(definition)) return distinct(definition.problems);

  const found: FileProblem[] = [];
  const top = { start: 0, end: 1 };
  if (!scope) found.push(own.error("missing-scope", top, 'The syntax has no "scope". Add one, such as source.demo.'));
  if (!contexts.has("main")) found.push(own.error("missing-main", top, 'The syntax has no "main" context. Add one.'));
  visitDefinition(definition, (pattern, file) => {
    if ("match" in pattern) for (const { regex } of regexesOf(pattern)) variables.expand(regex, file);
    for (const name of referencesOf(pattern)) {
      if (contexts.has(name.text) || parseReference(name.text).kind !== "local") continue;
      found.push(
        file.error("unknown-context", name, `No context is named "${name.text}". Define it, or mend the name.`),
      );
    }
  });
  return distinct([...definition.problems, ...found]);
}

const INCOMPLETE_CODES = new Set(["bad-yaml", "bad-plist", "unknown-parent", "extends-cycle"]);

/** With a file unread or a parent missing, any other problem may be a mere consequence. */
export function isIncomplete({ problems }: Definition): boolean {
  return problems.some(({ code }) => INCOMPLETE_CODES.has(code));
}

/** Compiles every regex, which takes far longer than loading the syntax. */
export function checkRegexes(definition: Definition): FileProblem[] {
  const found: FileProblem[] = [];
  const check = (regex: Written, file: SourceFile, borrows: boolean): void => {
    const source = definition.variables.expand(regex, file);
    const reason = regexError(borrows ? withBackReferences(source, Array<string>(10).fill("x")) : source);
    if (reason !== undefined) found.push(badRegex(file, regex, reason));
  };
  const { firstLineMatch } = definition.file.parsed.header;
  if (firstLineMatch) check(firstLineMatch, definition.file, false);
  visitDefinition(definition, (pattern, file) => {
    if ("match" in pattern) for (const { regex, borrows } of regexesOf(pattern)) check(regex, file, borrows);
  });
  return found;
}

export function badRegex(file: SourceFile, regex: Written, reason: string): FileProblem {
  if (!reason.includes("backref")) return file.error("bad-regex", regex, `This regex is invalid: ${reason}.`);
  const rule = 'Only a rule with "pop", or an "escape", can refer to the match that entered the context.';
  return file.error("bad-back-reference", regex, `This regex refers to a group that it does not have. ${rule}`);
}

function distinct(problems: readonly FileProblem[]): FileProblem[] {
  const byPlace = problems.map((one) => [`${one.file.resource}:${one.start}:${one.message}`, one] as const);
  return [...new Map(byPlace).values()];
}
