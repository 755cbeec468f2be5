import { DEFAULT_SEVERITIES, type Finding, type FindingKind } from "../core/finding";
import { MAX_LINE_LENGTH } from "../core/limits";
import { replaceItems, type LineChange, type Lines } from "../core/lines";
import { comparePositions, type Position, type Range } from "../core/position";
import type { Reading, ReadingNote } from "../core/reading";
import { alignLine, memoizeOnPairs, pairFinder, type ReadLine, type Stacks } from "./align";
import { collectFindings, namingFindingsIn, withNamingFindings } from "./collect";
import { summarize, type Difference, type LineSummary, type SummarizedDocument } from "./difference";
import { groupId } from "./groups";
import { messageFor } from "./messages";
import type { AcceptedPair, CompareOptions } from "./options";
import { suggestPair } from "./suggest-pair";

/** A document, and how each editor reads it. */
export interface Readings {
  readonly lines: Lines;
  readonly vscode: Reading;
  readonly sublime: Reading;
}

/** The differences between two readings of one document. It follows edits. */
export class Comparison {
  private readonly summaries: LineSummary[];
  private readonly document: SummarizedDocument;
  private readonly findPair: (stacks: Stacks) => AcceptedPair | undefined;
  private readonly isVisible: ((stacks: Stacks) => boolean) | undefined;
  private cachedFindings: Difference[] | undefined = undefined;

  constructor(
    private readings: Readings,
    private readonly options: CompareOptions = {},
  ) {
    const { accepted = [], language, visible } = options;
    this.findPair = pairFinder(accepted.filter((pair) => (pair.language ?? language) === language));
    this.isVisible = visible && memoizeOnPairs(({ vscode, sublime }) => visible(vscode, sublime));
    this.summaries = readings.lines.map((_, line) => summarize(this.lineAt(line)));
    this.document = { summaries: this.summaries, lineAt: (line) => this.lineAt(line) };
  }

  /** @param change Covers every line whose text or tokens have changed on either side. */
  edit(readings: Readings, { start, removed, added }: LineChange): void {
    this.readings = readings;
    const summaries = Array.from({ length: added }, (_, index) => summarize(this.lineAt(start + index)));
    replaceItems(this.summaries, start, removed, summaries);
    this.cachedFindings = undefined;
  }

  /** In document order. No two overlap. */
  findings(): Finding[] {
    const { naming, severities } = this.options;
    const withNaming = naming === true || this.isVisible !== undefined;
    const isListed = (kind: FindingKind) => severities?.[kind] !== "off" && (withNaming || kind !== "naming");
    return (isListed("naming") ? withNamingFindings(this.document, this.differences()) : this.differences())
      .filter((finding) => isListed(this.kindOf(finding)) && this.shows(finding))
      .map((finding) => this.describe(finding));
  }

  /** The divergence that covers a position, whether or not the options list its kind. */
  findingAt(position: Position): Finding | undefined {
    const covers = ({ start, end }: Range) =>
      comparePositions(start, position) <= 0 && comparePositions(position, end) < 0;
    const finding = this.differences().find(covers) ?? namingFindingsIn(this.document, position.line).find(covers);
    return finding && this.describe(finding);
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

  private differences(): Difference[] {
    return (this.cachedFindings ??= collectFindings(this.document));
  }

  private shows(finding: Difference): boolean {
    const { isVisible } = this;
    if (!isVisible || isVisible(finding)) return true;
    if (finding.kind === "naming") return false;
    const { start, end } = finding;
    for (let line = start.line; line <= end.line; line++) {
      const from = line === start.line ? start.column : 0;
      const to = line === end.line ? end.column : Infinity;
      if (alignLine(this.lineAt(line)).some((part) => part.start >= from && part.end <= to && isVisible(part)))
        return true;
    }
    return false;
  }

  private findAccepted(finding: Difference): AcceptedPair | undefined {
    return this.findPair(finding) ?? (finding.runaway && this.findPair(finding.runaway.symptom));
  }

  private kindOf(finding: Difference): FindingKind {
    return finding.kind === "naming" || this.findAccepted(finding) ? "naming" : finding.kind;
  }

  private describe(finding: Difference): Finding {
    const kind = this.kindOf(finding);
    const severity = this.options.severities?.[kind] ?? DEFAULT_SEVERITIES[kind];
    const pair = suggestPair(finding);
    const divergence: Finding = {
      kind,
      severity: severity === "off" ? "hint" : severity,
      message: messageFor(finding, kind === finding.kind ? undefined : this.findAccepted(finding)),
      start: finding.start,
      end: finding.end,
      vscode: finding.vscode.names,
      sublime: finding.sublime.names,
      pair,
      suspect: "unknown",
      group: groupId([this.options.language ?? "", kind, pair.vscode, pair.sublime]),
    };
    if (kind !== "runaway" || !finding.runaway) return divergence;
    const { side, opened, cause } = finding.runaway;
    return { ...divergence, runaway: { side, opened, cause } };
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
