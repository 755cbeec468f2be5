import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createOnigScanner, createOnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";
import { loadOniguruma } from "../../src/files/installation";
import { projectRoot } from "../support/processes";

export const ownGrammar = (name: string) => join(projectRoot, "syntaxes", `${name}.tmLanguage.json`);

export interface Token {
  readonly text: string;
  readonly scopes: readonly string[];
}

/** Runs a grammar file, with others injected into it, as the editor does. */
export async function tokenizerOf(path: string, ...injections: string[]): Promise<(text: string) => Token[][]> {
  const grammars = [path, ...injections].map((file) => parseRawGrammar(readFileSync(file, "utf8"), file));
  const registry = new Registry({
    onigLib: loadOniguruma().then(() => ({ createOnigScanner, createOnigString })),
    loadGrammar: async (scope) => grammars.find(({ scopeName }) => scopeName === scope),
    getInjections: () => grammars.slice(1).map(({ scopeName }) => scopeName),
  });
  const grammar = (await registry.loadGrammar(grammars[0].scopeName))!;
  return (text) => {
    let state = INITIAL;
    return text.split("\n").map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens.map(({ startIndex, endIndex, scopes }) => ({ text: line.slice(startIndex, endIndex), scopes }));
    });
  };
}

/** The scopes of the character at an offset into the text, outermost first. */
export function scopesAt(lines: readonly Token[][], offset: number): readonly string[] {
  for (const tokens of lines) {
    for (const { text, scopes } of tokens) if ((offset -= text.length) < 0) return scopes;
    offset--;
  }
  return [];
}

/** @param marked Text with `‸` before the character of interest. */
export function scopesAtMark(tokenize: (text: string) => Token[][], marked: string): readonly string[] {
  return scopesAt(tokenize(marked.replace("‸", "")), marked.indexOf("‸"));
}
