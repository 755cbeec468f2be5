import type { Readings } from "../src/compare/comparison";
import { splitLines } from "../src/core/lines";
import type { LiveReading } from "../src/core/reading";
import { SyntaxSet } from "../src/engine/syntax-set";
import { loadOniguruma } from "../src/files/installation";
import { PackageSet } from "../src/packages/package-set";
import { findPackageSources } from "../src/packages/sources";
import { discoverGrammars } from "../src/textmate/discover";
import { GrammarSet } from "../src/textmate/grammar-set";
import { tmGrammarsCatalog } from "../src/textmate/tm-grammars";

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

export type Reader = (sample: Sample) => Promise<LiveReadings>;

/** @param extensions VS Code's extensions folder. Without it, the grammars are those of the tm-grammars package. */
export async function openReader(sublimePackages: string, extensions?: string): Promise<Reader> {
  await loadOniguruma();
  const packages = new PackageSet(findPackageSources({ folders: [sublimePackages] }));
  const syntaxes = new SyntaxSet({ source: packages });
  const grammars = new GrammarSet(
    await (extensions ? discoverGrammars({ folders: [extensions] }) : tmGrammarsCatalog()),
  );
  return async ({ language, name, text }) => {
    const lines = splitLines(text);
    const resource = packages.forFile(name, lines[0] ?? "", syntaxes);
    if (resource === undefined) throw new Error(`Sublime has no syntax for ${name}.`);
    return {
      lines,
      vscode: (await grammars.load(language)).tokenize(lines),
      sublime: syntaxes.load(resource).tokenize(lines),
    };
  };
}
