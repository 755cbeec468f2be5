import { onTestFinished } from "vitest";
import { splitLines } from "../../src/core/lines";
import { tokenAt, type Reading } from "../../src/core/reading";
import { discoverGrammars } from "../../src/textmate/discover";
import { GrammarSet } from "../../src/textmate/grammar-set";
import { temporaryFolder, type Files } from "../support/folders";

export const json = (value: unknown) => JSON.stringify(value, undefined, 2);

export const manifest = (contributes: object) => json({ name: "toy", contributes });

/** An extension whose language `toy` has the first grammar. */
export function toyExtension(...grammars: { scopeName: string; injectTo?: string[]; [key: string]: unknown }[]): Files {
  const entries = grammars.map(({ scopeName, injectTo }, index) => ({
    scopeName,
    injectTo,
    path: `./${scopeName}.json`,
    language: index === 0 ? "toy" : undefined,
  }));
  return {
    "package.json": manifest({ languages: [{ id: "toy", extensions: [".toy"] }], grammars: entries }),
    ...Object.fromEntries(grammars.map((grammar) => [`${grammar.scopeName}.json`, json(grammar)])),
  };
}

export async function openFolder(folder: string, overlays: Record<string, string> = {}): Promise<GrammarSet> {
  const set = new GrammarSet(await discoverGrammars({ folders: [folder] }), new Map(Object.entries(overlays)));
  onTestFinished(() => set.dispose());
  return set;
}

export async function readToy(files: Files, text: string) {
  return (await (await openFolder(temporaryFolder(files))).load("toy")).tokenize(splitLines(text));
}

export function scopesAt({ tokens }: Reading, line: number, column: number): string | undefined {
  return tokenAt(tokens[line], column)?.stack.toString();
}
