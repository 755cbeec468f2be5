// Which of VS Code's languages and which of Sublime's syntaxes are for the same files.
import type { ReadingNote, ResourcePath } from "../core/reading";
import { KNOWN_PACKAGES, knownPackage, offerText, packageToOffer } from "../packages/known-packages";
import type { PackageSet } from "../packages/package-set";
import type { GrammarCatalog } from "../textmate/catalog";
import { contributionOf, findGrammar, type GrammarChoice } from "../textmate/languages";
import type { SublimeSide, VsCodeSide } from "./context";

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

/**
 * For a language whose scope no syntax has: the syntax that its usual extension gets, as `.erb` gets HTML (Rails), or
 * else one with its name, or with its scope apart from a version. A syntax that has a grammar of its own is for another
 * language, as Perl is, though it shares `.pl` with Prolog.
 */
export function likelySyntax(
  catalog: GrammarCatalog,
  { packages, embedded }: SublimeSide,
  { language, scopeName }: GrammarChoice,
): ResourcePath | undefined {
  const descriptions = catalog.languages.filter(({ id }) => id === language);
  const [extension] = descriptions.flatMap(({ extensions = [] }) => extensions);
  const byExtension = extension === undefined ? undefined : embedded.syntaxForFile(`file${extension}`, "");
  const names = [language, ...descriptions.flatMap(({ aliases = [] }) => aliases)].map((name) => name.toLowerCase());
  const unversioned = (scope = "") => scope.replace(/\.\d+$/, "");
  const candidates = [
    ...packages.syntaxes.filter(({ resource }) => resource === byExtension),
    ...packages.syntaxes.filter(({ name }) => names.includes(name.toLowerCase())),
    ...packages.syntaxes.filter(({ scope }) => unversioned(scope) === unversioned(scopeName)),
  ];
  return candidates.find(
    ({ hidden, scope }) => !hidden && scope !== undefined && scope !== "text.plain" && !grammarOfSyntax(catalog, scope),
  )?.resource;
}

/** For a syntax whose scope no grammar has: the language that its usual extension gets, unless that is another one. */
export function likelyGrammar(
  { catalog, detector }: VsCodeSide,
  packages: PackageSet,
  resource: ResourcePath,
): GrammarChoice | undefined {
  const [extension] = packages.syntaxes.find((entry) => entry.resource === resource)?.extensions ?? [];
  const language = extension === undefined ? undefined : detector.detect(`file.${extension}`);
  const choice = language === undefined ? undefined : findGrammar(catalog, language);
  return choice && !mismatchNote(catalog, choice, packages, resource) ? choice : undefined;
}

export function scopeOf(packages: PackageSet, resource: ResourcePath): string | undefined {
  return packages.syntaxes.find((entry) => entry.resource === resource)?.scope;
}

const DIFFERENT_LANGUAGES = "different-languages";

/** Present if the grammar or the syntax has a counterpart, and the other one is not that or a dialect of it. */
export function mismatchNote(
  catalog: GrammarCatalog,
  choice: GrammarChoice,
  packages: PackageSet,
  resource: ResourcePath,
): ReadingNote | undefined {
  const choices = `VS Code for ${choice.language}, and Sublime for ${resource}`;
  const scope = scopeOf(packages, resource) ?? "";
  const usualSyntax = syntaxOfLanguage(packages, choice);
  // A last resort is VS Code's own grammar, which would be compared with itself.
  if (usualSyntax !== undefined && !packages.isLastResort(usualSyntax)) {
    const usualScope = scopeOf(packages, usualSyntax) ?? usualSyntax;
    if (areDialects(usualScope, scope)) return undefined;
    const advice = `To compare like with like, set the syntax to ${usualScope}.`;
    return {
      code: DIFFERENT_LANGUAGES,
      message: `The editors take this for different languages: ${choices}. ${advice}`,
    };
  }
  const usualGrammar = grammarOfSyntax(catalog, scope);
  if (!usualGrammar || areDialects(usualGrammar.scopeName, choice.scopeName)) return undefined;
  // A grammar that replaces the installed one of its language may have a scope of its own.
  if (usualGrammar.language === choice.language) return undefined;
  const known = knownPackage(choice.language);
  const advice = known ? offerText(known) : "If these are two, add a package with --package. If not, set the syntax.";
  return {
    code: DIFFERENT_LANGUAGES,
    message: `The editors may take this for different languages: ${choices}. ${advice}`,
  };
}

/** `source.shell.zsh` is a dialect of `source.shell.bash`, and `text.html.rails` of `text.html.basic`. */
function areDialects(one: string, other: string): boolean {
  const familyOf = (scope: string) => scope.split(".", 2).join(".");
  return familyOf(one) === familyOf(other);
}

/** The tm-grammars package does not say which files its grammars are for, but the table of community packages does. */
export function standInFor(catalog: GrammarCatalog, path: string | undefined): GrammarChoice | undefined {
  return (packageToOffer(undefined, path)?.languages ?? [])
    .flatMap((name) => findGrammar(catalog, name) ?? [])
    .find(({ scopeName }) => contributionOf(catalog, scopeName)?.origin === "tm-grammars");
}
