// Where one side reads a text otherwise than it did, and whether that has brought it nearer to the other side.
import { alignLine, type Stacks } from "../compare/align";
import { isSilent, meaningOf, ownLiteral, type Meaning } from "../compare/meaning";
import { pairingOf, type Strength } from "../compare/pairing";
import { remember } from "../core/cache";
import { isFailure, otherSide, type BySide, type Finding, type Side } from "../core/finding";
import type { Lines } from "../core/lines";
import { comparePositions, type Position } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { matchesSelector, parseSelector } from "../core/selector";
import { selectorsAssertedAt, type Assertion } from "../syntax-test/assertions";
import type { ScopeChange, Verdict } from "./results";

/** A text as one version of the definitions reads it. A side that has no definition is absent. */
export interface VersionReading {
  readonly tokens: Partial<BySide<readonly LineTokens[]>>;
  readonly findings: readonly Finding[];
  /** Whether the configuration accepts a difference. */
  readonly accepts: (stacks: Stacks) => boolean;
}

export interface TextChange extends Omit<ScopeChange, "path" | "reason" | "rule"> {
  /** The one that it has brought or ended. */
  readonly finding?: Finding;
  /** It lies in a runaway of the other editor, which cannot judge it. */
  readonly isInRunaway: boolean;
}

/**
 * How one version's token stands to the other editor's. It `fallsShort` if it says less than the other, or something
 * slightly different. Where it is `compatible`, both can be right.
 */
type Relation = "agrees" | "compatible" | "fallsShort" | "contradicts";

interface Agreement {
  readonly relation: Relation;
  readonly finding: Finding | undefined;
}

export function changesIn(lines: Lines, side: Side, before: VersionReading, after: VersionReading): TextChange[] {
  const [agreementBefore, agreementAfter] = [agreementIn(before, side), agreementIn(after, side)];
  const [runawayBefore, runawayAfter] = [lastingRunaways(before, after, side), lastingRunaways(after, before, side)];
  const changes: TextChange[] = [];
  lines.forEach((text, line) => {
    const others = after.tokens[otherSide(side)]?.[line];
    // Any two readings of a line can be aligned, whichever editors they are of.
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
      // The cuts of the other side count too: half of a token may now agree with it.
      const cuts = (others ?? [])
        .map(({ start }) => start)
        .filter((column) => from < column && column < to && text[column]?.trim());
      [from, ...cuts].forEach((column, index) => {
        const start = { line, column };
        const end = { line, column: cuts[index] ?? to };
        const other = tokenAt(others, column)?.stack;
        const isInRunaway = (runawayBefore(start) ?? runawayAfter(start)) !== undefined;
        const { verdict, finding } =
          other && !isInRunaway
            ? judge(agreementBefore(start, old, other), agreementAfter(start, now, other), natureOf(old, now, other))
            : NEUTRAL;
        const stacks = { before: old.names, after: now.names, other: other?.names };
        const findingGroup = finding && isFailure(finding) ? finding.group : undefined;
        const change = { side, start, end, ...stacks, verdict, finding, findingGroup, isInRunaway, excerpt: text };
        const isSameToken = last?.before === change.before && last.after === change.after;
        if (last && isSameToken && changeKey(last) === changeKey(change))
          changes[changes.length - 1] = last = { ...last, end };
        else changes.push((last = change));
      });
    }
  });
  return changes;
}

/**
 * A syntax that has come to satisfy one of its own assertions has done what its author meant, so the other editor's
 * disagreement does not make that worse.
 * @param change At its place in the test file.
 */
export function excusedByTest(change: ScopeChange, assertions: readonly Assertion[]): ScopeChange {
  const { side, verdict, start, before, after } = change;
  if (side !== "sublime" || verdict !== "worse") return change;
  const isNewlySatisfied = selectorsAssertedAt(assertions, start)
    .map((text) => parseSelector(text))
    .some((selector) => matchesSelector(selector, after) && !matchesSelector(selector, before));
  if (!isNewlySatisfied) return change;
  return { ...change, verdict: "neutral", reason: undefined, findingGroup: undefined, rule: undefined };
}

/** The scopes that went and those that came, without those that the two stacks share at either end. */
export function exchangedScopes({ before, after }: Pick<ScopeChange, "before" | "after">) {
  let [head, tail] = [0, 0];
  const shorter = Math.min(before.length, after.length);
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { removed: before.slice(head, before.length - tail), added: after.slice(head, after.length - tail) };
}

/** Repeats share it: all that one warning has brought or ended, or else the same innermost scopes exchanged. */
export function changeKey(change: Pick<ScopeChange, "side" | "verdict" | "before" | "after" | "findingGroup">): string {
  const { removed, added } = exchangedScopes(change);
  return [change.side, change.verdict, change.findingGroup ?? [removed.at(-1), added.at(-1)]].join("\n");
}

const CLASSES = ["literal", "nested", "language", "role", "styles", "delimiter"] as const;

/**
 * The name of the language is the second label of its own scope, and the last of a scope that only marks it. Plain text
 * is what Sublime falls back on when a syntax is missing.
 */
const EMBEDDED = /^(?:source|text)\.(?!plain\b)([^.]+)|^meta\.embedded\.(?:block|inline)\.(?:.*\.)?([^.]+)$/;

const NEUTRAL = { verdict: "neutral", finding: undefined } as const;

/**
 * A `renaming` says the same in other words. An `embedding` adds or removes a language where the other editor has
 * flat text, and so cannot judge.
 */
type Nature = "renaming" | "embedding" | undefined;

function natureOf(old: ScopeStack, now: ScopeStack, other: ScopeStack): Nature {
  const [was, is] = [meaningOf(old), meaningOf(now)];
  if (CLASSES.every((key) => was[key] === is[key]) && !was.invalidScope === !is.invalidScope) return "renaming";
  const theirs = meaningOf(other);
  if (!ownLiteral(theirs) && !isSilent(theirs)) return undefined;
  const [before, after] = [embeddedIn(old), embeddedIn(now)];
  const toggled = [...before, ...after].filter((name) => !before.includes(name) || !after.includes(name));
  const isShared = (name: string) => other.names.some((scope) => scope.split(".").includes(name));
  return toggled.some((name) => !isShared(name)) ? "embedding" : undefined;
}

function embeddedIn({ names }: ScopeStack): string[] {
  return names.slice(1).flatMap((name) => EMBEDDED.exec(name)?.slice(1).filter(Boolean) ?? []);
}

/** A warning that comes or goes decides, since only the comparison sees a runaway. */
function judge(was: Agreement, is: Agreement, nature: Nature): { verdict: Verdict; finding: Finding | undefined } {
  // Any other warning on a renamed token comes or goes with a change to its neighbours.
  const isWarned = ({ finding }: Agreement) =>
    finding !== undefined && isFailure(finding) && (nature !== "renaming" || finding.kind === "runaway");
  const isGain = (from: Agreement, to: Agreement) => {
    if (isWarned(from) !== isWarned(to)) return isWarned(from);
    if (nature === "embedding") return false;
    if (from.relation === "contradicts") return to.relation !== "contradicts";
    return from.relation === "fallsShort" && to.relation === "agrees";
  };
  if (isGain(was, is)) return { verdict: "better", finding: was.finding };
  return isGain(is, was) ? { verdict: "worse", finding: is.finding } : NEUTRAL;
}

/** Finds the other editor's runaways that both versions have. Agreeing with it there is no gain, nor differing a loss. */
function lastingRunaways({ findings }: VersionReading, twin: VersionReading, side: Side) {
  const isOthers = ({ runaway }: Finding) => runaway?.side === otherSide(side);
  const twins = twin.findings.filter(isOthers);
  const lasts = ({ start }: Finding) => twins.some((each) => comparePositions(each.start, start) === 0);
  return findingFinder(findings.filter(isOthers).filter(lasts));
}

function agreementIn({ findings, accepts }: VersionReading, side: Side) {
  // A change can make the other editor's fault show, or hide it, and is neither worse nor better for that.
  const findingAt = findingFinder(findings.filter(({ suspect }) => suspect !== otherSide(side)));
  return (position: Position, own: ScopeStack, other: ScopeStack): Agreement => {
    const stacks = side === "vscode" ? { vscode: own, sublime: other } : { vscode: other, sublime: own };
    const relation = relationOf(meaningOf(own), meaningOf(other), pairingOf(stacks).strength);
    const isAccepted = relation !== "agrees" && accepts(stacks);
    return { relation: isAccepted ? "compatible" : relation, finding: findingAt(position) };
  };
}

/**
 * By the names alone. Findings would not do: a rule that is wrong wherever it matches looks like a habit of its
 * grammar, or like a borrowed colour, and the comparison reports neither.
 */
function relationOf(own: Meaning, other: Meaning, strength: Strength): Relation {
  // One editor often names a type or a function where the other says nothing.
  if (isSilent(other) && strength !== "strong") return strength === "agree" ? "agrees" : "compatible";
  if (strength === "strong" || strength === "weak") return "contradicts";
  // Nothing can be compared where only one editor reads an embedded language.
  if (own.languageFrame && !other.languageFrame) return "compatible";
  const saysLess = isSilent(own) || (other.delimiter !== undefined && own.delimiter === undefined);
  if (saysLess || strength === "faint") return "fallsShort";
  return strength === "agree" ? "agrees" : "compatible";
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
