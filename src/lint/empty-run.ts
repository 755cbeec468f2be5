import type { Context } from "../engine/link/context";
import type { Rule } from "../engine/link/rule";
import type { RuleRegexes } from "./regex/rule-regexes";
import type { Witness } from "./regex/witnesses";
import { rulesIn } from "./syntax";

/** Pushing several contexts at a time can make a run take exponentially long. Real ones take a few dozen steps. */
const MAX_STEPS = 200;

export interface Step {
  readonly context: Context;
  readonly rule: Rule;
  readonly depth: number;
}

/**
 * `loop`: its steps repeat for ever. `undone`: its last step is a pop that Sublime blocks, because it would undo an empty
 * push, and no other rule matches. `ends`: anything else, such as a rule that consumes text.
 */
export interface EmptyRun {
  readonly kind: "loop" | "undone" | "ends";
  readonly steps: readonly Step[];
}

interface Frame {
  readonly context: Context;
  hasPushed: boolean;
}

export function entersContext({ kind }: Rule): boolean {
  return kind === "push" || kind === "set" || kind === "branch";
}

/** Follows the rules that match at one place, until one consumes text or what happens depends on the contexts below. */
export function runEmpty(start: Context, witness: Witness, regexes: RuleRegexes): EmptyRun {
  const stack: Frame[] = [{ context: start, hasPushed: false }];
  const steps: Step[] = [];
  /** The steps since which nothing beneath their context has been touched. */
  let open: Step[] = [];
  for (let top = stack.at(-1); top && steps.length < MAX_STEPS; top = stack.at(-1)) {
    const { context } = top;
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
