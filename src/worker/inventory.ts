import { unavailable } from "../core/errors";
import type { CatalogEntry } from "../packages/catalog";
import type { PackagesDescription } from "../packages/package-set";
import type { GrammarCatalog } from "../textmate/catalog";
import { chooseGrammar } from "../textmate/languages";
import type { WorkerContext } from "./context";
import { Document, type DocumentInput } from "./document";
import { keyOfLanguage } from "./named-languages";

// The operations that say what has been found.

export interface GrammarsDescription extends Pick<GrammarCatalog, "origins" | "problems" | "associations"> {
  readonly grammars: number;
  /** The ids of the languages that have a grammar. */
  readonly languages: readonly string[];
}

export async function describePackages(context: WorkerContext): Promise<PackagesDescription> {
  return (await context.sublime()).packages.describe();
}

export async function listSyntaxes(context: WorkerContext): Promise<readonly CatalogEntry[]> {
  return (await context.sublime()).packages.syntaxes;
}

export async function readResource(context: WorkerContext, resource: string): Promise<string | undefined> {
  return (await context.sublime()).packages.read(resource);
}

export async function describeGrammars(context: WorkerContext): Promise<GrammarsDescription> {
  const { origins, problems, associations, grammars } = (await context.vscode()).catalog;
  const languages = new Set(grammars.flatMap(({ language }) => language ?? []));
  return { origins, problems, associations, grammars: grammars.length, languages: [...languages].sort() };
}

/** Which grammar and which syntax would read a document and what they were preferred to, or why none would. */
export async function describeChoices(context: WorkerContext, input: DocumentInput) {
  const { choices } = Document.read(context, input);
  const language = await choices.language().catch(unavailable);
  const describeGrammar = async () => {
    const { provenance } = await choices.grammar();
    return { ...provenance, losers: await choices.losers("vscode") };
  };
  const describeSyntax = async () => {
    const { resource, basis, provenance } = await choices.syntax();
    const hasLanguage = !("status" in language);
    if (hasLanguage) await choices.requireBoth();
    const { catalog } = await context.vscode();
    const settingKey = hasLanguage ? keyOfLanguage(catalog, input.setup.syntaxes ?? {}, language.language) : undefined;
    return { resource, basis, settingKey, ...provenance, losers: await choices.losers("sublime") };
  };
  return {
    language,
    grammar: await describeGrammar().catch(unavailable),
    syntax: await describeSyntax().catch(unavailable),
  };
}

/**
 * Throws for what would fail every file of a comparison alike, so that it is said once. Returns what was left out of
 * the packages and grammars.
 */
export async function prepare(context: WorkerContext, named: { language?: string; syntax?: string }) {
  // In the editor the theme was not asked for, so its failure costs only the colours.
  const [{ packages }, { catalog }] = await Promise.all([
    context.sublime({ syntaxFile: named.syntax }),
    context.vscode(),
    context.settings.vscode.search.editorExtensions ? undefined : context.theme(),
  ]);
  if (named.syntax !== undefined) packages.resolve(named.syntax);
  if (named.language !== undefined) chooseGrammar(catalog, named.language);
  return [...new Set([...packages.problems.map(({ message }) => message), ...catalog.problems])];
}
