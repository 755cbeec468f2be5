import { remember } from "../core/cache";
import {
  DEFAULT_SEVERITIES,
  FINDING_KINDS,
  SIDES,
  type Finding,
  type FindingKind,
  type Habit,
  type SelectorPair,
} from "../core/finding";
import { MAX_LINE_LENGTH } from "../core/limits";
import { replaceItems, type LineChange, type Lines } from "../core/lines";
import { comparePositions, type Position, type Range } from "../core/position";
import type { Reading, ReadingNote } from "../core/reading";
import { Acceptance } from "./acceptance";
import { alignLine, isSameLine, memoizeOnPairs, type ReadLine, type Stacks } from "./align";
import { collectDifferences, type Collected } from "./collect";
import {
  BLANK,
  differs,
  haveSameDifferences,
  movedTo,
  summarize,
  type Difference,
  type LineSummary,
  type SummarizedDocument,
} from "./difference";
import { groupId } from "./groups";
import { Habits } from "./habits";
import { meaningAt } from "./meaning";
import { namingSentence, readingsSentence, suspectSentence } from "./messages";
import { namingIn, withNaming } from "./naming";
import type { CompareOptions } from "./options";
import { selectorsFor, shorten } from "./pairing";
import { isLiteral } from "./frames";
import { evidenceFor } from "./suspect";

/** A document, and how each editor reads it. */
export interface Readings {
  readonly lines: Lines;
  readonly vscode: Reading;
  readonly sublime: Reading;
}

/** The differences between two readings of one document. It follows edits. */
export class Comparison {
  private readonly summaries: LineSummary[] = [];
  private readonly document: SummarizedDocument = {
    summaries: this.summaries,
    lineAt: (line) => {
      return (this.read[line] ??= this.lineAt(line));
    },
  };
  private readonly counts: Habits;
  private readonly acceptance: Acceptance;
  private readonly isVisible: ((stacks: Stacks) => boolean) | undefined;
  private readonly groups = new Map<string, string>();
  private collected: Collected | undefined = undefined;
  private listed: readonly Finding[] | undefined = undefined;
  /** The lines that `collected` and `listed` rest on, as they were read. Most edits change none of them. */
  private read: (ReadLine | undefined)[] = [];

  constructor(
    private readings: Readings,
    private readonly options: CompareOptions = {},
  ) {
    const { accepted = [], language, visible } = options;
    this.counts = new Habits(options.isRepetitive);
    this.acceptance = new Acceptance(
      accepted.filter((pair) => (pair.language ?? language) === language),
      this.document,
    );
    this.isVisible = visible && memoizeOnPairs(({ vscode, sublime }) => visible(vscode, sublime));
    this.edit(readings, { start: 0, removed: 0, added: readings.lines.length });
  }

  /** @param change Covers every line whose text or tokens have changed on either side. */
  edit(readings: Readings, { start, removed, added }: LineChange): void {
    this.readings = readings;
    const summaries = Array.from({ length: added }, (_, index) => summarize(this.lineAt(start + index)));
    const replaced = this.summaries.slice(start, start + removed);
    const keepsHabits = this.counts.replace(replaced, summaries);
    replaceItems(this.summaries, start, removed, summaries);
    const isIdle = (before: LineSummary, index: number) => this.playsNoPart(start + index, before);
    if (keepsHabits && removed === added && replaced.every(isIdle)) return;
    this.collected = this.listed = undefined;
    this.read = new Array<ReadLine | undefined>(this.summaries.length);
  }

  /** In document order. No two overlap. */
  findings(): Finding[] {
    const listed = () => (this.isListed("naming") ? withNaming(this.document, this.differences()) : this.differences());
    this.listed ??= listed()
      .filter((difference) => this.isListed(this.kindOf(difference)) && this.shows(difference))
      .map((difference) => this.describe(difference));
    return [...this.listed];
  }

  /** The finding that covers a position, whether or not the options list its kind. */
  findingAt(position: Position): Finding | undefined {
    const difference =
      this.differences().find((each) => covers(each, position)) ??
      namingIn(this.document, position.line).find((each) => covers(each, position));
    return difference && this.describe(difference);
  }

  /**
   * Whether the editors read a position alike, apart from names. A habit is no agreement: it may be a missing feature.
   * Nor is a string that one editor has only because another has run away.
   */
  agreesAt(position: Position): boolean {
    const { line } = position;
    const counted = this.differences().find((each) => covers(each, position));
    if (counted?.runaway && SIDES.some((side) => meaningAt(this.readings[side].tokens, position)?.maybeQuoted))
      return false;
    const difference =
      this.summaries[line]?.differences
        .map((each) => movedTo(line, each))
        .find((each) => each.strength !== "faint" && covers(each, position)) ??
      (counted && namingIn(this.document, line).find((each) => differs(each) && covers(each, position)));
    return !difference || this.acceptance.of(counted ?? difference) !== undefined;
  }

  /** The differences that are usual in this document, and so are no findings. With `naming` they are listed there. */
  habits(): Habit[] {
    if (this.isListed("naming") || this.options.severities?.naming === "off") return [];
    const habits = new Map<string, { example: Finding; count: number }>();
    const counted = this.differences();
    let next = 0;
    this.summaries.forEach(({ differences }, line) => {
      for (const each of differences) {
        if (each.strength === "faint" || !this.counts.isHabit(each)) continue;
        const habit: Difference = { ...movedTo(line, each), kind: "naming" };
        while (counted[next] && comparePositions((counted[next] as Range).end, habit.start) <= 0) next++;
        if (comparePositions(counted[next]?.start ?? habit.end, habit.end) < 0 || this.acceptance.of(habit)) continue;
        remember(habits, this.groupOf(habit, "naming"), () => ({ example: this.exampleOf(habit), count: 0 })).count++;
      }
    });
    return [...habits.values()];
  }

  /** The kinds of which `findings` gives every one. */
  listedKinds(): FindingKind[] {
    return this.isVisible ? [] : FINDING_KINDS.filter((kind) => this.isListed(kind));
  }

  /** The lines that are too long for an editor to tokenize, and so were left out. */
  skippedLines(): number[] {
    const skipped: number[] = [];
    this.readings.lines.forEach((text, line) => {
      if (text.length > MAX_LINE_LENGTH) skipped.push(line);
    });
    return skipped;
  }

  /** What makes the result less than the whole truth. The readings have notes of their own. */
  notes(): ReadingNote[] {
    const [line, ...others] = this.skippedLines();
    if (line === undefined) return [];
    const which = others.length === 0 ? "was" : `and ${others.length} more were`;
    const limit = MAX_LINE_LENGTH.toLocaleString("en");
    const message = `Line ${line + 1} ${which} not compared: Sublime does not highlight lines of over ${limit} characters.`;
    return [{ code: "long-lines", message, at: { line, column: 0 } }];
  }

  private differences(): readonly Difference[] {
    return (this.collected ??= collectDifferences(this.document, this.counts)).differences;
  }

  /** Whether the findings are the same with a line as it was and as it is now. */
  private playsNoPart(line: number, before: LineSummary): boolean {
    const { collected } = this;
    const after = this.summaries[line];
    const read = this.read[line];
    if (!collected || !after) return false;
    // A tokenizer reads more lines again than an edit changes.
    if (read) return isSameLine(read, this.lineAt(line));
    const startsAlike = before.startsInside === after.startsInside && (before === BLANK) === (after === BLANK);
    if (!startsAlike || SIDES.some((side) => before.bodyOf[side] !== after.bodyOf[side])) return false;
    const passesOverBoth = collected.passesOver(line, before) && collected.passesOver(line, after);
    return passesOverBoth || (after.startsInside !== "one" && haveSameDifferences(before, after));
  }

  private isListed(kind: FindingKind): boolean {
    const { naming, severities } = this.options;
    return severities?.[kind] !== "off" && (kind !== "naming" || naming === true || this.isVisible !== undefined);
  }

  private shows(difference: Difference): boolean {
    const { isVisible } = this;
    if (!isVisible || isVisible(difference)) return true;
    if (difference.kind === "naming") return false;
    const { start, end } = difference;
    for (let line = start.line; line <= end.line; line++) {
      const from = line === start.line ? start.column : 0;
      const to = line === end.line ? end.column : Infinity;
      if (alignLine(this.document.lineAt(line)).some((part) => part.start >= from && part.end <= to && isVisible(part)))
        return true;
    }
    return false;
  }

  private kindOf(difference: Difference): FindingKind {
    return difference.kind === "naming" || this.acceptance.of(difference) ? "naming" : difference.kind;
  }

  private describe(difference: Difference): Finding {
    const kind = this.kindOf(difference);
    const severity = this.options.severities?.[kind] ?? DEFAULT_SEVERITIES[kind];
    const evidence =
      kind === "naming" ? undefined : evidenceFor(this.document, difference, this.options.claimAt?.(difference.start));
    const finding: Finding = {
      kind,
      severity: severity === "off" ? "hint" : severity,
      message: evidence
        ? `${readingsSentence(difference)} ${suspectSentence(evidence)}`
        : this.messageOf(difference, kind),
      suspect: evidence?.suspect ?? "unknown",
      group: this.groupOf(difference, kind),
      start: difference.start,
      end: difference.end,
      vscode: difference.vscode.names,
      sublime: difference.sublime.names,
      pair: pairOf(difference),
    };
    if (kind !== "runaway" || !difference.runaway) return finding;
    const { side, opened, cause, frame } = difference.runaway;
    return { ...finding, runaway: { side, opened, cause, isLiteral: frame && isLiteral(frame) } };
  }

  private exampleOf(habit: Difference): Finding {
    return { ...this.describe(habit), message: readingsSentence(habit) };
  }

  private messageOf(difference: Difference, kind: FindingKind): string {
    if (difference.kind === "naming") {
      if (!differs(difference) || !this.counts.isHabit(difference)) return namingSentence(difference);
      return `${readingsSentence(difference)} The two grammars usually differ so.`;
    }
    const readings = readingsSentence(difference);
    if (kind !== "naming") return readings;
    const reason = this.acceptance.of(difference)?.reason;
    return `${readings} Accepted in the configuration${reason ? `: ${reason}` : "."}`;
  }

  private groupOf(difference: Difference, kind: FindingKind): string {
    const { runaway } = difference;
    // What a runaway harms is chance. What it is and where the editors part is not.
    const cause = runaway && (differs(difference) ? difference.pairing.selectors : innermostPair(difference));
    const { vscode, sublime } = cause ?? pairOf(difference);
    const key = [kind, vscode, sublime, runaway ? `${runaway.side} ${shorten(runaway.frame?.name ?? "")}` : ""].join(
      "\n",
    );
    return remember(this.groups, key, () => groupId([this.options.language ?? "", key]));
  }

  /** A line that is too long counts as empty. */
  private lineAt(index: number): ReadLine {
    const { lines, vscode, sublime } = this.readings;
    const text = lines[index] ?? "";
    return {
      text: text.length > MAX_LINE_LENGTH ? "" : text,
      vscode: vscode.tokens[index] ?? [],
      sublime: sublime.tokens[index] ?? [],
    };
  }
}

/** Both editors may name a runaway's cause alike, as when only one of them ends a comment at its closing sign. */
function pairOf(difference: Difference): SelectorPair {
  if (differs(difference.pairing)) return difference.pairing.selectors;
  return difference.runaway?.symptom.pairing.selectors ?? innermostPair(difference);
}

const innermostPair = memoizeOnPairs((stacks) =>
  selectorsFor(stacks, { vscode: stacks.vscode.name, sublime: stacks.sublime.name }),
);

function covers({ start, end }: Range, position: Position): boolean {
  return comparePositions(start, position) <= 0 && comparePositions(position, end) < 0;
}
