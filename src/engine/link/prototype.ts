import { isAnonymous, targetsOf, type Pattern } from "../syntax-file";
import type { ContextDefinition } from "./definition";

/** Identifies a context, named or anonymous: its last list of patterns belongs to it alone. */
export function identityOf(context: ContextDefinition): object {
  return context.parts.at(-1)?.patterns ?? context;
}

/**
 * The contexts that `prototype` leads to do not get it, so that a comment does not start again inside itself.
 * Includes are followed only until the first push.
 */
export function findExemptContexts(contexts: ReadonlyMap<string, ContextDefinition>): Set<object> {
  const included = new Set<object>();
  const exempt = new Set<object>();
  const pending: { identity: object; patterns: readonly Pattern[]; followIncludes: boolean }[] = [];

  const addNamed = (name: string, followIncludes: boolean): void => {
    const context = contexts.get(name);
    if (!context) return;
    const patterns = context.parts.flatMap((part) => part.patterns);
    pending.push({ identity: identityOf(context), patterns, followIncludes });
  };

  addNamed("prototype", true);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { identity, patterns, followIncludes } = next;
    if ((followIncludes ? included : exempt).has(identity)) continue;
    exempt.add(identity);
    if (followIncludes) included.add(identity);
    for (const pattern of patterns) {
      if ("include" in pattern) {
        if (followIncludes) addNamed(pattern.include.text, true);
        continue;
      }
      for (const target of targetsOf(pattern)) {
        if (!isAnonymous(target)) addNamed(target.text, false);
        else pending.push({ identity: target.patterns, patterns: target.patterns, followIncludes: false });
      }
    }
  }
  return exempt;
}
