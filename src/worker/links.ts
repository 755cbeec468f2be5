import { remember } from "../core/cache";
import type { Finding, SelectorPair, Side } from "../core/finding";
import type { RuleLocation } from "../core/reading";
import type { BothSides } from "./live-document";
import type { SideReading } from "./sides";

export function link<Location extends RuleLocation>(location: Location, side: SideReading<unknown>) {
  return { ...location, file: side.fileOf(location.source) };
}

/**
 * Repeats of a finding share their rules and their pair. A message between threads holds a shared object once, which
 * spares the editor's thread most of the time that it takes to unpack.
 */
export function withLinks(findings: readonly Finding[], sides: BothSides): Finding[] {
  const rules = new Map<string, Finding["rules"]>();
  const pairs = new Map<string, SelectorPair>();
  return findings.map((finding) => {
    const [vscode, sublime] = [ruleOf(finding, "vscode"), ruleOf(finding, "sublime")];
    return {
      ...finding,
      explanations: undefined,
      pair: remember(pairs, JSON.stringify(finding.pair), () => finding.pair),
      rules: remember(rules, JSON.stringify([vscode, sublime]), () => ({
        vscode: vscode && link(vscode, sides.vscode),
        sublime: sublime && link(sublime, sides.sublime),
      })),
    };
  });
}

/** Without the pattern, which can run to tens of kilobytes. */
function ruleOf(finding: Finding, side: Side): RuleLocation | undefined {
  const explanation = finding.explanations?.[side];
  const location = explanation?.rule ?? explanation?.contexts.at(-1);
  return location && { source: location.source, position: location.position, name: location.name };
}
