import { Comparison } from "../../src/compare/comparison";
import { splitLines, type Lines } from "../../src/core/lines";
import { SyntaxSet } from "../../src/engine/syntax-set";
import { loadPackages } from "../../src/library";
import { discoverGrammars } from "../../src/textmate/discover";
import { GrammarSet } from "../../src/textmate/grammar-set";
import { race, retainedBytes, round, spread, type Section } from "./measure";
import { loadPeer, type Peer } from "./peer";
import { openPackages, type Material, type Sample } from "./samples";

/** Runs `measure` on each language, with a function that compares one of its documents. */
export async function forEachLanguage<T>(
  material: Material,
  measure: (sample: Sample, compare: (lines: Lines) => Comparison, peer: Peer) => T | Promise<T>,
): Promise<T[]> {
  const packages = openPackages(material);
  const catalog = await discoverGrammars({ folders: [material.grammars] });
  const results: T[] = [];
  for (const sample of material.samples) {
    const syntaxes = new SyntaxSet({ source: packages });
    const syntax = syntaxes.load(packages.forFile(`file${sample.extension}`, "", syntaxes) ?? "");
    const grammars = new GrammarSet(catalog);
    const grammar = await grammars.load(sample.language);
    const compare = (lines: Lines) => {
      const readings = { lines, vscode: grammar.tokenize(lines), sublime: syntax.tokenize(lines) };
      const comparison = new Comparison(readings, { language: sample.language });
      comparison.findings();
      return comparison;
    };
    results.push(await measure(sample, compare, await loadPeer({ ...catalog, scopeName: grammar.scopeName })));
    grammars.dispose();
  }
  return results;
}

/** The engine is called through the public library, so it builds an array of scopes for each token as the peer does. */
export async function warm(material: Material): Promise<Section> {
  const library = await loadPackages([material.packages], { cache: false });
  const rows = await forEachLanguage(material, async ({ language, extension, texts }, compare, peer) => {
    const syntax = await library.syntaxForFile(`file${extension}`);
    if (!syntax) throw new Error(`There is no syntax for ${language}.`);
    const contenders = {
      engine: () => texts.forEach((text) => syntax.tokenize(text)),
      peer: () => texts.forEach(peer),
      comparison: () => texts.forEach((text) => compare(splitLines(text))),
    };
    race(2, contenders);
    const times = race(7, contenders);
    return {
      language,
      "engine ms": round(times.engine),
      "vscode-textmate ms": round(times.peer),
      "times as fast": round(times.peer / times.engine),
      "comparison / vscode-textmate": round(times.comparison / times.peer),
    };
  });
  return { rows, summary: [spread(rows, "times as fast"), spread(rows, "comparison / vscode-textmate")] };
}

export async function scaling(material: Material): Promise<Section> {
  const kept: Comparison[] = [];
  const rows = await forEachLanguage(material, (sample, compare, peer) => {
    // Whole files that leave nothing open, so that each copy starts in the same state.
    const depthAfter = (text: string) => peer(`${text}\n`).at(-1)?.[0]?.scopes.length;
    const closed = sample.texts.filter((one) => depthAfter(one) === depthAfter(one + one));
    const text = closed.reduce((all, one) => (splitLines(all).length < 1_000 ? all + one : all));
    const [small, large] = [splitLines(text), splitLines(text.repeat(10))];
    race(3, { warmUp: () => compare(small) });
    // Ten small ones are weighed together, and all are kept to the end, so that garbage does not blur the figure.
    const weigh = (documents: readonly Lines[]) => {
      const before = retainedBytes();
      for (const lines of documents) kept.push(compare(lines));
      return (retainedBytes() - before) / documents.length;
    };
    const each = weigh(Array<Lines>(10).fill(small));
    const memory = weigh([large]) / each;
    const times = race(5, { small: () => compare(small), large: () => compare(large) });
    return {
      language: sample.language,
      lines: small.length,
      time: round(times.large / times.small),
      memory: round(memory),
    };
  });
  return { rows, summary: [spread(rows, "time"), spread(rows, "memory")] };
}
