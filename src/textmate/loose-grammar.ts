// Grammar files that no manifest names.
import { statSync } from "node:fs";
import { InputError } from "../core/errors";
import type { GrammarOrigin } from "../core/results";
import { ifReadable } from "../files/file-error";
import { readTextFile } from "../files/text";
import { stringOf, stringsOf, type GrammarCatalog, type GrammarFields, type LanguageContribution } from "./catalog";
import { parseGrammar } from "./grammar-file";

export interface LooseGrammar {
  readonly path: string;
  readonly scopeName: string;
}

/** In a property list, or in JSON, YAML and CSON. */
const SCOPE_NAME = /<key>scopeName<\/key>\s*<string>([^<]+)|(?:^|[{,])\s*["']?scopeName["']?\s*:\s*["']?([^\s"',{}]+)/m;

/**
 * Finds the scope without parsing the file. A broken grammar thus keeps its place, and fails the documents that need
 * it, where otherwise an installed grammar would answer for them.
 * @param problems Receives the cause, if the file is no grammar.
 */
export function readLooseGrammar(path: string, problems: string[] = []): LooseGrammar | undefined {
  return reporting(problems, () => {
    const { text } = readTextFile(path);
    const [, inPlist, elsewhere] = SCOPE_NAME.exec(text) ?? [];
    return { path, scopeName: inPlist ?? elsewhere ?? parseGrammar(text, path).scopeName };
  });
}

/** The largest real grammars have about a megabyte. A folder of data must not be read through. */
const MAX_UNNAMED_BYTES = 2 * 1024 * 1024;

/** For a file whose name gives no hint. A manifest of any kind can mention scopes too, but has no patterns. */
export function holdsGrammar(path: string): boolean {
  const text = ifReadable(() => (statSync(path).size > MAX_UNNAMED_BYTES ? "" : readTextFile(path).text)) ?? "";
  return text.includes("scopeName") && SCOPE_NAME.test(text) && /\bpatterns(["']?\s*:|<\/key>)/.test(text);
}

/**
 * It takes the place of the grammar with its scope. Without one it is an injection, or describes its own language.
 * @param siblings The scopes that an injection goes into if it names no language.
 */
export function contributeLoose(
  { path, scopeName }: LooseGrammar,
  base: GrammarCatalog,
  origin: GrammarOrigin,
  siblings: readonly string[] = [],
): Partial<GrammarCatalog> {
  const grammar = { scopeName, path, origin, authored: true };
  const replaced = base.grammars.filter((known) => known.scopeName === scopeName);
  if (replaced.length > 0) {
    const id = replaced.findLast(({ language }) => language !== undefined)?.language;
    if (id === undefined) return { grammars: [grammar] };
    // The installed language may not list all the files that the grammar is for, but no other language loses any.
    const others = new Set(base.languages.flatMap((each) => (each.id === id ? [] : (each.extensions ?? []))));
    const extensions = languageFromGrammar(path, id).extensions?.filter((extension) => !others.has(extension));
    return { languages: [{ id, extensions }], grammars: [{ ...grammar, language: id }] };
  }

  const problems: string[] = [];
  const fields = fieldsOf(path, problems);
  const injectTo = stringsOf(fields.injectTo);
  if (fields.injectionSelector !== undefined && stringsOf(fields.fileTypes).length === 0) {
    const selected = stringOf(fields.injectionSelector)?.match(/(?<![-\w.]|- )(source|text)(\.[\w+-]+)+/g) ?? [];
    const named = [...injectTo, ...selected];
    const hosts = named.length > 0 ? named : siblings.filter((scope) => scope !== scopeName);
    return { grammars: [{ ...grammar, injectTo: hosts }] };
  }

  // `source.vue` is a grammar for the language vue, whatever scope the installed one has. `source.regexp.vue` is not,
  // and nor is a grammar for other files, such as a language's templates.
  const isMainScope = /^(source|text|text\.html)\.[^.]+$/.test(scopeName);
  const lastLabel = scopeName.slice(scopeName.lastIndexOf(".") + 1);
  const namesakes = base.languages.filter(({ id }) => id === lastLabel);
  const isTaken = namesakes.length > 0;
  const { extensions: own = [] } = languageOf(fields, lastLabel, []);
  const sharesFiles = namesakes.some(({ extensions = [] }) => extensions.some((each) => own.includes(each)));
  const isForOtherFiles = own.length > 0 && !sharesFiles;
  const id = isTaken && (!isMainScope || isForOtherFiles) ? scopeName : lastLabel;
  const isFreeExtension = !isTaken && !base.languages.some(({ extensions }) => extensions?.includes(`.${id}`));
  const language = languageOf(fields, id, isMainScope && isFreeExtension ? [id] : []);
  return { languages: [language], grammars: [{ ...grammar, language: id, injectTo }], problems };
}

/** The first wins. Of grammars whose scopes end alike, the one for source code gets the language's name. */
export function contributeAllLoose(
  grammars: readonly LooseGrammar[],
  base: GrammarCatalog,
  origin: GrammarOrigin,
): Partial<GrammarCatalog>[] {
  const isSource = ({ scopeName }: LooseGrammar) => /^source\.[^.]+$/.test(scopeName);
  const languages = [...base.languages];
  const scopes = grammars.map(({ scopeName }) => scopeName);
  return grammars
    .toSorted((a, b) => Number(isSource(b)) - Number(isSource(a)))
    .map((grammar) => {
      const contribution = contributeLoose(grammar, { ...base, languages }, origin, scopes);
      languages.push(...(contribution.languages ?? []));
      return contribution;
    })
    .reverse();
}

export function languageFromGrammar(path: string, id: string): LanguageContribution {
  return languageOf(fieldsOf(path), id, []);
}

function languageOf(fields: GrammarFields, id: string, fallbackTypes: readonly string[]): LanguageContribution {
  const fileTypes = stringsOf(fields.fileTypes).map((type) => type.replace(/^\./, ""));
  return {
    id,
    aliases: stringsOf([fields.name]),
    extensions: (fileTypes.length > 0 ? fileTypes : fallbackTypes).map((type) => `.${type}`),
    filenames: fileTypes,
    firstLine: stringOf(fields.firstLineMatch),
  };
}

/** None for a broken file. */
function fieldsOf(path: string, problems: string[] = []): GrammarFields {
  return reporting(problems, () => parseGrammar(readTextFile(path).text, path)) ?? {};
}

function reporting<T>(problems: string[], read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.push(error.message);
    return undefined;
  }
}
