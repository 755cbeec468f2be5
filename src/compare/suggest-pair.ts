import type { SelectorPair } from "../core/finding";
import type { ScopeStack } from "../core/scope-stack";
import { hasPrefix } from "../core/selector";
import { classify, type Classification } from "./classify";
import type { Difference } from "./difference";
import { senseOf } from "./sense";
import { lookUp, STYLE_SCOPES } from "./vocabulary";

/** Later labels name the language, or repeat the document's own words. */
const MAX_LABELS = 3;

/** The selectors that say what a finding comes down to. Accepting them silences it. */
export function suggestPair(finding: Difference): SelectorPair {
  const { aspect } = classify(finding);
  const vscodeScope = decidingScope(finding.vscode, aspect);
  const sublimeScope = decidingScope(finding.sublime, aspect);
  const pair = {
    vscode: selectorFor(finding.vscode, vscodeScope, sublimeScope),
    sublime: selectorFor(finding.sublime, sublimeScope, vscodeScope),
  };
  // Both editors may name a runaway's cause alike, as when only one of them ends a comment at its closing sign.
  return finding.runaway && pair.vscode === pair.sublime ? suggestPair(finding.runaway.symptom) : pair;
}

function decidingScope(stack: ScopeStack, aspect: Classification["aspect"]): string {
  const { invalidScope, realmScope, roleScope } = senseOf(stack);
  switch (aspect) {
    case "validity":
      return invalidScope || realmScope;
    case "realm":
      return realmScope;
    case "style":
      return stack.names.findLast((scope) => lookUp(STYLE_SCOPES, scope)) ?? realmScope;
    case "role":
      return roleScope || realmScope;
    case "name":
      return stack.name;
  }
}

function selectorFor(stack: ScopeStack, own: string, other: string): string {
  const name = shorten(own, MAX_LABELS);
  const family = shorten(other, 1);
  // A language's own scope is on every token, so it only means something together with what it lacks.
  const says = (scope: string) => !/^(source|text|meta|embedding)\b|^$/.test(scope);
  const lacks = !says(own) && says(family) && !stack.names.some((scope) => hasPrefix(scope, family));
  return lacks ? `${name} - ${family}` : name;
}

/** Stops early at a label that a selector cannot spell. */
function shorten(scope: string, count: number): string {
  const labels = scope.split(".", count);
  const unusable = labels.findIndex((label) => !/^[^-,|&()>][^,|&()>]*$/.test(label));
  return (unusable < 0 ? labels : labels.slice(0, unusable)).join(".");
}
