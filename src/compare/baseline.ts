import { remember } from "../core/cache";
import { InputError, messageOf } from "../core/errors";
import { FINDING_KINDS, SIDES, type Finding, type FindingKind, type SelectorPair, type Side } from "../core/finding";
import type { Lines } from "../core/lines";
import { isDictionary } from "../core/plist";
import type { Range } from "../core/position";
import { matchesSelector, parseSelector } from "../core/selector";

const BASELINE_VERSION = 1;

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

type Fingerprinted = Pick<Finding, "kind" | "pair" | "group" | "start" | "end" | Side>;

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
 * @returns The findings that `known` does not cover, and the known ones that were not among them.
 */
export function applyBaseline<T extends Fingerprinted>(
  findings: readonly T[],
  lines: Lines,
  known: readonly BaselineEntry[] = [],
): { readonly findings: T[]; readonly unused: BaselineEntry[] } {
  const exact = new Map(
    merged(known.filter(({ group }) => group !== undefined)).map((entry) => [keyOf(entry), { ...entry }]),
  );
  const byLine = new LineCover(
    known.filter(({ group }) => group === undefined),
    lines,
  );
  const fresh = findings.filter((finding) => {
    const entry = exact.get(fingerprint(finding, lines));
    if (!entry?.count) return !byLine.covers(finding);
    entry.count--;
    return false;
  });
  return { findings: fresh, unused: [...exact.values(), ...byLine.entries()].filter(({ count }) => count > 0) };
}

/** Entries of the first release. All that is still known of such a fault is its line, so that is what they cover. */
class LineCover {
  /** By the text of the line. Counts go down as entries are used. */
  private readonly left = new Map<string, (Omit<BaselineEntry, "count"> & { count: number })[]>();
  private readonly covered = new Set<number>();
  /** The last line of a known runaway. What that took in may now be several findings. */
  private runsThrough = -Infinity;

  constructor(
    entries: readonly BaselineEntry[],
    private readonly lines: Lines,
  ) {
    for (const entry of entries) remember(this.left, entry.text, () => []).push({ ...entry });
  }

  entries(): BaselineEntry[] {
    return [...this.left.values()].flat();
  }

  /** Call it in document order. */
  covers(finding: Fingerprinted): boolean {
    if (this.left.size === 0) return false;
    const { start, end } = finding;
    const isNamed = this.takeNaming(finding);
    if (finding.kind === "naming")
      return isNamed || this.entriesOn(start.line).length > 0 || start.line <= this.runsThrough;
    let isCovered = isNamed || this.covered.has(start.line);
    let isInRunaway = start.line <= this.runsThrough + 1;
    for (const line of baselineLines(finding).filter((each) => !this.covered.has(each))) {
      // Only a runaway reaches down from an earlier line.
      const taken = this.entriesOn(line).filter(
        ({ kind, count }) => count > 0 && (kind === "runaway" || (kind !== "naming" && line >= start.line)),
      );
      for (const entry of taken) entry.count--;
      if (taken.length > 0) this.covered.add(line);
      isCovered ||= taken.length > 0;
      isInRunaway ||= taken.some(({ kind }) => kind === "runaway");
    }
    if (isInRunaway) this.runsThrough = end.line;
    return isCovered || isInRunaway;
  }

  /** Nearly every line has a difference of naming, so such an entry covers only the scopes that it names. */
  private takeNaming(finding: Fingerprinted): boolean {
    const entry = this.entriesOn(finding.start.line).find(
      (each) =>
        each.kind === "naming" &&
        each.count > 0 &&
        SIDES.every((side) => matchesSelector(parseSelector(each[side]), finding[side])),
    );
    if (entry) entry.count--;
    return entry !== undefined;
  }

  private entriesOn(line: number) {
    return this.left.get(lineFingerprint(this.lines[line] ?? "")) ?? [];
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
