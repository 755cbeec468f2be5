import { otherSide, SIDES, type BySide } from "../core/finding";
import { differs, type Difference, type LineSummary } from "./difference";
import type { Pairing } from "./pairing";

/** Fewer lines than this with one pairing can be one fault, repeated. */
const MIN_HABIT_LINES = 3;

/** On that many lines, a pairing is a habit if it takes this share of either scope's uses. More lines need less. */
const HABIT_SHARE = 0.5;

/** A warning that holds on this many lines is a habit, whatever its share. It is a finding only the first time. */
const MIN_FREQUENT_LINES = 10;

/** A document with no more lines of text than this cannot show what a grammar usually does. */
const SHORT_DOCUMENT = 12;

/**
 * A pairing is an exception if the editors agree on its scopes many times as often. The odds that it takes grow by one
 * for this many lines of text, up to 50 to 1.
 */
const LINES_PER_ODDS = { weak: 3, faint: 2 };
const MAX_ODDS = 50;

/** The strengths at which the document decides whether a difference counts. */
const DOUBTFUL = ["faint", "weak", "strong"] as const;

/** On how many lines one editor uses a scope. */
interface Uses {
  lines: number;
  agreed: number;
  /** By what the other editor takes the text for. */
  readonly differed: Map<string, number>;
}

/** What the document shows about a pairing. */
interface Standing {
  readonly isHabit: boolean;
  /** It is a habit only by being frequent. */
  readonly isFrequentFault: boolean;
  /** How many times as often the editors agree on its scopes. */
  readonly odds: number;
}

/**
 * Counts how the two grammars' scopes pair up, to tell their habits from exceptions. Only the one document is counted,
 * so that its findings depend on nothing else.
 */
export class Habits {
  private readonly lines = new Map<Pairing, number>();
  private linesWithText = 0;
  private uses: BySide<Map<string, Uses>> | undefined;
  private readonly standings = new Map<Pairing, Standing>();

  constructor(private readonly isRepetitive = false) {}

  /** @returns Whether all that `counts` has said of any pairing still holds. */
  replace(removed: readonly LineSummary[], added: readonly LineSummary[]): boolean {
    const hasSamePairings = ({ pairings }: LineSummary, index: number) =>
      pairings.length === added[index]?.pairings.length &&
      pairings.every((pairing) => added[index]?.pairings.includes(pairing));
    if (removed.length === added.length && removed.every(hasSamePairings)) return true;

    const judged = [...this.standings.keys()].filter((pairing) => this.lines.has(pairing));
    const verdictsOn = (pairing: Pairing) => [
      this.standingOf(pairing).isFrequentFault,
      ...DOUBTFUL.map((strength) => this.counts({ pairing, strength })),
    ];
    const verdicts = () => [this.isShort, ...judged.flatMap(verdictsOn)];
    const before = verdicts();
    for (const summary of removed) this.count(summary, -1);
    for (const summary of added) this.count(summary, 1);
    this.uses = undefined;
    this.standings.clear();
    return verdicts().every((verdict, index) => verdict === before[index]);
  }

  /** Whether the document is too short to show what a grammar usually does. */
  get isShort(): boolean {
    return this.linesWithText <= SHORT_DOCUMENT;
  }

  /** Whether a difference is worth a finding. */
  counts({ pairing, strength }: Pick<Difference, "pairing" | "strength">): boolean {
    const isMarked = strength === "strong" || (strength === "weak" && pairing.aspect === "literal");
    if (strength === "certain" || (isMarked && this.isRepetitive)) return true;
    const { isHabit, odds } = this.standingOf(pairing);
    if (isHabit || strength === "agree" || strength === "compatible") return false;
    if (this.isShort) return strength !== "faint" || odds >= 1;
    // Silence is not a claim, unless that editor usually scopes such tokens.
    if (strength === "strong") return !pairing.hasSilentSide || pairing.kind === "lexical" || odds >= 1;
    return odds >= Math.min(MAX_ODDS, 1 + Math.floor(this.linesWithText / LINES_PER_ODDS[strength]));
  }

  isHabit({ pairing, strength }: Difference): boolean {
    return strength !== "certain" && this.standingOf(pairing).isHabit;
  }

  isFrequentFault({ pairing, kind, strength }: Difference): boolean {
    return kind === "lexical" && strength === "strong" && this.standingOf(pairing).isFrequentFault;
  }

  private count({ pairings }: LineSummary, change: 1 | -1): void {
    if (pairings.length > 0) this.linesWithText += change;
    for (const pairing of pairings) {
      const lines = (this.lines.get(pairing) ?? 0) + change;
      if (lines > 0) this.lines.set(pairing, lines);
      else this.lines.delete(pairing);
    }
  }

  private standingOf(pairing: Pairing): Standing {
    let standing = this.standings.get(pairing);
    if (standing) return standing;
    const { silent, selectors, classes, kind, aspect } = pairing;
    const all = (this.uses ??= this.countUses());
    // Silence is not a claim, so only the side that gives a scope is counted.
    const counts = SIDES.flatMap((side) => {
      const uses = silent[side] ? undefined : all[side].get(selectors[side]);
      return uses ? { ...uses, differed: uses.differed.get(classes[otherSide(side)]) ?? 0 } : [];
    });
    const isUsual = ({ lines, differed }: (typeof counts)[number]) =>
      differed >= MIN_HABIT_LINES &&
      differed >= (lines * HABIT_SHARE) / (kind === "lexical" ? 1 : differed - MIN_HABIT_LINES + 1);
    const showsInShortDocument = counts.length < 2 && (kind === "lexical" || pairing.strength === "weak");
    const isHabit = aspect !== "validity" && (!this.isShort || showsInShortDocument) && counts.some(isUsual);
    const isFrequentFault = !isHabit && kind === "lexical" && (this.lines.get(pairing) ?? 0) >= MIN_FREQUENT_LINES;
    const odds = counts.length > 0 ? Math.min(...counts.map(({ agreed, differed }) => agreed / differed)) : 0;
    this.standings.set(pairing, (standing = { isHabit: isHabit || isFrequentFault, isFrequentFault, odds }));
    return standing;
  }

  private countUses(): BySide<Map<string, Uses>> {
    const all = { vscode: new Map<string, Uses>(), sublime: new Map<string, Uses>() };
    for (const [pairing, lines] of this.lines) {
      for (const side of SIDES) {
        let uses = all[side].get(pairing.selectors[side]);
        if (!uses) all[side].set(pairing.selectors[side], (uses = { lines: 0, agreed: 0, differed: new Map() }));
        uses.lines += lines;
        if (pairing.strength === "agree") uses.agreed += lines;
        const other = pairing.classes[otherSide(side)];
        if (differs(pairing)) uses.differed.set(other, (uses.differed.get(other) ?? 0) + lines);
      }
    }
    return all;
  }
}
