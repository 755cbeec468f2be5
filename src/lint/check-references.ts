import { referencesOf } from "../engine/link/check";
import { parseReference } from "../engine/link/reference";
import type { Written } from "../engine/parse/syntax-file";
import { problemAt, type Problem } from "./problem";
import { suggestion } from "./spelling";
import type { LintedSyntax, Site } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

const SHOWN_SCOPES = 2;

/** Names of other syntaxes and their contexts, of branch points, and of inherited contexts. */
export function checkReferences(syntax: LintedSyntax, library: SyntaxIndex): Problem[] {
  const own = syntax.patterns.filter(({ file }) => file === syntax.file);
  return [
    ...own.flatMap((site) => referencesOf(site.pattern).flatMap((name) => checkForeign(name, site, library))),
    ...checkFails(syntax, library),
    ...checkMerges(syntax),
  ];
}

function checkForeign(name: Written, { pattern, file }: Site, library: SyntaxIndex): Problem[] {
  const reference = parseReference(name.text);
  if (!("syntax" in reference)) return [];
  const resource = library.find(reference, file.resource);
  if (resource === undefined) {
    const isScope = reference.kind === "scope";
    const known = library.shelf.syntaxes.flatMap(({ scope, resource }) => (isScope ? (scope ?? []) : resource));
    const missing = isScope ? `No syntax has the scope "${reference.syntax}"` : `There is no "${reference.syntax}"`;
    const effect = "include" in pattern ? "nothing is included" : "the text is read as plain text";
    const advice = adviceOn(reference.syntax, known);
    return [problemAt(file, name, "unresolved-syntax", `${missing}, so ${effect}.${advice}`)];
  }
  const { context } = reference;
  const other = context === undefined ? undefined : library.open(resource);
  if (context === undefined || !other?.isComplete || other.definition.contexts.has(context)) return [];
  const message = `${resource} has no context "${context}".${suggestion(context, other.definition.contexts.keys())}`;
  return [problemAt(file, name, "unknown-foreign-context", message)];
}

function adviceOn(name: string, known: readonly string[]): string {
  const longer = known.filter((other) => other.startsWith(`${name}.`)).sort();
  if (longer.length > 0) return ` The whole scope is needed, as in ${longer.slice(0, SHOWN_SCOPES).join(" or ")}.`;
  return suggestion(name, known) || " Mend the name, or add its package.";
}

/** The branch may be opened by a syntax that extends this one, or by one that enters it. */
function checkFails(syntax: LintedSyntax, library: SyntaxIndex): Problem[] {
  const own = branchPointsOf(syntax);
  const isOpenedElsewhere = (name: string) =>
    library
      .familyOf(syntax)
      .flatMap((member) => [member, ...library.usesOf(member).users])
      .some((other) => branchPointsOf(other).has(name));
  return syntax.matches.flatMap(({ pattern: { action }, file }) => {
    if (action?.kind !== "fail" || file !== syntax.file) return [];
    const { text } = action.point;
    if (own.has(text) || isOpenedElsewhere(text)) return [];
    const message = `No rule has the branch point "${text}", so this "fail" does nothing.${suggestion(text, own)}`;
    return problemAt(file, action.point, "unknown-branch-point", message);
  });
}

function branchPointsOf({ matches }: LintedSyntax): Set<string> {
  return new Set(matches.flatMap(({ pattern: { action } }) => (action?.kind === "branch" ? action.point.text : [])));
}

function checkMerges({ definition, file }: LintedSyntax): Problem[] {
  const ancestors = definition.lineage.filter((ancestor) => ancestor !== file);
  const inherited = new Set(ancestors.flatMap(({ parsed }) => parsed.contexts.map(({ name }) => name.text)));
  return file.parsed.contexts.flatMap(({ name, merge }) => {
    // Prepending to "prototype" is the usual way to keep one that a parent may gain.
    if (!merge || inherited.has(name.text) || name.text === "prototype") return [];
    const message = `No parent syntax has a context "${name.text}", so there is nothing to ${merge} to.`;
    return problemAt(file, name, "nothing-to-merge", message + suggestion(name.text, inherited));
  });
}
