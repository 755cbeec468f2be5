import type { Context } from "../../engine/link/context";
import type { Rule } from "../../engine/link/rule";
import { describePath, pathTo, reachable } from "../graph";
import { problemAt, type Problem } from "../problem";
import { rulesIn, type Syntax } from "../syntax";

/**
 * Sublime applies `with_prototype` by copying every context that the rule leads to. If one of them holds the rule
 * again, so do the copies. An embed copies nothing.
 */
export function checkPrototypeRecursion({ rules }: Syntax): Problem[] {
  const targetsOf = ({ kind, targets }: Rule) => (kind === "embed" ? [] : targets.map(({ context }) => context));
  const next = (context: Context) =>
    rulesIn(context)
      .filter(({ kind }) => kind !== "embed")
      .flatMap(targetsOf);
  return rules.flatMap((rule) => {
    if (!rule.withPrototype || rule.withPrototype.flatten(false).rules.length === 0) return [];
    const copied = reachable(targetsOf(rule), next);
    const again = [...copied.keys()].find((context) => rulesIn(context).includes(rule));
    if (!again) return [];
    const path = describePath(pathTo(again, copied).map((context) => context.describe().name));
    const message =
      `This rule has "with_prototype" and leads back to itself through ${path}. Sublime copies the contexts at each ` +
      'round, and rejects a syntax that reaches 25,000. Use "embed", or break the cycle.';
    return problemAt(rule.file, rule.pattern.match, "prototype-recursion", message);
  });
}
