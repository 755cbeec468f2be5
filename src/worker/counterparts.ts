// Which of VS Code's languages and which of Sublime's syntaxes are for the same files.
import type { ReadingNote, ResourcePath } from "../core/reading";
import { KNOWN_PACKAGES, knownPackage, packageToOffer } from "../packages/known-packages";
import type { PackageSet } from "../packages/package-set";
import type { GrammarCatalog } from "../textmate/catalog";
import { contributionOf, findGrammar, type GrammarChoice } from "../textmate/languages";

/**
 * The base scope of Sublime's syntax for a VS Code language id. Only languages whose grammar has another scope are
 * listed: every other one is paired with the syntax that shares its scope.
 */
export const SYNTAX_SCOPES: ReadonlyMap<string, string> = new Map([
  ["bat", "source.dosbatch"],
  ["cpp", "source.c++"],
  ["git-commit", "text.git.commit"],
  ["git-rebase", "text.git.rebase"],
  ["html", "text.html.basic"],
  ["ignore", "text.git.ignore"],
  ["javascriptreact", "source.jsx"],
  ["jsonc", "source.json"],
  ["jsonl", "source.json"],
  ["objective-cpp", "source.objc++"],
  ["php", "embedding.php"],
  ["restructuredtext", "text.restructuredtext"],
  ["shellscript", "source.shell.bash"],
  ["snippets", "source.json"],
  ["xsl", "text.xml"],
]);

export function syntaxOfLanguage(
  packages: PackageSet,
  { language, scopeName }: GrammarChoice,
): ResourcePath | undefined {
  const known = knownPackage(language);
  return (known && packages.findByScope(known.scope)) ?? packages.findByScope(SYNTAX_SCOPES.get(language) ?? scopeName);
}

export function grammarOfSyntax(catalog: GrammarCatalog, scope: string): GrammarChoice | undefined {
  const usual = [...SYNTAX_SCOPES].find(([, each]) => each === scope)?.[0] ?? scope;
  const community = KNOWN_PACKAGES.find((known) => known.scope === scope)?.languages ?? [];
  return [usual, ...community].map((name) => findGrammar(catalog, name)).find(Boolean);
}

export function scopeOf(packages: PackageSet, resource: ResourcePath): string | undefined {
  return packages.syntaxes.find((entry) => entry.resource === resource)?.scope;
}

export function mismatchNotes(choice: GrammarChoice, packages: PackageSet, resource: ResourcePath): ReadingNote[] {
  const usual = syntaxOfLanguage(packages, choice);
  // A last resort is VS Code's own grammar, which would be compared with itself.
  if (usual === undefined || packages.isLastResort(usual)) return [];
  // `source.shell.zsh` is a dialect of `source.shell.bash`, and `text.html.rails` of `text.html.basic`.
  const familyOf = (syntax: ResourcePath) => scopeOf(packages, syntax)?.split(".", 2).join(".");
  if (familyOf(usual) === familyOf(resource)) return [];
  const message =
    `The editors take this for different languages: VS Code for ${choice.language}, and Sublime for ${resource}. ` +
    `To compare like with like, set the syntax to ${scopeOf(packages, usual) ?? usual}.`;
  return [{ code: "different-languages", message }];
}

/** The tm-grammars package does not say which files its grammars are for, but the table of community packages does. */
export function standInFor(catalog: GrammarCatalog, path: string | undefined): GrammarChoice | undefined {
  return (packageToOffer(undefined, path)?.languages ?? [])
    .flatMap((name) => findGrammar(catalog, name) ?? [])
    .find(({ scopeName }) => contributionOf(catalog, scopeName)?.origin === "tm-grammars");
}
