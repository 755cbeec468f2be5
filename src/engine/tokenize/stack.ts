import type { ScopeStack } from "../../core/scope-stack";
import type { Entry, Rule } from "../link/linked-syntax";
import { withScopes } from "../link/scope-list";
import type { Checkpoint, Frame } from "./frame";
import type { EnteringMatch, RuleSets } from "./rule-set";

/** What the stack needs to know of the match that changes it. */
export interface Trigger extends EnteringMatch {
  /** Whether the rule came from `with_prototype`. */
  readonly isInjected: boolean;
}

/** The rules for changing the context stack, and for the scopes of the text that changes it. */
export class ContextStack {
  /** Only `main`. Popping the last context leads back here. */
  readonly initial: Frame;

  constructor(
    { context, baseScope }: Entry,
    root: ScopeStack,
    readonly ruleSets: RuleSets,
  ) {
    const base = withScopes(root, baseScope);
    const meta = withScopes(base.drop(context.clearScopes), context.metaScope);
    const body = withScopes(meta, context.metaContentScope);
    const rules = ruleSets.forContext(context, undefined, { groupTexts: () => [] });
    this.initial = { below: undefined, depth: 0, rules, base, meta, body, embed: undefined, checkpoint: undefined };
  }

  pop(top: Frame, count: number): Frame {
    let frame: Frame | undefined = top;
    for (; count > 0 && frame !== undefined; count--) {
      // The embed itself counts as a context under its guest, and ends when the guest does.
      if (frame.embed !== undefined && frame.below === frame.embed.host) count--;
      frame = frame.below;
    }
    return frame ?? this.initial;
  }

  /** The scopes under the text that a `push`, `set`, `embed` or `branch` rule matched. */
  triggerScopes(top: Frame, rule: Rule, targets: readonly Entry[]): ScopeStack {
    const isSet = rule.kind === "set";
    let scopes = isSet ? (rule.version === 2 ? top.meta : top.body) : this.pop(top, rule.pop).body;
    // Popped contexts lose their meta scopes on this text, but not their content scopes. The tests of Jinja2 and
    // Ngx HTML show it, and every syntax that SBNF generates relies on it.
    for (let depth = isSet ? -1 : rule.pop - 1; depth >= 0; depth--) {
      scopes = withScopes(scopes, this.pop(top, depth).rules.context.metaContentScope);
    }
    if (rule.version === 1 && !isSet) for (const { context } of targets) scopes = scopes.drop(context.clearScopes);
    for (const { context } of targets) {
      if (rule.version === 2 && context.clearScopes > 0) scopes = scopes.drop(context.clearScopes);
      scopes = withScopes(scopes, context.metaScope);
    }
    return scopes;
  }

  /** The branch points that are still open after a rule's pops. A rule that replaces just the top context keeps them all. */
  survivingCheckpoint(top: Frame, rule: Rule): Checkpoint | undefined {
    return rule.pop <= 1 ? top.checkpoint : this.pop(top, rule.pop).checkpoint;
  }

  enter(
    top: Frame,
    rule: Rule,
    targets: readonly Entry[],
    trigger: Trigger,
    checkpoint: Checkpoint | undefined,
  ): Frame {
    const isSet = rule.kind === "set";
    // A set takes over the place of the lowest frame that it removes; a push builds on the frame that is left.
    let frame = this.pop(top, isSet ? rule.pop - 1 : rule.pop);
    let below = isSet ? frame.below : frame;
    let base = isSet ? frame.base : frame.body;
    let { embed } = frame;
    let injection = trigger.isInjected ? undefined : frame.rules.injection;

    if (rule.withPrototype) injection = this.ruleSets.inject(injection, rule.withPrototype, trigger);
    if (rule.escape) {
      const scanner = this.ruleSets.forEscape(rule.escape, trigger);
      // The escape keeps the scopes of the contexts that the rule pops: sublimehq/sublime_text#3784.
      const escapeBase = rule.version === 2 ? top.body : frame.base;
      embed = { outer: embed, host: frame, escape: rule.escape, escapeBase, scanner };
      // Unlike that of a pushed syntax, a guest's base scope outlives a `set` in its main context.
      base = withScopes(base, rule.embedScope);
      if (rule.embedScope === undefined || rule.version === 1) base = withScopes(base, targets[0]?.baseScope);
    }

    for (const { context, baseScope } of targets) {
      const cleared = context.clearScopes > 0 ? base.drop(context.clearScopes) : base;
      const meta = withScopes(cleared, context.metaScope);
      const inside = baseScope && !rule.escape ? withScopes(baseScope.onto(cleared), context.metaScope) : meta;
      const body = withScopes(inside, context.metaContentScope);
      const rules = this.ruleSets.forContext(context, injection, trigger);
      const depth = below === undefined ? 0 : below.depth + 1;
      frame = below = { below, depth, rules, base, meta, body, embed, checkpoint };
      base = body;
    }
    return frame;
  }
}
