import type { ContentCache } from "../../src/core/cache";
import type { Lines } from "../../src/core/lines";
import type { Reading } from "../../src/core/reading";
import { parseSyntaxHeader } from "../../src/engine/parse/parse";
import { SyntaxSet, type MatcherName } from "../../src/engine/syntax-set";

export const MATCHERS = ["fast", "oniguruma"] as const;

/** Loads the first of some files, which are named within one package. */
export function loadSyntax(files: Record<string, string>, matcher?: MatcherName, cache?: ContentCache) {
  return syntaxSetOf(files, matcher, cache).load(`Packages/P/${Object.keys(files)[0]}`);
}

export function syntaxSetOf(files: Record<string, string>, matcher?: MatcherName, cache?: ContentCache) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [`Packages/P/${name}`, text]));
  const resources = [...texts.keys()];
  const source = {
    read: (resource: string) => texts.get(resource),
    findByScope: (scope: string) => resources.find((one) => parseSyntaxHeader(texts.get(one)!, one).scope === scope),
    findByFileName: (name: string) => resources.find((one) => one.endsWith(`/${name}`)),
  };
  return new SyntaxSet({ source, matcher, cache });
}

/** A version 2 syntax with the scope `s`, unless `header` says otherwise. JSON is YAML. */
export function syntaxText(contexts: object, header: object = {}): string {
  return JSON.stringify({ scope: "s", version: 2, ...header, contexts }, null, 1);
}

/** Each token as `text|scopes`. */
export function spell(lines: Lines, { tokens }: Reading): string[] {
  return tokens.flatMap((line, index) =>
    line.map(({ start, end, stack }) => `${`${lines[index]}\n`.slice(start, end)}|${stack}`),
  );
}
