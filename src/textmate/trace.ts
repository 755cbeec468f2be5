import type { IOnigCaptureIndex, OnigString } from "vscode-textmate";
import { END_RULE_ID, WHILE_RULE_ID, type CompiledRule, type Grammar, type RuleScanner, type State } from "./internals";

export interface OpenRule {
  readonly ruleId: number;
  readonly parent: OpenRule | null;
}

/** A pattern that vscode-textmate applied. */
export interface TraceStep {
  readonly ruleId: number;
  readonly field: "match" | "begin" | "end" | "while";
  readonly start: number;
  readonly end: number;
}

export interface LineTrace {
  /** In the order applied, so a step inside a capture follows the step that holds it. */
  readonly steps: readonly TraceStep[];
  /** The rules that are open from each column on. Of those that apply to a column, the last holds. */
  readonly changes: readonly { readonly column: number; readonly open: OpenRule | null }[];
}

/**
 * Tokenizes one line again and records what happens. It runs on stand-ins that inherit from the real grammar and its
 * rules, so the compiled regexes are shared and ordinary tokenizing pays nothing.
 */
export function traceLine(grammar: Grammar, line: string, state: State): LineTrace {
  const steps: TraceStep[] = [];
  let open: OpenRule | null = state.depth > 0 && state.ruleId > 0 ? state : null;
  const changes = [{ column: 0, open }];
  const change = (column: number, next: OpenRule | null) => changes.push({ column, open: (open = next) });
  let lastClosing: IOnigCaptureIndex | undefined;

  const step = (rule: CompiledRule, field: TraceStep["field"], range: IOnigCaptureIndex | undefined) => {
    if (!range) return;
    steps.push({ ruleId: rule.id, field, start: range.start, end: range.end });
    if (field === "begin") change(range.start, { ruleId: rule.id, parent: open });
    if (field === "end") change(range.end, open?.parent ?? null);
  };

  const watch = (scanner: RuleScanner, onMiss?: (column: number) => void): RuleScanner => ({
    findNextMatchSync(text, start, options) {
      const match = scanner.findNextMatchSync(text, start, options);
      if (match?.ruleId === END_RULE_ID || match?.ruleId === WHILE_RULE_ID) lastClosing = match.captureIndices[0];
      if (!match) onMiss?.(start);
      return match;
    },
  });

  // `while` patterns are tried from the outermost in, and the first that fails closes all that it holds.
  const continuing: OpenRule[] = [];
  for (let frame = open; frame; frame = frame.parent) {
    if (grammar.getRule(frame.ruleId).compileWhileAG) continuing.push(frame);
  }

  const tracedRule = (rule: CompiledRule): CompiledRule =>
    derive(rule, {
      getName(text, captures) {
        step(rule, rule._begin ? "begin" : "match", captures?.[0]);
        return rule.getName(text, captures);
      },
      get endCaptures() {
        step(rule, "end", lastClosing);
        return rule.endCaptures;
      },
      get whileCaptures() {
        step(rule, "while", lastClosing);
        return rule.whileCaptures;
      },
      compileAG: (_, ...options) => watch(rule.compileAG(grammar, ...options)),
      compileWhileAG(_, ...options) {
        const frame = continuing.pop();
        const scanner = (rule.compileWhileAG ?? rule.compileAG).call(rule, grammar, ...options);
        return watch(scanner, (column) => change(column, frame?.parent ?? null));
      },
    });

  derive(grammar, {
    getRule: (id) => tracedRule(grammar.getRule(id)),
    // Rules that open inside a capture end with it.
    createOnigString(text): OnigString {
      const string = grammar.createOnigString(text);
      const dispose = string.dispose?.bind(string);
      const outside = open;
      string.dispose = () => {
        if (open !== outside) change(text.length, outside);
        dispose?.();
      };
      return string;
    },
  }).tokenizeLine(line, state);
  return { steps, changes };
}

function derive<T extends object>(original: T, overrides: Partial<T>): T {
  return Object.setPrototypeOf(overrides, original) as T;
}
