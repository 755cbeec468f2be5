import { remember } from "../../core/cache";
import type { Rule } from "../../engine/link/rule";
import { withBackReferences } from "../../engine/regex/back-references";
import { Regex } from "../../engine/regex/oniguruma";
import { lowerRegex } from "../../engine/regex/translate/lower";
import { canBeEmpty, type Tree } from "../../engine/regex/translate/tree";
import { BORROWED_TEXTS } from "./features";
import { isAlwaysEmpty, witnessesOf, type Witness } from "./witnesses";

/** Parses and compiles each regex once. An invalid one never matches. */
export class RuleRegexes {
  private readonly trees = new Map<string, Tree | null>();
  private readonly compiled = new Map<string, Regex | null>();

  canBeEmpty(rule: Rule): boolean {
    const tree = this.treeOf(rule);
    return tree !== null && canBeEmpty(tree);
  }

  isAlwaysEmpty(rule: Rule): boolean {
    const tree = this.treeOf(rule);
    return tree !== null && isAlwaysEmpty(tree);
  }

  witnesses(rule: Rule): Witness[] {
    const tree = this.treeOf(rule);
    return tree ? witnessesOf(tree).filter((witness) => this.lengthAt(rule, witness) === 0) : [];
  }

  /** Undefined if the rule does not match there. */
  lengthAt(rule: Rule, { text, column }: Witness): number | undefined {
    const regex = remember(this.compiled, sourceOf(rule), () => unlessInvalid(() => new Regex(sourceOf(rule))));
    const match = regex?.search(text, column, rule.notEmpty);
    return match?.start === column ? match.end - column : undefined;
  }

  private treeOf(rule: Rule): Tree | null {
    return remember(this.trees, sourceOf(rule), () => unlessInvalid(() => lowerRegex(sourceOf(rule))));
  }
}

function sourceOf({ source, borrowedGroups }: Rule): string {
  return borrowedGroups.length > 0 ? withBackReferences(source, BORROWED_TEXTS) : source;
}

function unlessInvalid<T>(read: () => T): T | null {
  try {
    return read();
  } catch {
    return null;
  }
}
