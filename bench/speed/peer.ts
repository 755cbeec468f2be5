import { readFileSync } from "node:fs";
import * as oniguruma from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry, type IToken } from "vscode-textmate";
import type { GrammarContribution } from "../../src/textmate/catalog";

export interface PeerGrammars {
  readonly scopeName: string;
  readonly grammars: readonly Pick<GrammarContribution, "scopeName" | "path" | "injectTo">[];
}

export type Peer = (text: string) => IToken[][];

/** vscode-textmate with nothing of ours in between. Oniguruma must be loaded. */
export async function loadPeer({ scopeName, grammars }: PeerGrammars): Promise<Peer> {
  const registry = new Registry({
    onigLib: Promise.resolve(oniguruma),
    getInjections: (scope) => grammars.filter(({ injectTo }) => injectTo?.includes(scope)).map((one) => one.scopeName),
    loadGrammar: (scope) => {
      const path = grammars.findLast((one) => one.scopeName === scope)?.path;
      return Promise.resolve(path === undefined ? null : parseRawGrammar(readFileSync(path, "utf8"), path));
    },
  });
  const grammar = await registry.loadGrammar(scopeName);
  if (!grammar) throw new Error(`There is no grammar for ${scopeName}.`);
  return (text) => {
    let state = INITIAL;
    return text.split("\n").map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens;
    });
  };
}
