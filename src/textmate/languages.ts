import picomatch from "picomatch/posix";
import { InputError } from "../core/errors";
import type { GrammarCatalog, GrammarContribution, LanguageContribution } from "./catalog";

/** VS Code looks no further into the first line. */
const FIRST_LINE_LENGTH = 1_000;

interface Association {
  readonly id: string;
  /** Of two associations that match, the longer wins. */
  readonly length: number;
  readonly test: PathTest;
}

type PathTest = (path: string, name: string) => boolean;

/** Picks a file's language as VS Code does. */
export class LanguageDetector {
  /** In falling priority: the user's associations, file names, patterns, extensions. */
  private readonly byPath: readonly (readonly Association[])[];
  private readonly byFirstLine: readonly { readonly id: string; readonly pattern: RegExp }[];

  /** @param associations Globs and language ids, as in the editor's `files.associations`. They win over the catalog's. */
  constructor(catalog: GrammarCatalog, associations: Readonly<Record<string, string>> = {}) {
    const latestFirst = catalog.languages.toReversed();
    const tier = (field: "filenames" | "filenamePatterns" | "extensions", testOf: (text: string) => PathTest) =>
      latestFirst.flatMap((language) => (language[field] ?? []).map((text) => associate(language.id, text, testOf)));
    this.byPath = [
      [...catalog.associations.map(({ glob, id }) => [glob, id] as const), ...Object.entries(associations)]
        .reverse()
        .map(([glob, id]) => associate(id, glob, globTest)),
      tier("filenames", (filename) => (_, name) => name === filename),
      tier("filenamePatterns", globTest),
      tier("extensions", (extension) => (_, name) => name.endsWith(extension)),
    ];
    this.byFirstLine = latestFirst.flatMap(firstLinePattern);
  }

  /** The language id, or undefined where the editor would show plain text. Give an absolute path if there is one. */
  detect(path: string, firstLine = ""): string | undefined {
    const lowerPath = path.replaceAll("\\", "/").toLowerCase();
    const name = lowerPath.slice(lowerPath.lastIndexOf("/") + 1);
    for (const tier of this.byPath) {
      let best: Association | undefined;
      for (const association of tier) {
        if (association.length > (best?.length ?? 0) && association.test(lowerPath, name)) best = association;
      }
      if (best) return best.id;
    }
    const start = firstLine.replace(/^\uFEFF/, "").slice(0, FIRST_LINE_LENGTH);
    return this.byFirstLine.find(({ pattern }) => pattern.test(start))?.id;
  }
}

function associate(id: string, text: string, testOf: (text: string) => PathTest): Association {
  return { id, length: text.length, test: testOf(text.toLowerCase()) };
}

function globTest(glob: string): PathTest {
  let matches: ((text: string) => boolean) | undefined;
  return (path, name) => {
    matches ??= picomatch(glob, { dot: true, noextglob: true, nonegate: true });
    return matches(glob.includes("/") ? path : name);
  };
}

/** The editor anchors the pattern, and ignores one that is invalid or matches empty text. */
function firstLinePattern({ id, firstLine }: LanguageContribution): { id: string; pattern: RegExp }[] {
  if (firstLine === undefined) return [];
  try {
    const pattern = new RegExp(firstLine.startsWith("^") ? firstLine : `^${firstLine}`);
    return pattern.test("") ? [] : [{ id, pattern }];
  } catch {
    return [];
  }
}

export interface GrammarChoice {
  /** The language id; the scope, for a grammar that belongs to no language. */
  readonly language: string;
  readonly scopeName: string;
}

/** The grammar of a language id, an alias in any case, or a grammar's scope. */
export function findGrammar({ grammars, languages }: GrammarCatalog, name: string): GrammarChoice | undefined {
  const ofLanguage = (id: string) => grammars.findLast((grammar) => grammar.language === id);
  const isName = (alias: string) => alias.toLowerCase() === name.toLowerCase();
  const aliased = () => languages.findLast(({ id, aliases = [] }) => [id, ...aliases].some(isName))?.id ?? name;
  const ofScope = grammars.filter(({ scopeName }) => scopeName === name);
  const grammar =
    ofLanguage(name) ?? ofScope.find(({ language }) => language !== undefined) ?? ofScope[0] ?? ofLanguage(aliased());
  return grammar && { language: grammar.language ?? grammar.scopeName, scopeName: grammar.scopeName };
}

/** Of the grammars that have a scope, the one that is read. */
export function contributionOf({ grammars }: GrammarCatalog, scopeName: string): GrammarContribution | undefined {
  return grammars.findLast((grammar) => grammar.scopeName === scopeName);
}

/** Like `findGrammar`, with an `InputError` that says where grammars were looked for. */
export function chooseGrammar(catalog: GrammarCatalog, name: string): GrammarChoice {
  const choice = findGrammar(catalog, name);
  if (choice) return choice;
  const places = catalog.origins.map(({ path }) => path).join(", ") || "the editor's extensions";
  const message =
    `VS Code has no grammar for "${name}" in ${places}. ` +
    "Install an extension that has one, or name its folder with --grammars.";
  throw new InputError("no-grammar", [message, ...catalog.problems].join("\n"));
}
