import { INLINE_SYNTAX } from "../../core/reading";
import { isTmLanguage } from "../parse/parse";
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
import { hasVariableLookbehind } from "../regex/lookbehind";
import { regexError } from "../regex/oniguruma";
import type { Definition } from "./definition";
import { parseReference } from "./reference";
import type { FileProblem, SourceFile } from "./source-file";

/** Visits every pattern that is left after inheritance, with the named context that it is written in. */
export function visitDefinition(
  definition: Definition,
  visit: (pattern: Pattern, file: SourceFile, context: string) => void,
  names: Iterable<string> = definition.contexts.keys(),
): void {
  for (const name of names) {
    for (const { file, patterns } of definition.contexts.get(name)?.parts ?? []) {
      for (const pattern of patterns) visitPatterns(pattern, (inner) => visit(inner, file, name));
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

/**
 * The named contexts that these lead to. Sublime compiles no others: build 4180 ships a parent of Bash whose other
 * contexts use names that only its child defines.
 */
export function reachedContexts(definition: Definition, entrances: Iterable<string>): Set<string> {
  const reached = new Set(["prototype", ...entrances]);
  // A Set's iterator also visits what is added meanwhile.
  visitDefinition(definition, (pattern) => referencesOf(pattern).forEach(({ text }) => reached.add(text)), reached);
  return reached;
}

/** Everything that is wrong with a syntax, short of compiling its regexes. A problem is listed for each context. */
export function checkStructure(definition: Definition): FileProblem[] {
  const { file: own, contexts, variables } = definition;
  const { scope, firstLineMatch } = own.parsed.header;
  const found = [...definition.problems];
  if (isIncomplete(definition)) return found;

  const top = { start: 0, end: 1 };
  if (firstLineMatch) variables.expand(firstLineMatch, own, (problem) => found.push(inFirstLineMatch(problem)));
  if (!scope) found.push(own.warning("missing-scope", top, 'The syntax has no "scope". Add one, such as source.demo.'));
  if (!contexts.has("main")) found.push(own.error("missing-main", top, 'The syntax has no "main" context. Add one.'));
  visitDefinition(definition, (pattern, file, context) => {
    const report = (problem: FileProblem) => found.push({ ...problem, context });
    if ("match" in pattern) for (const { regex } of regexesOf(pattern)) variables.expand(regex, file, report);
    for (const name of referencesOf(pattern)) {
      if (contexts.has(name.text) || parseReference(name.text).kind !== "local") continue;
      const message = `No context is named "${name.text}". Define it, or fix the name.`;
      // Sublime only logs an include of nothing, and published syntaxes have them.
      report(file["include" in pattern ? "warning" : "error"]("unknown-context", name, message));
    }
  });
  return found;
}

const INCOMPLETE_CODES = new Set(["bad-yaml", "bad-plist", "unknown-parent", "extends-cycle"]);

/** With a file unread or a parent missing, any other problem may be a mere consequence. */
export function isIncomplete({ problems }: Definition): boolean {
  return problems.some(({ code }) => INCOMPLETE_CODES.has(code));
}

/**
 * Sublime says "%YAML indicator is required", even if only a comment comes first. That is reported for builds from 2016,
 * 2021 (slint-ui/slint#491) and 2026. The engine reads documents all the same, since other programs take such files.
 * An inline syntax needs no such line: it is given one on its way to a real Sublime.
 */
export function checkDirective({ lineage }: Definition): FileProblem[] {
  const message = 'Sublime refuses a syntax that does not start with "%YAML 1.2". Put that line first, and "---" next.';
  return lineage
    .filter(({ resource }) => !isTmLanguage(resource) && resource !== INLINE_SYNTAX)
    .filter(({ text }) => !text.trimStart().startsWith("%YAML"))
    .map((file) => file.error("missing-directive", { start: 0, end: Math.max(1, file.text.search(/$/m)) }, message));
}

/** Compiles every regex, which takes far longer than loading the syntax. */
export function checkRegexes(definition: Definition): FileProblem[] {
  const check = (regex: Written, file: SourceFile, borrows: boolean): FileProblem[] => {
    const refusal = refusalOf(definition.variables.expand(regex, file), borrows);
    return refusal ? [file.error(refusal.code, regex, refusal.message)] : [];
  };
  const { firstLineMatch } = definition.file.parsed.header;
  const found = firstLineMatch ? check(firstLineMatch, definition.file, false).map(inFirstLineMatch) : [];
  visitDefinition(definition, (pattern, file, context) => {
    for (const { regex, borrows } of "match" in pattern ? regexesOf(pattern) : []) {
      for (const problem of check(regex, file, borrows)) found.push({ ...problem, context });
    }
  });
  return found;
}

/** It only picks the syntax for a file, and nothing shows that a fault in it keeps Sublime from loading the rules. */
function inFirstLineMatch(problem: FileProblem): FileProblem {
  return { ...problem, severity: "warning" };
}

type Refusal = Pick<FileProblem, "code" | "message">;

/** Why Sublime refuses a regex whose variables are expanded, if it does. */
export function refusalOf(regex: string, borrows: boolean): Refusal | undefined {
  const source = borrows ? withBackReferences(regex, Array<string>(10).fill("x")) : regex;
  const reason = regexError(source);
  if (reason !== undefined) return badRegex(reason);
  if (!hasVariableLookbehind(source)) return undefined;
  const message = "Sublime rejects a lookbehind whose length varies. Write one alternative for each length.";
  return { code: "variable-lookbehind", message };
}

/** @param reason Oniguruma's. */
export function badRegex(reason: string): Refusal {
  if (!reason.includes("backref")) return { code: "bad-regex", message: `This regex is invalid: ${reason}.` };
  const rule = 'Only a rule with "pop", or an "escape", can refer to the match that entered the context.';
  return { code: "bad-back-reference", message: `This regex refers to a group that it does not have. ${rule}` };
}

/** @param resource The other syntax, which lacks the context that `name` asks for. */
export function unknownForeignContext(
  { pattern, file }: { pattern: Pattern; file: SourceFile },
  name: Written,
  resource: string,
  context: string,
): FileProblem {
  // Sublime says "no such target" and refuses the syntax. It only logs an include, and resolves an embed on first use.
  const isFatal = "match" in pattern && pattern.action?.kind !== "embed";
  return file[isFatal ? "error" : "warning"](
    "unknown-foreign-context",
    name,
    `${resource} has no context "${context}".`,
  );
}
