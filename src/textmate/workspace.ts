// Turns the files that were found in a workspace into contributions, and decides between files for one scope.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { GrammarOrigin } from "../core/results";
import { ifReadable } from "../files/file-error";
import { isWithin } from "../files/paths";
import { readTextFile } from "../files/text";
import { foldersBetween, inNestedRepository, type PassedOver, type WorkspaceListing } from "../files/workspace";
import {
  mergeCatalogs,
  type GrammarCatalog,
  type GrammarContribution,
  type LanguageContribution,
  type PassedOverGrammar,
} from "./catalog";
import { readExtensions } from "./extension-folders";
import { formatOf, isCson, isDataFile, isGrammarFileName, isGrammarScript, mayBeGrammar } from "./file-kinds";
import {
  contributeAllLoose,
  contributeLoose,
  holdsGrammar,
  languageFromGrammar,
  readLooseGrammar,
  type LooseGrammar,
} from "./loose-grammar";

/** A grammar in one of these is there to test something else, and is often broken on purpose. */
export const TEST_FOLDER = /^(tests?|__tests__)$/i;

/** Of passed-over files, this many are read to learn what they are for. */
const MAX_PASSED_OVER = 50;

/** Of data files that are not named like grammars, this many are read in case they are. */
const MAX_UNNAMED = 50;

const isManifest = (path: string): boolean => basename(path) === "package.json";

const isYaml = (path: string): boolean => formatOf(path) === "yaml";

const isBuildInput = (path: string): boolean => isYaml(path) || isGrammarScript(path);

/** A file that only a Sublime package has. */
const isSublimeFile = (path: string): boolean => /\.sublime-(?!project$|workspace$)[a-z-]+$/i.test(path);

/** Whether `withWorkspaceGrammars` has a use for a file. */
export function concernsGrammars(path: string): boolean {
  return isDataFile(path) || mayBeGrammar(path) || isBuildInput(path) || isSublimeFile(path);
}

/**
 * Both editors read `.tmLanguage` files. These are the ones that are Sublime's, with the sources that PackageDev builds
 * them from: they lie in a Sublime package, and no `package.json` contributes them. All others are VS Code's.
 */
export function sublimeGrammars({ folder, files }: WorkspaceListing): Set<string> {
  const packages = [...new Set(files.filter(isSublimeFile).map(dirname))];
  const inPackages = files.filter((path) => {
    if (!/\.((hidden|yaml|json)-)?tmLanguage$/i.test(path)) return false;
    if (foldersBetween(folder, path).some((name) => /sublime/i.test(name))) return true;
    const inGrammarsFolder = /^(syntaxes|grammars)$/i.test(basename(dirname(path)));
    return packages.some((root) => (inGrammarsFolder ? root === dirname(path) : isWithin(root, path)));
  });
  if (inPackages.length === 0) return new Set();
  const declared = readExtensions(files.filter(isManifest).map(dirname), "workspace").grammars;
  return new Set(inPackages.filter((path) => !declared.some((grammar) => grammar.path === path)));
}

/** `base`, beneath what the workspace's folders contribute. Of those, the first wins. */
export function withWorkspaceGrammars(base: GrammarCatalog, listings: readonly WorkspaceListing[]): GrammarCatalog {
  return listings.reduceRight((catalog, listing) => {
    const merged = withListing(catalog, listing, "workspace");
    const origins = merged.grammars.length > catalog.grammars.length ? [listing.folder] : [];
    return mergeCatalogs([merged, { origins: origins.map((path) => ({ kind: "workspace", path })) }]);
  }, base);
}

/**
 * Adds one folder's grammars. For one scope, a grammar that a manifest names wins over a file that none names; then a
 * built file wins over YAML, and a shallow one over a deep one. A repository within the folder comes after all those.
 */
export function withListing(base: GrammarCatalog, listing: WorkspaceListing, origin: GrammarOrigin): GrammarCatalog {
  const { folder } = listing;
  const testFolderOf = (path: string) => foldersBetween(folder, path).find((name) => TEST_FOLDER.test(name));
  const files = listing.files.filter((path) => concernsGrammars(path) && testFolderOf(path) === undefined);
  const inTests = listing.files.flatMap((path) => {
    const name = testFolderOf(path);
    return name === undefined ? [] : { path, reason: `the folder ${name} is not searched` };
  });

  const forSublime = sublimeGrammars(listing);
  const isNamed = (path: string) => isManifest(path) || mayBeGrammar(path);
  // Reading every data file of a large project would take too long, so only the likeliest are tried.
  const unnamed = files
    .filter((path) => !isNamed(path) && isDataFile(path) && [folder, join(folder, "src")].includes(dirname(path)))
    .slice(0, MAX_UNNAMED)
    .filter(holdsGrammar);
  const relevant = [...files.filter(isNamed), ...unnamed];
  const nested = relevant.filter((path) => inNestedRepository(folder, path));
  const own = relevant.filter((path) => !nested.includes(path));
  const catalog = [nested, own].reduce(
    (beneath, paths) => withFiles(beneath, { paths, inputs: files.filter(isBuildInput), forSublime, origin }),
    base,
  );

  const used = new Set(catalog.grammars.flatMap(({ path, sourcePath }) => [path, sourcePath]));
  const passedOver = grammarsAmong([...listing.passedOver, ...inTests], catalog).filter(({ path }) => !used.has(path));
  return mergeCatalogs([catalog, { passedOver, problems: listing.problems.map(({ message }) => message) }]);
}

interface GrammarFiles {
  /** Manifests and possible grammars. Other things being equal, the earlier wins. */
  readonly paths: readonly string[];
  /** What built grammars may be built from. */
  readonly inputs: readonly string[];
  readonly forSublime: ReadonlySet<string>;
  readonly origin: GrammarOrigin;
}

function withFiles(base: GrammarCatalog, { paths, inputs, forSublime, origin }: GrammarFiles): GrammarCatalog {
  const declared = readExtensions(paths.filter(isManifest).map(dirname).reverse(), origin);
  const problems: string[] = [];
  const loose = paths
    .filter((path) => !isManifest(path) && !declared.grammars.some((grammar) => grammar.path === path))
    .flatMap((path) => readLooseGrammar(path, isGrammarFileName(path) ? problems : []) ?? [])
    .sort((a, b) => Number(forSublime.has(a.path)) - Number(forSublime.has(b.path)) || rankOf(a) - rankOf(b));
  const { used, lastResorts, passedOver } = chooseAmong(loose, { declared, base, forSublime });

  const undeclared = mergeCatalogs(contributeAllLoose(used, base, origin));
  const grammars = [...undeclared.grammars, ...declared.grammars].map((each) => withSource(each, loose, inputs));
  const sources = new Set(grammars.map(({ sourcePath }) => sourcePath));
  const languages = [
    ...undescribedLanguages(declared, base),
    ...undeclared.languages,
    ...contestedFiles(grammars, base, undeclared.languages),
    ...declared.languages,
  ];
  return mergeCatalogs([
    ...contributeAllLoose(lastResorts, base, origin),
    base,
    { problems: undeclared.problems, passedOver: passedOver.filter(({ path }) => !sources.has(path)) },
    { ...declared, grammars, languages },
    { problems },
  ]);
}

/**
 * Takes the first file for each scope that no manifest has a grammar for. One of Sublime's is a last resort, for a scope
 * that VS Code has no grammar for at all.
 */
function chooseAmong(
  bestFirst: readonly LooseGrammar[],
  { declared, base, forSublime }: { declared: GrammarCatalog; base: GrammarCatalog; forSublime: ReadonlySet<string> },
) {
  const winners = new Map(declared.grammars.map(({ scopeName, path }) => [scopeName, path]));
  const used: LooseGrammar[] = [];
  const lastResorts: LooseGrammar[] = [];
  const passedOver: PassedOverGrammar[] = [];
  for (const grammar of bestFirst) {
    const { path, scopeName } = grammar;
    const passOver = (reason: string) => passedOver.push({ path, scopeName, reason });
    const winner = winners.get(scopeName);
    const hasScope = (other: GrammarContribution) => other.scopeName === scopeName;
    if (winner !== undefined && isCopyOf(winner, path)) continue;
    if (isCson(path)) {
      // Beside a form that VS Code reads, it is only another product of the same build.
      if (winner === undefined) passOver("VS Code cannot read CSON");
    } else if (forSublime.has(path) && (winner !== undefined || base.grammars.some(hasScope))) {
      // Of a source and what is built from it, one is enough to name.
      const isNamed = passedOver.some((other) => withoutEndings(other.path) === withoutEndings(path));
      if (!isNamed) passOver("it is part of a Sublime package");
    } else if (winner !== undefined) {
      const holder = declared.grammars.some(hasScope) ? "a package.json names" : "the workspace also has";
      passOver(`${holder} ${winner} for its scope`);
    } else {
      winners.set(scopeName, path);
      (forSublime.has(path) ? lastResorts : used).push(grammar);
    }
  }
  return { used, lastResorts, passedOver };
}

/** Of several files for one scope, a built one is what VS Code would be given. */
function rankOf({ path }: LooseGrammar): number {
  return isCson(path) ? 3 : ["json", "plist", "yaml"].indexOf(formatOf(path));
}

/** A link to the winner, or a copy of it, reads every text alike, so nothing is lost by passing it over. */
function isCopyOf(winner: string, path: string): boolean {
  return ifReadable(() => readTextFile(winner).text === readTextFile(path).text) === true;
}

function withoutEndings(path: string): string {
  return path.replace(/(\.((\w+-)?tmlanguage|tmgrammar|json|ya?ml|plist))+$/i, "");
}

/** A source has the built file's scope, or lies beside it under the same name. A script has its name. */
function withSource(grammar: GrammarContribution, loose: readonly LooseGrammar[], inputs: readonly string[]) {
  if (isYaml(grammar.path)) return grammar;
  const stemOf = (path: string) => basename(path).replace(/\..*/, "").toLowerCase();
  const namesakes = inputs.filter((path) => stemOf(path) === stemOf(grammar.path));
  const [yaml, scripts] = [namesakes.filter(isYaml), namesakes.filter(isGrammarScript)];
  const sourcePath =
    yaml.find((path) => withoutEndings(path) === withoutEndings(grammar.path)) ??
    [...yaml.flatMap((path) => readLooseGrammar(path) ?? []), ...loose].find(
      ({ path, scopeName }) => isYaml(path) && scopeName === grammar.scopeName,
    )?.path;
  return { ...grammar, ...(sourcePath !== undefined && { sourcePath }), ...(scripts.length > 0 && { scripts }) };
}

/** A manifest that only serves a repository's tests may name languages and leave it to the grammars to describe them. */
function undescribedLanguages(declared: GrammarCatalog, base: GrammarCatalog) {
  const described = [...base.languages, ...declared.languages].filter(
    ({ extensions = [], filenames = [], filenamePatterns = [] }) =>
      extensions.length + filenames.length + filenamePatterns.length > 0,
  );
  return declared.grammars.flatMap(({ language, path }) =>
    language === undefined || described.some(({ id }) => id === language) ? [] : languageFromGrammar(path, language),
  );
}

/**
 * A grammar that takes over an installed language keeps that language's extensions, even if a repository beneath it or
 * the `fileTypes` of a grammar beside it claim them too: `C` among those of C++ would otherwise take every `.c` file.
 */
function contestedFiles(
  grammars: readonly GrammarContribution[],
  base: GrammarCatalog,
  beside: readonly LanguageContribution[],
): LanguageContribution[] {
  const languagesOf = (some: readonly GrammarContribution[]) =>
    base.languages.filter(({ id }) => some.some(({ language }) => language === id));
  const rivals = [...languagesOf(base.grammars.filter(({ origin }) => origin === "workspace")), ...beside];
  const isClaimed = (extension: string, owner: string) =>
    rivals.some(
      ({ id, extensions = [] }) => id !== owner && extensions.some((each) => each.toLowerCase() === extension),
    );
  return languagesOf(grammars).flatMap(({ id, extensions = [] }) => {
    const contested = extensions.filter((extension) => isClaimed(extension, id));
    return contested.length > 0 ? { id, extensions: contested } : [];
  });
}

/** The grammars among files that were not searched, each with its scope and the files that it is for. */
export function grammarsAmong(files: readonly PassedOver[], known: GrammarCatalog): PassedOverGrammar[] {
  const candidates = files.filter(({ path }) => isManifest(path) || mayBeGrammar(path)).slice(0, MAX_PASSED_OVER);
  const grammars = new Map<string, PassedOverGrammar>();
  for (const { path, reason } of candidates) {
    if (isManifest(path)) {
      const { grammars: declared, languages } = readExtensions([dirname(path)], "workspace");
      for (const { path, scopeName, language } of declared.filter((each) => each.authored && existsSync(each.path))) {
        grammars.set(path, { path, scopeName, reason, language: languages.find(({ id }) => id === language) });
      }
    } else if (!grammars.has(path)) {
      const grammar = readLooseGrammar(path);
      const language = grammar && contributeLoose(grammar, known, "workspace").languages?.[0];
      if (grammar) grammars.set(path, { ...grammar, reason, language });
    }
  }
  return [...grammars.values()];
}
