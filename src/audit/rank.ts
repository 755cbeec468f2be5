// The order of an audit: what is most likely to be a real bug, and to matter, comes first.
import { isInvalidScope } from "../compare/meaning";
import { SEVERITIES, type Finding, type Side } from "../core/finding";
import { hasPrefix } from "../core/selector";
import type { AuditGroup } from "./results";

/** @param ownSide The side that the workspace defines, whose faults its maintainer can mend. */
export function ranked(groups: readonly AuditGroup[], ownSide: Side): AuditGroup[] {
  const sorted = sortBy(groups, (group) => weightOf(group, ownSide));
  const seen = new Set<string>();
  const repeats = new Set<AuditGroup>();
  for (const group of sorted) {
    const causes = causesOf(group);
    if (causes.some((cause) => seen.has(cause))) repeats.add(group);
    for (const cause of causes) seen.add(cause);
  }
  return sortBy(sorted, (group) => [standingIndex(group), Number(repeats.has(group))]);
}

/** The parts of the list, in order. */
export const STANDINGS = ["likely", "doubtful", "invalid"] as const;
export type Standing = (typeof STANDINGS)[number];

/** A parser's word counts for more than the look of the code. */
export function standingOf({ invalidCode, mayBeBroken, mayBeTaste, parser }: AuditGroup): Standing {
  if (invalidCode) return "invalid";
  return mayBeTaste || (parser ? !parser.accepts : mayBeBroken) ? "doubtful" : "likely";
}

export function standingIndex(group: AuditGroup): number {
  return STANDINGS.indexOf(standingOf(group));
}

/** The side whose rule tells one group from another. Where nobody is suspected, one that objects to the text. */
export function blamedSide({ suspect, sublime }: Finding): Side {
  if (suspect !== "unknown") return suspect;
  return sublime.some(isInvalidScope) ? "sublime" : "vscode";
}

/** Tells the blamed side's rule from every other. Undefined if no rule matched the text. */
export function blamedRule(finding: Finding, side = blamedSide(finding)): string | undefined {
  const rule = finding.rules?.[side];
  return rule && JSON.stringify([rule.source, rule.position, rule.name]);
}

function weightOf(group: AuditGroup, ownSide: Side): number[] {
  const { isEvident, finding, count, sample } = group;
  const { severity, suspect, runaway } = finding;
  const blame = suspect === ownSide ? 0 : suspect === "unknown" ? 1 : 2;
  // Where a literal starts and ends seldom depends on the code round it being whole. Structure often does.
  const fragility = runaway ? (runaway.isLiteral ? 0 : 2) : 1;
  // Tests try every malformed number that they can think of.
  const isNumber = finding.sublime.some((scope) => hasPrefix(scope, "constant.numeric"));
  return [
    standingIndex(group),
    Number(group.mayBeBroken),
    SEVERITIES.indexOf(severity),
    blame,
    Number(!isEvident),
    fragility,
    Number(isNumber),
    Number(count === 1),
    sample.split("\n").length,
    -count,
  ];
}

/** One fault often shows as several groups: on one line, or wherever one rule ends a literal in the wrong place. */
function causesOf({ sample, origin, finding }: AuditGroup): string[] {
  const rule = finding.kind === "category" ? undefined : blamedRule(finding);
  return [sample, `${origin.path}:${origin.line}`, ...(rule === undefined ? [] : [rule])];
}

/** By the first number in which the keys differ, the lowest first. Equals keep their order. */
export function sortBy<Item>(items: readonly Item[], keyOf: (item: Item) => readonly number[]): Item[] {
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  const compare = (one: readonly number[], other: readonly number[]) =>
    one.map((key, index) => key - (other[index] ?? 0)).find((difference) => difference !== 0) ?? 0;
  return keyed.sort((a, b) => compare(a.key, b.key)).map(({ item }) => item);
}
