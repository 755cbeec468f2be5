// Where one side reads a text otherwise than it did, and whether that has brought it nearer to the other side.
import { alignLine } from "../compare/align";
import { remember } from "../core/cache";
import { isFailure, otherSide, type BySide, type Finding, type Side } from "../core/finding";
import type { Lines } from "../core/lines";
import { comparePositions, type Position } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import type { ScopeChange, Verdict } from "./results";

/** A text as one version of the definitions reads it. A side that has no definition is absent. */
export interface VersionReading {
  readonly tokens: Partial<BySide<readonly LineTokens[]>>;
  readonly findings: readonly Finding[];
}

/** With the finding that it has brought or ended. */
export type TextChange = Omit<ScopeChange, "path" | "reason" | "rule"> & { readonly finding?: Finding };

export function changesIn(lines: Lines, side: Side, before: VersionReading, after: VersionReading): TextChange[] {
  const [findingBefore, findingAfter] = [findingFinder(before.findings), findingFinder(after.findings)];
  const changes: TextChange[] = [];
  lines.forEach((text, line) => {
    // The cuts of the other side count too: half of a token may now agree with it.
    const others = after.tokens[otherSide(side)]?.[line];
    const segments = alignLine({
      text,
      vscode: before.tokens[side]?.[line] ?? [],
      sublime: after.tokens[side]?.[line] ?? [],
    });
    let last: TextChange | undefined;
    for (const { start: from, end: to, vscode: old, sublime: now } of segments) {
      if (old.toString() === now.toString()) {
        last = undefined;
        continue;
      }
      const cuts = (others ?? [])
        .map(({ start }) => start)
        .filter((column) => from < column && column < to && text[column]?.trim());
      [from, ...cuts].forEach((column, index) => {
        const [start, end] = [
          { line, column },
          { line, column: cuts[index] ?? to },
        ];
        const [was, is] = [findingBefore(start), findingAfter(start)];
        const stacks = { before: old.names, after: now.names, other: tokenAt(others, column)?.stack.names };
        const verdict = verdictOf(Math.sign(weightOf(was) - weightOf(is)) || gainInClass(stacks));
        const finding = verdict === "neutral" ? undefined : verdict === "better" ? was : is;
        const change = { side, start, end, ...stacks, verdict, finding, findingGroup: finding?.group, excerpt: text };
        const isSameToken = last?.before === change.before && last.after === change.after;
        if (last && isSameToken && changeKey(last) === changeKey(change))
          changes[changes.length - 1] = last = { ...last, end };
        else changes.push((last = change));
      });
    }
  });
  return changes;
}

/** The scopes that went and those that came, without those that the two stacks share at either end. */
export function exchangedScopes({ before, after }: Pick<ScopeChange, "before" | "after">) {
  let [head, tail] = [0, 0];
  const shorter = Math.min(before.length, after.length);
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { removed: before.slice(head, before.length - tail), added: after.slice(head, after.length - tail) };
}

/** Repeats share it: all that one disagreement has brought or ended, or else the same innermost scopes exchanged. */
export function changeKey(change: Pick<ScopeChange, "side" | "verdict" | "before" | "after" | "findingGroup">): string {
  const { removed, added } = exchangedScopes(change);
  return [change.side, change.verdict, change.findingGroup ?? [removed.at(-1), added.at(-1)]].join("\n");
}

function verdictOf(gain: number): Verdict {
  return gain > 0 ? "better" : gain < 0 ? "worse" : "neutral";
}

function weightOf(finding: Finding | undefined): number {
  return finding === undefined ? 0 : isFailure(finding) ? 2 : 1;
}

/**
 * For what is too slight to be a finding. Adding a scope of the class that the other side gives the token, such as
 * `keyword`, is a gain, and dropping it a loss. One class for another is a matter of naming.
 */
function gainInClass({ before, after, other = [] }: Pick<ScopeChange, "before" | "after" | "other">): number {
  const classOf = (names: readonly string[]) =>
    names.findLast((name) => !/^(meta|source|text|embedding)\b/.test(name))?.split(".")[0];
  const { removed, added } = exchangedScopes({ before, after });
  const [lost, gained, wanted] = [classOf(removed), classOf(added), classOf(other)];
  if (wanted === undefined || (lost !== undefined && gained !== undefined) || (lost ?? gained) !== wanted) return 0;
  return Number(classOf(after) === wanted) - Number(classOf(before) === wanted);
}

function findingFinder(findings: readonly Finding[]): (position: Position) => Finding | undefined {
  const byLine = new Map<number, Finding[]>();
  for (const finding of findings) {
    for (let { line } = finding.start; line <= finding.end.line; line++) remember(byLine, line, () => []).push(finding);
  }
  return (position) =>
    byLine
      .get(position.line)
      ?.find(({ start, end }) => comparePositions(start, position) <= 0 && comparePositions(position, end) < 0);
}
