import type { IToken } from "vscode-textmate";
import { InputError } from "../core/errors";
import { MAX_STACK_DEPTH } from "../core/limits";
import { Token, type LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import type { Grammar, ScopePath, State } from "./internals";

/** vscode-textmate copies the whole stack for each token, so one deeply nested line can take gigabytes. */
const MAX_SCOPES_PER_LINE = 5_000_000;
/** Shorter lines cannot reach that limit, and are not counted. */
const COUNTED_LINE_LENGTH = MAX_SCOPES_PER_LINE / MAX_STACK_DEPTH;

/** VS Code leaves lines from this length on as they are: the default of `editor.maxTokenizationLineLength`. */
export const UNTOKENIZED_LENGTH = 20_000;

export const isTooLong = (line: string): boolean => line.length >= UNTOKENIZED_LENGTH;

const NO_TOKENS: LineTokens = [];

export interface TokenizedLine {
  readonly tokens: LineTokens;
  readonly state: State;
}

/** Runs vscode-textmate on one line at a time, within limits, and interns the stacks that it gives. */
export class LineTokenizer {
  /** The last stack that was interned, and its names. Neighbouring tokens share most of theirs. */
  private names: readonly string[] = [];
  private stack: ScopeStack;

  constructor(
    private readonly grammar: Grammar,
    private readonly scopeName: string,
    root: ScopeStack,
  ) {
    this.stack = root;
  }

  tokenize(line: string, state: State, lineNumber: number): TokenizedLine {
    if (isTooLong(line)) {
      const stack = this.intern(state.contentNameScopesList?.getScopeNames() ?? [this.scopeName]);
      return { tokens: [new Token(0, line.length, stack)], state };
    }
    const raw = this.tokenizeRaw(line, state, lineNumber);
    return { tokens: this.convert(raw.tokens, line.length), state: raw.state };
  }

  /** vscode-textmate's own tokens, for a line of any length. */
  tokenizeRaw(line: string, state: State, lineNumber: number): { tokens: IToken[]; state: State } {
    const { themeProvider } = this.grammar;
    themeProvider.themeMatch = line.length < COUNTED_LINE_LENGTH ? noStyle : countingScopes(lineNumber);
    try {
      const { tokens, ruleStack } = this.grammar.tokenizeLine(line, state);
      if (ruleStack.depth > MAX_STACK_DEPTH) throw tooDeep(lineNumber);
      return { tokens, state: ruleStack as State };
    } finally {
      themeProvider.themeMatch = noStyle;
    }
  }

  /** vscode-textmate's last tokens can reach into the newline that it adds. */
  private convert(tokens: IToken[], length: number): LineTokens {
    while ((tokens.at(-1)?.startIndex ?? -1) >= length) tokens.pop();
    if (tokens.length === 0) return NO_TOKENS;
    return tokens.map(
      ({ startIndex, endIndex, scopes }) => new Token(startIndex, Math.min(endIndex, length), this.intern(scopes)),
    );
  }

  private intern(names: readonly string[]): ScopeStack {
    const previous = this.names;
    const shorter = Math.min(names.length, previous.length);
    let shared = 0;
    while (shared < shorter && names[shared] === previous[shared]) shared++;
    let stack = this.stack;
    // A name with two spaces in a row gives an empty scope, which our stacks leave out.
    for (let index = shared; index < previous.length; index++) if (previous[index]) stack = stack.parent ?? stack;
    for (let index = shared; index < names.length; index++) {
      const name = names[index];
      if (name) stack = stack.push(name);
    }
    this.names = names;
    return (this.stack = stack);
  }
}

/** No theme is loaded, and looking each scope up in an empty one takes time. */
function noStyle(): null {
  return null;
}

function countingScopes(lineNumber: number): (scopes: ScopePath) => null {
  let count = 0;
  return (scopes) => {
    for (let scope: ScopePath | null = scopes; scope; scope = scope.parent) count++;
    if (count > MAX_SCOPES_PER_LINE) throw tooDeep(lineNumber);
    return null;
  };
}

function tooDeep(lineNumber: number): InputError {
  return new InputError(
    "stack-too-deep",
    `On line ${lineNumber + 1}, VS Code's grammar is nested thousands of levels deep, which is past the limit. ` +
      "If the text is not nested that deeply, look for a rule that never ends.",
  );
}
