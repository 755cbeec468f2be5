// What the workspace itself defines, for either editor.
import type { Side } from "../core/finding";
import { ifReadable } from "../files/file-error";
import { isWithin } from "../files/paths";
import type { PassedOver } from "../files/workspace";
import type { CatalogEntry } from "../packages/catalog";
import type { PackageSet } from "../packages/package-set";
import { currentFileOf } from "../textmate/built-file";
import type { GrammarCatalog, GrammarContribution } from "../textmate/catalog";
import { contributionOf, findGrammar } from "../textmate/languages";
import type { WorkerContext } from "./context";
import { grammarOfSyntax } from "./counterparts";
import { claims, grammarLosers, passedOverNotes, syntaxLosers, type Loser } from "./passed-over";

/** A grammar or a syntax of the workspace that is in use. */
export interface OwnDefinition {
  readonly side: Side;
  readonly scope: string;
  readonly source: string;
  /** VS Code's id. Absent for an injection, an embedded grammar, or a syntax that VS Code has no grammar for. */
  readonly language?: string;
  readonly losers: readonly Loser[];
}

export interface OwnDefinitions {
  readonly used: readonly OwnDefinition[];
  /** The workspace's other grammars and syntaxes, apart from the losers. */
  readonly passedOver: readonly PassedOver[];
}

export async function describeOwnDefinitions(context: WorkerContext): Promise<OwnDefinitions> {
  const [{ catalog }, { packages }] = await Promise.all([context.vscode(), context.sublime()]);
  const grammars = ownGrammars(context, catalog).map((grammar): OwnDefinition => {
    const scope = grammar.scopeName;
    const source = ifReadable(() => currentFileOf(grammar, context.settings.vscode.overlays).path) ?? grammar.path;
    return {
      side: "vscode",
      scope,
      source,
      language: languageOf(catalog, scope),
      losers: grammarLosers(catalog, grammar),
    };
  });
  const syntaxes = ownSyntaxes(packages).map(({ resource, scope = "" }): OwnDefinition => ({
    side: "sublime",
    scope,
    source: packages.pathOf(resource) ?? resource,
    language: grammarOfSyntax(catalog, scope)?.language,
    losers: syntaxLosers(packages, resource),
  }));
  const used = [...grammars, ...syntaxes];
  const listed = new Set(used.flatMap(({ source, losers }) => [source, ...losers.map(({ path }) => path)]));
  const passedOver = [...catalog.passedOver, ...(packages.sources.passedOver ?? [])]
    .filter(({ path }) => !listed.has(path) && listed.add(path))
    .map(({ path, reason }) => ({ path, reason }));
  return { used, passedOver };
}

/** For a workspace that defines no language: what it has instead, if anything, and what to do about that. */
export async function whyNoLanguage(context: WorkerContext): Promise<string | undefined> {
  const { used, passedOver } = await describeOwnDefinitions(context);
  if (used.length > 0) return "Its grammars are only injected or embedded. Give some samples that use them.";
  const [first] = passedOver;
  if (!first) return undefined;
  const side = first.path.endsWith(".sublime-syntax") ? "sublime" : "vscode";
  return passedOverNotes(side, [{ ...first, origin: "workspace" }])[0]?.message;
}

/**
 * For each file, which of the workspace's own languages its name puts it in: a VS Code language or a syntax. Grammars
 * that were passed over count only if the workspace has no others, since they are mostly fixtures.
 */
export async function ownLanguagesOf(
  context: WorkerContext,
  paths: readonly string[],
): Promise<(string | undefined)[]> {
  const [{ catalog, detector }, { packages }] = await Promise.all([context.vscode(), context.sublime()]);
  const scopes = new Set(ownGrammars(context, catalog).map(({ scopeName }) => scopeName));
  const syntaxes = ownSyntaxes(packages);
  const passedOver =
    scopes.size + syntaxes.length > 0 ? [] : catalog.passedOver.flatMap(({ language }) => language ?? []);
  return paths.map((path) => {
    const language = scopes.size > 0 ? detector.detect(path) : undefined;
    if (language !== undefined && scopes.has(findGrammar(catalog, language)?.scopeName ?? "")) return language;
    const claimsFile = ({ extensions = [] }: { readonly extensions?: readonly string[] }) => claims(extensions, path);
    return syntaxes.find(claimsFile)?.resource ?? passedOver.find(claimsFile)?.id;
  });
}

function ownGrammars({ settings }: WorkerContext, catalog: GrammarCatalog): GrammarContribution[] {
  const { folders: given, workspace } = settings.vscode.search;
  // A grammar stays the user's own when --grammars names its file, or its folder in the workspace.
  const isNamed = ({ path, authored }: GrammarContribution) =>
    authored === true && (given.includes(path) || workspace.some((folder) => isWithin(folder, path)));
  return catalog.grammars.filter(
    (grammar) =>
      (grammar.origin === "workspace" || isNamed(grammar)) && contributionOf(catalog, grammar.scopeName) === grammar,
  );
}

function languageOf({ grammars }: GrammarCatalog, scope: string): string | undefined {
  return grammars.findLast(({ scopeName, language }) => scopeName === scope && language !== undefined)?.language;
}

function ownSyntaxes(packages: PackageSet): CatalogEntry[] {
  return packages.syntaxes.filter(
    ({ resource, scope, hidden }) =>
      !hidden &&
      scope !== undefined &&
      packages.savedOriginOf(resource) === "workspace" &&
      !packages.isLastResort(resource),
  );
}
