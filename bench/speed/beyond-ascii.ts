import { splitLines } from "../../src/core/lines";
import { SyntaxSet, type LoadedSyntax } from "../../src/engine/syntax-set";
import { loadPackages } from "../../src/library";
import { forEachLanguage } from "./in-process";
import { race, round, spread, type Section } from "./measure";
import { openPackages, type Material } from "./samples";

/** Replaces the last small letter of each line but the first, where a syntax may look for its opening tag. */
function withLetter(text: string, letter: string): string {
  const lines = text.split("\n");
  return lines.map((line, index) => (index === 0 ? line : line.replace(/[a-z](?=[^a-z]*$)/, letter))).join("\n");
}

function tokensOf(syntax: LoadedSyntax, text: string): string {
  return syntax.scan(splitLines(text), (_, end, stack) => `${end} ${stack.toString()}`).tokens.join("\n");
}

/**
 * The new letter spoils keywords and tags, which changes the work by itself. So the text is also timed with an ASCII
 * letter in the same places.
 */
export async function beyondAscii(material: Material, letter: string): Promise<Section> {
  const library = await loadPackages([material.packages], { cache: false });
  const packages = openPackages(material);
  const fast = new SyntaxSet({ source: packages });
  const exact = new SyntaxSet({ source: packages, matcher: "oniguruma" });
  const rows = await forEachLanguage(material, async ({ language, extension, texts }, _, peer) => {
    const syntax = await library.syntaxForFile(`file${extension}`);
    const resource = packages.forFile(`file${extension}`, "", fast);
    if (!syntax || !resource) throw new Error(`There is no syntax for ${language}.`);
    const beyond = texts.map((text) => withLetter(text, letter));
    const ascii = texts.map((text) => withLetter(text, "q"));
    const contenders = {
      original: () => texts.forEach((text) => syntax.tokenize(text)),
      ascii: () => ascii.forEach((text) => syntax.tokenize(text)),
      beyond: () => beyond.forEach((text) => syntax.tokenize(text)),
    };
    const withPeer = { beyond: contenders.beyond, peer: () => beyond.forEach(peer) };
    race(5, contenders);
    // The peer has a race of its own, since whoever runs after it would pay for its garbage.
    const times = race(15, contenders);
    race(1, withPeer);
    const against = race(5, withPeer);
    if (beyond.some((text) => tokensOf(fast.load(resource), text) !== tokensOf(exact.load(resource), text))) {
      throw new Error(`The two matchers give different tokens for ${language}.`);
    }
    return {
      language,
      "engine ms": round(times.beyond),
      "share of speed on the original": round(times.original / times.beyond),
      "share of speed with q": round(times.ascii / times.beyond),
      "times as fast": round(against.peer / against.beyond),
    };
  });
  const columns = ["share of speed on the original", "share of speed with q", "times as fast"];
  return { rows, summary: [...columns.map((column) => spread(rows, column)), "Both matchers gave the same tokens."] };
}
