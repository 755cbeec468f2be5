import { MAX_LINE_LENGTH } from "../base/limits";
import { replaceItems, type LineChange, type Lines } from "../scopes/lines";
import { comparePositions, type Position } from "../scopes/position";
import type { Reading, ReadingNote } from "../scopes/reading";
import { alignLine, type ReadLine } from "./align";
import { DEFAULT_SEVERITIES, type Divergence } from "./divergence";
import { BLANK, summarize, type LineSummary, type Span } from "./line-summary";
import type { CompareOptions } from "./options";
import { pairFinder, suggestPair } from "./selector-pair";
import { senseOf } from "./sense";

/** A document, and how each editor reads it. */
export interface Readings {
  readonly lines: Lines;
  readonly vscode: Reading;
  readonly sublime: Reading;
}

/** The differences between two readings of one document. It follows edits. */
export class Comparison {
  private readonly summaries: LineSummary[];

  constructor(
    private readings: Readings,
    private readonly options: CompareOptions = {},
  ) {
    this.summaries = readings.lines.map((_, line) => this.summarize(line));
  }

  /** @param change Covers every line whose text or tokens have changed on either side. */
  edit(readings: Readings, { start, removed, added }: LineChange): void {
    this.readings = readings;
    const summaries = Array.from({ length: added }, (_, index) => this.summarize(start + index));
    replaceItems(this.summaries, start, removed, summaries);
  }

  /** In document order. */
  divergences(): Divergence[] {
    const { accepted = [], language, severities } = this.options;
    const findAccepted = pairFinder(accepted.filter((pair) => (pair.language ?? language) === language));
    return this.summaries
      .flatMap(({ spans }, line) =>
        spans.filter((span) => !findAccepted(span)).map((span) => this.describe(span, line)),
      )
      .filter(({ kind }) => severities?.[kind] !== "off");
  }

  /** The divergence of any kind that covers a position. */
  divergenceAt(position: Position): Divergence | undefined {
    const listed = this.divergences().find(
      ({ start, end }) => comparePositions(start, position) <= 0 && comparePositions(position, end) < 0,
    );
    const segment = alignLine(this.lineAt(position.line)).find(({ end }) => position.column < end);
    return listed ?? (segment && this.describe({ ...segment, kind: "naming" }, position.line));
  }

  /** The lines that are too long for an editor to tokenize, and so were left out. */
  skippedLines(): number[] {
    return this.readings.lines.flatMap((text, line) => (text.length > MAX_LINE_LENGTH ? [line] : []));
  }

  /** What makes the result less than the whole truth. The readings have notes of their own. */
  notes(): ReadingNote[] {
    const skipped = this.skippedLines();
    const [line] = skipped;
    if (line === undefined) return [];
    const message = `Lines left out because they are too long to tokenize: ${skipped.length}.`;
    return [{ code: "long-lines", message, at: { line, column: 0 } }];
  }

  private describe(span: Span, line: number): Divergence {
    const severity = this.options.severities?.[span.kind] ?? DEFAULT_SEVERITIES[span.kind];
    const aspect = span.kind === "lexical" ? "realm" : "role";
    return {
      kind: span.kind,
      severity: severity === "off" ? "hint" : severity,
      message: `VS Code sees ${senseOf(span.vscode)[aspect]}; Sublime sees ${senseOf(span.sublime)[aspect]}.`,
      start: { line, column: span.start },
      end: { line, column: span.end },
      vscode: span.vscode.names,
      sublime: span.sublime.names,
      pair: suggestPair(span),
    };
  }

  private summarize(index: number): LineSummary {
    const line = this.lineAt(index);
    return line.text.length > MAX_LINE_LENGTH ? BLANK : summarize(line);
  }

  private lineAt(index: number): ReadLine {
    const { lines, vscode, sublime } = this.readings;
    return { text: lines[index] ?? "", vscode: vscode.tokens[index] ?? [], sublime: sublime.tokens[index] ?? [] };
  }
}
