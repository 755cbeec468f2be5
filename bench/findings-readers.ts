import type { Readings } from "../src/compare/comparison";
import { splitLines } from "../src/core/lines";
import type { LiveReading } from "../src/core/reading";
import { SyntaxSet } from "../src/engine/syntax-set";
import { loadOniguruma } from "../src/files/installation";
import { PackageSet } from "../src/packages/package-set";
import { findPackageSources } from "../src/packages/sources";
import { discoverGrammars } from "../src/textmate/discover";
import { GrammarSet } from "../src/textmate/grammar-set";
import { findGrammar } from "../src/textmate/languages";
import { tmGrammarsCatalog } from "../src/textmate/tm-grammars";

/** The pinned packages that give Sublime a syntax for a language of the cases or the manifests. */
export const COMMUNITY_SYNTAXES = [
  "Astro",
  "CMake",
  "Containerfile",
  "ElixirSyntax",
  "INI",
  "Julia",
  "PowerShell",
  "protobuf-syntax-highlighting",
  "Sass",
  "sublime-kotlin",
  "vue-syntax-highlight",
];

export interface Sample {
  /** A VS Code language id. */
  readonly language: string;
  /** Sublime's syntax is chosen by this name. */
  readonly name: string;
  readonly text: string;
}

export interface LiveReadings extends Readings {
  readonly vscode: LiveReading;
  readonly sublime: LiveReading;
}

export interface Reader {
  read(sample: Sample): Promise<LiveReadings>;
  /** Whether VS Code itself has a grammar for a language. */
  isBundled(language: string): boolean;
}

export interface Definitions {
  readonly sublimePackages: string;
  /** They read only what the default packages do not. */
  readonly communityPackages: readonly string[];
  /** VS Code's extensions folder. The tm-grammars package reads the languages that it lacks, or without it all. */
  readonly extensions?: string | undefined;
}

export async function openReader({ sublimePackages, communityPackages, extensions }: Definitions): Promise<Reader> {
  await loadOniguruma();
  const sublimeSides = [[], communityPackages].map((paths) => {
    const sources = findPackageSources({ folders: [sublimePackages], packages: paths.map((path) => ({ path })) });
    const packages = new PackageSet(sources);
    return { packages, syntaxes: new SyntaxSet({ source: packages }) };
  });
  const fallback = new GrammarSet(await tmGrammarsCatalog());
  const catalog = extensions === undefined ? undefined : await discoverGrammars({ folders: [extensions] });
  const bundled = catalog && new GrammarSet(catalog);
  const isBundled = (language: string) => catalog !== undefined && findGrammar(catalog, language) !== undefined;

  const syntaxFor = (name: string, firstLine: string) => {
    for (const { packages, syntaxes } of sublimeSides) {
      const resource = packages.forFile(name, firstLine, syntaxes);
      if (resource !== undefined && !resource.startsWith("Packages/Text/")) return syntaxes.load(resource);
    }
    throw new Error(`Sublime has no syntax for ${name}.`);
  };
  return {
    isBundled,
    async read({ language, name, text }) {
      const lines = splitLines(text);
      const grammar = await (bundled && isBundled(language) ? bundled : fallback).load(language);
      return { lines, vscode: grammar.tokenize(lines), sublime: syntaxFor(name, lines[0] ?? "").tokenize(lines) };
    },
  };
}
