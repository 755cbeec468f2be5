import { remember } from "../core/cache";
import type { Context, Rule } from "../engine/link/linked-syntax";
import { withBackReferences } from "../engine/regex/dialect";
import { lowerRegex, unlessUnparsable } from "../engine/regex/lower";
import { Regex } from "../engine/regex/oniguruma";
import { canBeEmpty, childrenOf, type Tree } from "../engine/regex/tree";
import { BORROWED_TEXTS } from "./regex-features";
import { hasUnknownRules, rulesIn } from "./syntax";

/** Pushing several contexts at a time can make a run take exponentially long. Real ones take a few dozen steps. */
const MAX_STEPS = 200;

export interface EmptyStep {
  readonly context: Context;
  readonly rule: Rule;
  readonly depth: number;
}

/**
 * `loop`: its steps repeat for ever. `undone`: its last step is a pop that Sublime blocks, because it would undo an empty
 * push, and no other rule matches. `ends`: anything else, such as a rule that consumes text.
 */
interface EmptyRun {
  readonly kind: "loop" | "undone" | "ends";
  readonly steps: readonly EmptyStep[];
}

interface OpenContext {
  readonly context: Context;
  hasPushed: boolean;
}

export function entersContext({ kind }: Rule): boolean {
  return kind === "push" || kind === "set" || kind === "branch";
}

/** Follows the rules that match at one place, until one consumes text or what happens depends on the contexts below. */
export function runEmpty(start: Context, witness: Witness, regexes: RuleRegexes): EmptyRun {
  const stack: OpenContext[] = [{ context: start, hasPushed: false }];
  const steps: EmptyStep[] = [];
  /** The steps since which nothing beneath their context has been touched. */
  let open: EmptyStep[] = [];
  for (let top = stack.at(-1); top && steps.length < MAX_STEPS; top = stack.at(-1)) {
    const { context } = top;
    if (hasUnknownRules(context)) break;
    const depth = stack.length;
    const earlier = open.find((step) => step.context === context);
    if (earlier) return { kind: "loop", steps: steps.slice(steps.indexOf(earlier)) };

    const lengthOf = (rule: Rule) => regexes.lengthAt(rule, witness);
    const isBlocked = (rule: Rule) => rule.kind === "pop" && stack.at(-1 - rule.pop)?.hasPushed && lengthOf(rule) === 0;
    const rule = rulesIn(context).find((each) => lengthOf(each) !== undefined && !isBlocked(each));
    const blocked = rule ? undefined : rulesIn(context).find(isBlocked);
    if (blocked) return { kind: "undone", steps: [...steps, { context, rule: blocked, depth }] };
    // Injected rules would come first in whatever follows a with_prototype.
    if (!rule || lengthOf(rule) !== 0 || rule.withPrototype || !(entersContext(rule) || rule.kind === "pop")) break;

    const removed = rule.kind === "set" ? Math.max(rule.pop, 1) : rule.pop;
    if (removed > depth) break;
    top.hasPushed ||= rule.kind === "push" || rule.kind === "branch";
    stack.length -= removed;
    const step = { context, rule, depth };
    steps.push(step);
    open = [...open, step].filter((each) => each.depth <= stack.length + Number(entersContext(rule)));
    const targets = rule.kind === "branch" ? rule.targets.slice(0, 1) : rule.targets;
    for (const target of targets) stack.push({ context: target.context, hasPushed: false });
  }
  return { kind: "ends", steps };
}

/** A line, and a place in it. */
export interface Witness {
  readonly text: string;
  readonly column: number;
}

/** A list of keywords has hundreds of alternatives, and a few stand for them all. */
const MAX_SAMPLES = 4;
const MAX_SAMPLE_LENGTH = 200;

/** For regexes that say little about the text: a word, a blank, the end of the line, and a stray sign. */
const ANY_TEXTS = ["x", " ", "", "§"];

const PREFERRED_CODES = [...Array.from("xa1", (letter) => letter.charCodeAt(0)), ...Array(128).keys()].sort(
  (a, b) => Number(a < 32) - Number(b < 32),
);

/** Places where the regex may match without consuming text. They are guesses: run the regex on them. */
function witnessesOf(tree: Tree): Witness[] {
  const [before = ""] = samplesBehind(tree);
  return [...new Set([...samplesOf(tree), ...ANY_TEXTS])].map((after) => ({
    text: `${before}${after.replace(/\n.*/s, "")}\n`,
    column: before.length,
  }));
}

/** Whether it never consumes text. */
function isAlwaysEmpty(tree: Tree): boolean {
  if (tree.kind === "chars" || tree.kind === "opaque") return false;
  return tree.kind === "look" || childrenOf(tree).every(isAlwaysEmpty);
}

function samplesBehind(tree: Tree): string[] {
  if (tree.kind !== "look") return childrenOf(tree).flatMap(samplesBehind);
  return tree.behind && !tree.negate ? samplesOf(tree.body) : [];
}

/** Short texts that the tree matches or looks ahead at. */
function samplesOf(tree: Tree): string[] {
  switch (tree.kind) {
    case "chars": {
      const code = PREFERRED_CODES.find((each) => (tree.set.ascii >> BigInt(each)) & 1n);
      return code === undefined ? [] : [String.fromCharCode(code)];
    }
    case "sequence":
      return tree.items.map(samplesOf).reduce(joined, [""]);
    case "choice":
      return tree.items.slice(0, MAX_SAMPLES).flatMap((item) => samplesOf(item).slice(0, 1));
    case "repeat": {
      const times = Math.min(tree.min, MAX_SAMPLE_LENGTH);
      return times === 0 ? [""] : samplesOf(tree.body).map((text) => text.repeat(times).slice(0, MAX_SAMPLE_LENGTH));
    }
    case "group":
    case "atomic":
      return samplesOf(tree.body);
    case "look":
      return tree.behind || tree.negate ? [""] : samplesOf(tree.body);
    default:
      return [""];
  }
}

function joined(heads: readonly string[], tails: readonly string[]): string[] {
  return heads.flatMap((head) => tails.map((tail) => head + tail)).slice(0, MAX_SAMPLES);
}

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
    const regex = remember(
      this.compiled,
      sourceOf(rule),
      () => unlessUnparsable(() => new Regex(sourceOf(rule))) ?? null,
    );
    const match = regex?.search(text, column, rule.notEmpty);
    return match?.start === column ? match.end - column : undefined;
  }

  private treeOf(rule: Rule): Tree | null {
    return remember(this.trees, sourceOf(rule), () => unlessUnparsable(() => lowerRegex(sourceOf(rule))) ?? null);
  }
}

function sourceOf({ source, borrowedGroups }: Rule): string {
  return borrowedGroups.length > 0 ? withBackReferences(source, BORROWED_TEXTS) : source;
}
