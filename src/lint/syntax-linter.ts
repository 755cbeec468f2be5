import { posix } from "node:path";
import { remember } from "../core/cache";
import { SEVERITIES } from "../core/finding";
import type { ResourcePath } from "../core/reading";
import { checkDirective, checkStructure, reachedContexts } from "../engine/link/check";
import type { SourceFile } from "../engine/link/source-file";
import { isTmLanguage } from "../engine/parse/parse";
import { checkBorrowedGroups } from "./check-borrowed-groups";
import { checkIncludes, checkPrototypeRecursion } from "./check-cycles";
import { checkEmptyMatches } from "./check-empty-matches";
import { checkKeys, checkTabs } from "./check-keys";
import { checkReferences } from "./check-references";
import { checkRegexUse } from "./check-regexes";
import { checkUnused } from "./check-unused";
import { distinct, keyOf, spanIn, type Problem } from "./problem";
import { closestName, MAX_SUGGESTIONS } from "./spelling";
import type { LintedSyntax } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

interface SyntaxLint {
  /** All in the syntax's own file, in its order. */
  readonly problems: readonly Problem[];
  /** The syntaxes that it inherits an error from. Linting them says what it is. */
  readonly brokenParents: readonly ResourcePath[];
}

/** Oniguruma must be loaded. */
export class SyntaxLinter {
  private readonly found = new Map<LintedSyntax, Problem[]>();

  constructor(readonly syntaxes: SyntaxIndex) {}

  /** Throws an `InputError` if the syntax or a parent cannot be read. */
  lint(resource: ResourcePath): SyntaxLint {
    const syntax = this.syntaxes.get(resource);
    const { file, definition } = syntax;
    const problems: Problem[] = [];
    const brokenParents = new Set<ResourcePath>();
    for (const problem of this.problemsOf(syntax)) {
      if (problem.file === file) problems.push(problem);
      else if (problem.severity === "error" || problem.severity === "warning") {
        const origin = definition.lineage.find((ancestor) => ancestor !== file && this.has(ancestor, problem));
        if (!origin) problems.push(causedByChild(problem, file));
        else if (problem.severity === "error") brokenParents.add(origin.resource);
      }
    }
    return {
      problems: withoutIgnored(problems, file).sort(byPlace),
      brokenParents: [...brokenParents],
    };
  }

  private has(file: SourceFile, problem: Problem): boolean {
    const isSame = (other: Problem) =>
      keyOf(other) === keyOf(problem) && (other.severity === "error" || problem.severity !== "error");
    return this.problemsOf(this.syntaxes.get(file.resource)).some(isSame);
  }

  /** Some lie in its parents' files. */
  private problemsOf(syntax: LintedSyntax): Problem[] {
    return remember(this.found, syntax, () => {
      const { file } = syntax;
      const { syntaxes } = this;
      const isYaml = !isTmLanguage(file.resource);
      const structure = checkStructure(syntax.definition).map((problem, index) =>
        index < MAX_SUGGESTIONS ? withSuggestion(problem, syntax, syntaxes) : problem,
      );
      const isParsed = isYaml && !structure.some(isBadYaml);
      const text = isParsed ? [...checkDirective(syntax.definition), ...checkKeys(file), ...checkTabs(file)] : [];
      // The version of a parent that could not be parsed is unknown.
      if (!syntax.isComplete) return [...structure.filter(({ code }) => code !== "mixed-versions"), ...text];
      const ofContexts = [...structure, ...checkRegexUse(syntax, structure), ...checkReferences(syntax, syntaxes)];
      return distinct([
        ...weighByReach(ofContexts, syntax, syntaxes),
        ...text,
        ...checkBorrowedGroups(syntax, syntaxes),
        ...checkIncludes(syntax, syntaxes),
        ...checkEmptyMatches(syntax),
        ...checkPrototypeRecursion(syntax, syntaxes),
        ...checkUnused(syntax, syntaxes),
      ]);
    });
  }
}

/**
 * An error in a context that nothing leads to does not stop Sublime, so it becomes a warning. A name that an abstract
 * parent leaves to a child to define is no problem at all. Errors come first, for a variable that several contexts use.
 */
function weighByReach(problems: readonly Problem[], syntax: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  if (problems.every(({ context }) => context === undefined)) return [...problems];
  const reached = reachedContexts(syntax.definition, ["main", ...syntaxes.usesOf(syntax).contexts]);
  const isFatal = ({ severity, context }: Problem) =>
    severity === "error" && (context === undefined || reached.has(context));
  const ofChildren = syntaxes
    .familyOf(syntax)
    .filter((member) => member !== syntax && member.isComplete)
    .map(({ definition }) => new Set(checkStructure(definition).map(keyOf)));
  const isLeftToChild = (problem: Problem) =>
    UNDEFINED_NAMES.has(problem.code) &&
    problem.context !== undefined &&
    ofChildren.some((keys) => !keys.has(keyOf(problem)));
  const harmless = problems.filter((problem) => !isFatal(problem) && !isLeftToChild(problem));
  return [...problems.filter(isFatal), ...harmless.map(asHarmless)];
}

const UNDEFINED_NAMES = new Set(["unknown-context", "unknown-variable"]);

function asHarmless(problem: Problem): Problem {
  if (problem.severity !== "error") return problem;
  const message = `${problem.message} The syntax loads only while nothing leads to the context "${problem.context ?? ""}".`;
  return { ...problem, severity: "warning", message };
}

function byPlace(a: Problem, b: Problem): number {
  return a.start - b.start || SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
}

function isBadYaml({ code }: Problem): boolean {
  return code === "bad-yaml";
}

/** The parent is sound by itself, and breaks under this file's variables or contexts. */
function causedByChild(problem: Problem, file: SourceFile): Problem {
  const { code, severity } = problem;
  return {
    ...spanIn(file, file.parsed.parents[0] ?? { start: 0, end: 0 }),
    code,
    severity,
    message: `With this file's changes, ${problem.file.describe(problem)} has a fault. ${problem.message}`,
    related: { ...spanIn(problem.file, problem), message: "The inherited rule." },
  };
}

function withSuggestion(problem: Problem, { definition }: LintedSyntax, { source }: SyntaxIndex): Problem {
  const word = problem.file.text.slice(problem.start, problem.end).replace(/^\{\{|\}\}$/g, "");
  const paths = () => source.syntaxes.map(({ resource }) => (word.includes("/") ? resource : posix.basename(resource)));
  const names = {
    "unknown-context": () => definition.contexts.keys(),
    "unknown-variable": () => definition.variables.byName.keys(),
    "unknown-parent": paths,
  }[problem.code];
  const meant = names && closestName(word, names());
  return meant === undefined
    ? problem
    : { ...problem, message: `${problem.message.replace(/(?<="\.) .*/, "")} Did you mean "${meant}"?` };
}

/** A comment that stands alone on its line is about the next line. */
const COMMENT = /(^[ \t]*)?#[ \t]*scopediff-ignore:([\w ,-]+)/gm;

/** Drops what a `# scopediff-ignore: code, code` comment names. An error stays, since Sublime would not ignore it. */
function withoutIgnored(problems: readonly Problem[], file: SourceFile): Problem[] {
  const ignored = new Set<string>();
  for (const { 1: indent, 2: codes = "", index } of file.text.matchAll(COMMENT)) {
    const line = file.positionOf({ start: index }).line + Number(indent !== undefined);
    for (const code of codes.split(/[ ,]+/)) ignored.add(`${line}:${code}`);
  }
  return problems.filter(
    (each) => each.severity === "error" || !ignored.has(`${file.positionOf(each).line}:${each.code}`),
  );
}
