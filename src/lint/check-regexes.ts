import { checkRegexes, refusalOf } from "../engine/link/check";
import type { SourceFile } from "../engine/link/source-file";
import { variablesIn, type DefinedVariable } from "../engine/link/variables";
import type { Captures, Written } from "../engine/parse/syntax-file";
import { reachable } from "./graph";
import { problemAt, spanIn, type FileSpan, type Problem } from "./problem";
import { featuresOf, mayBeSlow } from "./regex-features";
import type { LintedSyntax, RegexSite } from "./syntax";

/** Regexes that are invalid or slow, and captures that name no group. */
export function checkRegexUse(syntax: LintedSyntax, known: readonly Problem[]): Problem[] {
  const sources = new RegexSources(syntax, known);
  const sites = syntax.regexes.filter((site) => sources.isWhole(site));
  const byPlace = new Map(sites.map((site) => [`${site.file.resource}:${site.regex.start}`, site]));
  const valid = new Set(sites);
  const invalid = checkRegexes(syntax.definition).flatMap((problem) => {
    const site = byPlace.get(`${problem.file.resource}:${problem.start}`);
    if (!site) return [];
    valid.delete(site);
    // A variable may well refer to a group of the rule that uses it.
    if (problem.code === "bad-back-reference") return problem;
    const isSame = (source: string) => refusalOf(source, site.borrows)?.message === problem.message;
    return { ...problem, ...sources.blame(site, isSame) };
  });
  return [...invalid, ...[...valid].flatMap((site) => checkFeatures(site, sources)), ...checkCaptures(syntax, sources)];
}

function checkFeatures(site: RegexSite, sources: RegexSources): Problem[] {
  const features = (source: string) => (mayBeSlow(source) ? featuresOf(source, site.borrows) : undefined);
  const found = features(sources.expand(site));
  const [feature] = found?.slow ?? [];
  if (feature === undefined) return [];
  const at = sources.blame(site, (source) => features(source)?.slow.includes(feature) === true);
  const message = `This regex has ${feature}, so Sublime runs it in Oniguruma, which is slower than its own engine.`;
  return [problemAt(at.file, at, "slow-regex", message)];
}

function checkCaptures({ file, matches }: LintedSyntax, sources: RegexSources): Problem[] {
  const check = (key: string, captures: Captures | undefined, site: RegexSite): Problem[] => {
    const [highest = 0] = captures?.at(-1) ?? [];
    if (highest === 0 || !sources.isWhole(site)) return [];
    const { groups = Infinity } = featuresOf(sources.expand(site), site.borrows) ?? {};
    if (highest <= groups) return [];
    const count = groups === 0 ? "none" : `only ${groups}`;
    const message = `"${key}" gives a scope to group ${highest}, but this regex has ${count}. That scope is never used.`;
    return [problemAt(file, site.regex, "unused-capture", message)];
  };
  return matches
    .filter((site) => site.file === file)
    .flatMap(({ pattern: { match, pop, captures, action } }) => [
      ...check("captures", captures, { regex: match, file, borrows: pop !== undefined }),
      ...(action?.kind === "embed"
        ? check("escape_captures", action.escapeCaptures, { regex: action.escape, file, borrows: true })
        : []),
    ]);
}

interface Source {
  readonly regex: Written;
  readonly file: SourceFile;
}

const sourceOf = ({ value, file }: DefinedVariable): Source => ({ regex: value, file });

/** Regexes with their variables. */
class RegexSources {
  private readonly holes: readonly Problem[];

  constructor(
    private readonly syntax: LintedSyntax,
    known: readonly Problem[],
  ) {
    this.holes = known.filter(({ code }) => VARIABLE_ERRORS.has(code));
  }

  expand({ regex, file }: Source): string {
    return this.syntax.definition.variables.expand(regex, file);
  }

  /** False if a variable could not be expanded: whatever else is wrong with the regex may follow from that. */
  isWhole(source: Source): boolean {
    if (this.holes.length === 0) return true;
    const used = reachable(this.variablesOf(source), (variable) => this.variablesOf(sourceOf(variable)));
    return ![source, ...[...used].map(sourceOf)].some(({ regex, file }) =>
      this.holes.some((hole) => hole.file === file && hole.start >= regex.start && hole.end <= regex.end),
    );
  }

  /** The innermost variable that has the fault by itself, so that it is reported once and where it can be fixed. */
  blame(source: Source, hasFault: (expanded: string) => boolean): FileSpan {
    const variable = this.variablesOf(source).find((each) => hasFault(this.expand(sourceOf(each))));
    return variable ? this.blame(sourceOf(variable), hasFault) : spanIn(source.file, source.regex);
  }

  private variablesOf({ regex }: Source): DefinedVariable[] {
    return variablesIn(regex).flatMap((name) => this.syntax.definition.variables.byName.get(name) ?? []);
  }
}

const VARIABLE_ERRORS = new Set(["unknown-variable", "variable-cycle", "regex-too-large"]);
