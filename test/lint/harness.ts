import { parseSyntaxHeader } from "../../src/engine/parse/parse";
import { loadOniguruma } from "../../src/files/installation";
import { SyntaxIndex } from "../../src/lint/syntax-index";
import { SyntaxLinter } from "../../src/lint/syntax-linter";

await loadOniguruma();

export const DIRECTIVE = "%YAML 1.2\n---\n";

export type Files = Record<string, string>;

export const resourceOf = (name: string) => `Packages/P/${name.includes(".") ? name : `${name}.sublime-syntax`}`;

/** A version 2 syntax. `main` is the first context's patterns, as YAML flow mappings; `rest` follows them. */
export function syntax(main: string, rest = "", header = "scope: source.a"): string {
  return `${DIRECTIVE}${header}\nversion: 2\ncontexts:\n  main: [${main}]\n${rest.replace(/^(?=.)/gm, "  ")}\n`;
}

/** The syntaxes of one package, by name. */
export function linterOf(files: Files): SyntaxLinter {
  const texts = new Map(Object.entries(files).map(([name, text]) => [resourceOf(name), text]));
  const syntaxes = [...texts].map(([resource, text]) => ({ resource, scope: parseSyntaxHeader(text, resource).scope }));
  return new SyntaxLinter(
    new SyntaxIndex({
      syntaxes,
      read: (resource) => texts.get(resource),
      findByScope: (wanted) => syntaxes.find(({ scope }) => scope === wanted)?.resource,
      findByFileName: () => undefined,
    }),
  );
}

/** Lints the first file. */
export function lint(files: Files | string) {
  const all = typeof files === "string" ? { A: files } : files;
  return linterOf(all).lint(resourceOf(Object.keys(all)[0]));
}

/** Each problem as `severity code: the marked text`. */
export function marks(files: Files | string): string[] {
  return lint(files).problems.map(({ severity, code, file, start, end }) => {
    return `${severity} ${code}: ${file.text.slice(start, end)}`;
  });
}
