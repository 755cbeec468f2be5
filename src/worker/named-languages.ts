// The configuration may name a language by an alias or in another case. Only a worker has the catalog that knows them.
import type { AcceptedPair } from "../compare/options";
import type { GrammarCatalog } from "../textmate/catalog";
import { findGrammar } from "../textmate/languages";
import type { WorkerContext } from "./context";

/** A language with no grammar counts too: `syntaxes` can still give it a Sublime syntax. */
function languageIdOf(catalog: GrammarCatalog, name: string): string | undefined {
  const isName = (alias: string) => alias.toLowerCase() === name.toLowerCase();
  const withoutGrammar = () => catalog.languages.findLast(({ id, aliases = [] }) => [id, ...aliases].some(isName));
  return findGrammar(catalog, name)?.language ?? withoutGrammar()?.id;
}

/** The key of `syntaxes` that stands for a language. Of several, the last one wins. */
export function keyOfLanguage(catalog: GrammarCatalog, syntaxes: object, language: string): string | undefined {
  return Object.keys(syntaxes).findLast((name) => name === language || languageIdOf(catalog, name) === language);
}

export function withLanguageIds(catalog: GrammarCatalog, pairs: readonly AcceptedPair[] = []): AcceptedPair[] {
  return pairs.map((pair) => ({
    ...pair,
    language: pair.language && (languageIdOf(catalog, pair.language) ?? pair.language),
  }));
}

/** The id for each of the names that stands for a language. */
export async function languageIds(context: WorkerContext, names: readonly string[]): Promise<Map<string, string>> {
  const { catalog } = await context.vscode();
  return new Map(
    names.flatMap((name) => {
      const id = languageIdOf(catalog, name);
      return id === undefined ? [] : [[name, id]];
    }),
  );
}
