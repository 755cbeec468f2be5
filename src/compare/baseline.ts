import { InputError, messageOf } from "../core/errors";
import { FINDING_KINDS, type Finding, type FindingKind, type SelectorPair } from "../core/finding";
import type { Lines } from "../core/lines";
import { isDictionary } from "../core/plist";
import type { Range } from "../core/position";

export const BASELINE_VERSION = 1;

/** Enough of a line to tell it from its neighbours, and little enough to read in a diff. */
const MAX_TEXT_LENGTH = 120;

/** How many lines from where the first release put it a finding may start now. */
const MAX_DRIFT = 5;

/** A finding without its position, so that it is still known after its line has moved or been indented. */
export interface BaselineEntry extends SelectorPair {
  /** The line on which it starts, with its spacing evened out. */
  readonly text: string;
  readonly kind: FindingKind;
  readonly count: number;
  /** Absent from the entries of the first release, whose kinds, pairs and positions were chosen by other rules. */
  readonly group?: string;
}

/** Known findings by file. The caller chooses paths that are the same on every machine. */
export type Baseline = ReadonlyMap<string, readonly BaselineEntry[]>;

type Fingerprinted = Pick<Finding, "kind" | "pair" | "group" | "start" | "end">;

/** One file's findings, as a baseline keeps them. */
export function baselineEntries(findings: readonly Fingerprinted[], lines: Lines): BaselineEntry[] {
  return merged(findings.map((finding) => entryOf(finding, lines)));
}

/** A line with its spacing evened out, so that it is still known after it has been indented. */
export function lineFingerprint(line: string): string {
  return line.trim().replace(/\s+/g, " ").slice(0, MAX_TEXT_LENGTH);
}

/** Names a finding in a way that survives moved lines. Repeats on equal lines share it. */
export function fingerprint(finding: Fingerprinted, lines: Lines): string {
  return keyOf(entryOf(finding, lines));
}

/** The lines of a document that a baseline looks at for one finding: from a little above it to a little into it. */
export function baselineLines({ start, end }: Range): number[] {
  const first = Math.max(0, start.line - MAX_DRIFT);
  return Array.from({ length: Math.min(end.line, start.line + MAX_DRIFT) - first + 1 }, (_, index) => first + index);
}

/**
 * Of more repeats than an entry counts, the last ones are new.
 *
 * @returns The findings that `known` does not cover, and how many of the known ones no longer occur.
 */
export function applyBaseline<T extends Fingerprinted>(
  findings: readonly T[],
  lines: Lines,
  known: readonly BaselineEntry[] = [],
): { readonly findings: T[]; readonly mended: number } {
  const exact = known.filter(({ group }) => group !== undefined);
  const allowance = new Map(merged(exact).map((entry) => [keyOf(entry), entry.count]));
  const byLine = new LineCover(
    known.filter(({ group }) => group === undefined),
    lines,
  );
  const fresh = findings.filter((finding) => {
    const key = fingerprint(finding, lines);
    const left = allowance.get(key) ?? 0;
    if (left > 0) allowance.set(key, left - 1);
    return left === 0 && !byLine.covers(finding);
  });
  return { findings: fresh, mended: [...allowance.values()].reduce((sum, left) => sum + left, byLine.unused) };
}

/** Entries of the first release. All that is still known of such a fault is its line, so that is what they cover. */
class LineCover {
  private readonly left: { readonly entry: BaselineEntry; count: number }[];
  private readonly covered = new Set<number>();
  /** The last line of a known runaway. What that took in may now be several findings. */
  private runsThrough = -Infinity;

  constructor(
    entries: readonly BaselineEntry[],
    private readonly lines: Lines,
  ) {
    this.left = entries.map((entry) => ({ entry, count: entry.count }));
  }

  get unused(): number {
    return this.left.reduce((sum, { count }) => sum + count, 0);
  }

  /** Call it in document order. */
  covers(finding: Fingerprinted): boolean {
    const { start, end } = finding;
    let isCovered = this.covered.has(start.line);
    let isInRunaway = start.line <= this.runsThrough + 1;
    for (const line of this.left.length > 0 ? baselineLines(finding) : []) {
      if (this.covered.has(line)) continue;
      // Only a runaway reaches down from an earlier line.
      const kinds = this.take(line, line < start.line ? ["runaway"] : FINDING_KINDS);
      isCovered ||= kinds.length > 0;
      isInRunaway ||= kinds.includes("runaway");
    }
    if (isInRunaway) this.runsThrough = end.line;
    return isCovered || isInRunaway;
  }

  /** Uses up the entries for a line, and gives their kinds. */
  private take(line: number, kinds: readonly FindingKind[]): FindingKind[] {
    const text = lineFingerprint(this.lines[line] ?? "");
    const taken = this.left.filter(
      ({ entry, count }) => count > 0 && entry.text === text && kinds.includes(entry.kind),
    );
    for (const each of taken) each.count--;
    if (taken.length > 0) this.covered.add(line);
    return taken.map(({ entry }) => entry.kind);
  }
}

/** Sorted, with one finding on each line, so that a change to the findings is a small diff. */
export function formatBaseline(baseline: Baseline): string {
  const files = [...baseline]
    .filter(([, entries]) => entries.length > 0)
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, entries]) => {
      const rows = merged(entries).map(
        ({ text, kind, vscode, sublime, count, group }) =>
          `      ${JSON.stringify({ text, kind, vscode, sublime, count, group })}`,
      );
      return `    ${JSON.stringify(path)}: [\n${rows.join(",\n")}\n    ]`;
    });
  const body = files.length > 0 ? `{\n${files.join(",\n")}\n  }` : "{}";
  return `{\n  "version": ${BASELINE_VERSION},\n  "files": ${body}\n}\n`;
}

/** @param name The file's name, for errors. */
export function parseBaseline(text: string, name: string): Baseline {
  const damaged = (cause: string) =>
    new InputError(
      "baseline-damaged",
      `${name} is not a usable baseline: ${cause}. Restore it, or delete it and run again with --update-baseline.`,
    );

  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw damaged(/^<{7} /m.test(text) ? "it holds a merge conflict" : `it is not JSON (${messageOf(error)})`);
  }
  if (!isDictionary(json) || !isCount(json.version)) throw damaged('it has no "version" number');
  if (json.version > BASELINE_VERSION) {
    throw new InputError(
      "baseline-too-new",
      `${name} has format version ${json.version}, and this Scopediff reads version ${BASELINE_VERSION}. Update Scopediff.`,
    );
  }
  if (!isDictionary(json.files)) throw damaged('it has no "files" object');

  const baseline = new Map<string, BaselineEntry[]>();
  for (const [path, entries] of Object.entries(json.files)) {
    if (!Array.isArray(entries)) throw damaged(`the findings of ${JSON.stringify(path)} are not a list`);
    if (!entries.every(isEntry)) {
      const ordinal = entries.findIndex((entry) => !isEntry(entry)) + 1;
      throw damaged(
        `finding ${ordinal} of ${JSON.stringify(path)} needs a valid text, kind, vscode, sublime and count`,
      );
    }
    baseline.set(path, entries);
  }
  return baseline;
}

function entryOf({ kind, pair, group, start }: Fingerprinted, lines: Lines): BaselineEntry {
  return {
    text: lineFingerprint(lines[start.line] ?? ""),
    kind,
    vscode: pair.vscode,
    sublime: pair.sublime,
    count: 1,
    group,
  };
}

function keyOf({ text, kind, vscode, sublime }: BaselineEntry): string {
  return [text, kind, vscode, sublime].join("\n");
}

/** Sorted, with equal entries added up. */
function merged(entries: readonly BaselineEntry[]): BaselineEntry[] {
  const byKey = new Map<string, BaselineEntry>();
  for (const entry of entries) {
    const key = keyOf(entry);
    byKey.set(key, { ...entry, count: entry.count + (byKey.get(key)?.count ?? 0) });
  }
  return [...byKey].sort(([a], [b]) => compareText(a, b)).map(([, entry]) => entry);
}

/** By code unit, since the order must not depend on the machine's locale. */
function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function isCount(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value > 0;
}

function isEntry(value: unknown): value is BaselineEntry {
  return (
    isDictionary(value) &&
    [value.text, value.vscode, value.sublime].every((field) => typeof field === "string") &&
    FINDING_KINDS.some((kind) => kind === value.kind) &&
    isCount(value.count) &&
    (value.group === undefined || typeof value.group === "string")
  );
}
