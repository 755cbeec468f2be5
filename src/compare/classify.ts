import { LEXICAL_CONSTRUCTS, type ConstructSet } from "./constructs";
import { CATEGORY_CONVENTIONS, LEXICAL_CONVENTIONS, type Convention } from "./conventions";
import type { Side } from "./divergence";
import { memoizeOnPairs, pairFinder, type Stacks } from "./selector-pair";
import { senseOf, type Sense } from "./sense";
import type { Role } from "./vocabulary";

/** How two stacks for the same text differ. Equal stacks count as `naming` too. */
export interface Verdict {
  readonly kind: "lexical" | "category" | "naming";
  /** What made a graver difference a matter of naming. */
  readonly convention?: Convention;
  /** The constructs that only one editor is in, unless a convention explains that. */
  readonly onlyVscode: ConstructSet;
  readonly onlySublime: ConstructSet;
}

const AGREEMENT: Verdict = { kind: "naming", onlyVscode: 0, onlySublime: 0 };

const findLexicalConvention = pairFinder(LEXICAL_CONVENTIONS);
const findCategoryConvention = pairFinder(CATEGORY_CONVENTIONS);

export function unshared(verdict: Pick<Verdict, "onlyVscode" | "onlySublime">, side?: Side): ConstructSet {
  return (side === "sublime" ? 0 : verdict.onlyVscode) | (side === "vscode" ? 0 : verdict.onlySublime);
}

export const classify = memoizeOnPairs(judge);

function judge(stacks: Stacks): Verdict {
  const vscode = senseOf(stacks.vscode);
  const sublime = senseOf(stacks.sublime);
  const onlyVscode = vscode.inside & ~sublime.maybeInside;
  const onlySublime = sublime.inside & ~vscode.maybeInside;
  if (
    vscode.realm !== sublime.realm ||
    !vscode.invalidScope !== !sublime.invalidScope ||
    (onlyVscode | onlySublime) & LEXICAL_CONSTRUCTS
  ) {
    const convention = findLexicalConvention(stacks);
    return convention ? { ...AGREEMENT, convention } : { kind: "lexical", onlyVscode, onlySublime };
  }
  if (vscode.realm === "code" && (clash(vscode, sublime) || clash(sublime, vscode))) {
    const convention = findCategoryConvention(stacks);
    return convention
      ? { kind: "naming", convention, onlyVscode, onlySublime }
      : { kind: "category", onlyVscode, onlySublime };
  }
  return onlyVscode | onlySublime ? { kind: "naming", onlyVscode, onlySublime } : AGREEMENT;
}

const NAMES: readonly Role[] = ["plain", "variable", "function", "type", "tag", "attribute", "word", "name"];

function clash(a: Sense, b: Sense): boolean {
  return (a.role === "keyword" || a.role === "number") && NAMES.includes(b.role);
}
