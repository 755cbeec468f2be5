import { remember } from "../core/cache";
import { referencesOf, unknownForeignContext } from "../engine/link/check";
import { parseReference } from "../engine/link/reference";
import { isAnonymous, nestedContexts, type Written } from "../engine/parse/syntax-file";
import { problemAt, spanIn, type Problem } from "./problem";
import { suggestion } from "./spelling";
import type { LintedSyntax, Site } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

const SHOWN_SCOPES = 2;

/** Names of other syntaxes and their contexts, of branch points, and of inherited contexts. */
export function checkReferences(syntax: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  const own = syntax.patterns.filter(({ file }) => file === syntax.file);
  return [
    ...own.flatMap((site) => referencesOf(site.pattern).flatMap((name) => checkForeign(name, site, syntaxes))),
    ...checkFails(syntax, syntaxes),
    ...checkMerges(syntax),
    ...checkTwinEmbeds(syntax),
  ];
}

function checkForeign(name: Written, site: Site, syntaxes: SyntaxIndex): Problem[] {
  const { pattern, file } = site;
  const reference = parseReference(name.text);
  if (!("syntax" in reference)) return [];
  const resource = syntaxes.find(reference, file.resource);
  if (resource === undefined) {
    const isScope = reference.kind === "scope";
    const known = syntaxes.source.syntaxes.flatMap(({ scope, resource }) => (isScope ? (scope ?? []) : resource));
    const missing = isScope ? `No syntax has the scope "${reference.syntax}"` : `There is no "${reference.syntax}"`;
    const effect = "include" in pattern ? "nothing is included" : "the text is read as plain text";
    const advice = adviceOn(reference.syntax, known);
    return [problemAt(file, name, "unresolved-syntax", `${missing}, so ${effect}.${advice}`)];
  }
  const { context } = reference;
  const other = context === undefined ? undefined : syntaxes.open(resource);
  if (context === undefined || !other?.isComplete || other.definition.contexts.has(context)) return [];
  const problem = unknownForeignContext(site, name, resource, context);
  const advice = suggestion(context, other.definition.contexts.keys());
  return [{ ...problem, message: problem.message + advice, context: site.context }];
}

function adviceOn(name: string, known: readonly string[]): string {
  const longer = known.filter((other) => other.startsWith(`${name}.`)).sort();
  if (longer.length > 0) return ` The whole scope is needed, as in ${longer.slice(0, SHOWN_SCOPES).join(" or ")}.`;
  return suggestion(name, known) || " Fix the name, or add its package.";
}

/** The branch may be opened by a syntax that extends this one, or by one that enters it. */
function checkFails(syntax: LintedSyntax, syntaxes: SyntaxIndex): Problem[] {
  const own = branchPointsOf(syntax);
  const isOpenedElsewhere = (name: string) =>
    syntaxes
      .familyOf(syntax)
      .flatMap((member) => [member, ...syntaxes.usesOf(member).users])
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

/** A bug of Sublime's, which the tests of C# assert since build 4205. What exactly sets it off is not known. */
function checkTwinEmbeds({ file, patterns }: LintedSyntax): Problem[] {
  const nested = patterns.flatMap((site) => (site.file === file ? nestedContexts(site.pattern) : []));
  return [...file.parsed.contexts, ...nested].flatMap((context) => {
    const firsts = new Map<string, { readonly match: Written; readonly scope?: string }>();
    return context.patterns.flatMap((pattern) => {
      if (!("match" in pattern) || pattern.action?.kind !== "embed") return [];
      const { targets, escape, scope } = pattern.action;
      const [guest] = targets;
      if (!guest || isAnonymous(guest) || !("syntax" in parseReference(guest.text))) return [];
      const first = remember(firsts, `${guest.text}\n${escape.text}`, () => ({ match: pattern.match, scope }));
      if (first.scope?.trim() === scope?.trim()) return [];
      const message =
        'An earlier rule of this context embeds the same syntax with the same "escape". Sublime can give this rule ' +
        `that one's "embed_scope", where Scopediff gives it its own. Make the two escapes differ.`;
      const related = { ...spanIn(file, first.match), message: "The earlier rule." };
      return { ...problemAt(file, pattern.match, "shared-embed-scope", message), related };
    });
  });
}
