import { InputError, messageOf } from "../core/errors";
import { FINDING_KINDS, type Finding, type FindingKind, type SelectorPair } from "../core/finding";
import type { Lines } from "../core/lines";
import { isDictionary } from "../core/plist";

export const BASELINE_VERSION = 1;

/** Enough of a line to tell it from its neighbours, and little enough to read in a diff. */
const MAX_TEXT_LENGTH = 120;

/** A finding without its position, so that it is still known after its line has moved or been indented. */
export interface BaselineEntry extends SelectorPair {
  /** The line on which it starts, with its spacing evened out. */
  readonly text: string;
  readonly kind: FindingKind;
  readonly count: number;
}

/** Known findings by file. The caller chooses paths that are the same on every machine. */
export type Baseline = ReadonlyMap<string, readonly BaselineEntry[]>;

type Fingerprinted = Pick<Finding, "kind" | "pair" | "start">;

/** One file's findings, as a baseline keeps them. */
export function baselineEntries(findings: readonly Fingerprinted[], lines: Lines): BaselineEntry[] {
  return merged(findings.map((finding) => entryOf(finding, lines)));
}

/** Names a finding in a way that survives moved lines. Repeats on equal lines share it. */
export function fingerprint(finding: Fingerprinted, lines: Lines): string {
  return keyOf(entryOf(finding, lines));
}

/** The findings that `known` does not cover. Of more repeats than it counts, the last ones are new. */
export function newFindings<T extends Fingerprinted>(
  findings: readonly T[],
  lines: Lines,
  known: readonly BaselineEntry[] = [],
): T[] {
  const allowance = new Map(merged(known).map((entry) => [keyOf(entry), entry.count]));
  return findings.filter((finding) => {
    const key = fingerprint(finding, lines);
    const left = allowance.get(key) ?? 0;
    allowance.set(key, left - 1);
    return left <= 0;
  });
}

/** Sorted, with one finding on each line, so that a change to the findings is a small diff. */
export function formatBaseline(baseline: Baseline): string {
  const files = [...baseline]
    .filter(([, entries]) => entries.length > 0)
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, entries]) => {
      const rows = merged(entries).map(
        ({ text, kind, vscode, sublime, count }) => `      ${JSON.stringify({ text, kind, vscode, sublime, count })}`,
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

function entryOf({ kind, pair, start }: Fingerprinted, lines: Lines): BaselineEntry {
  const line = (lines[start.line] ?? "").trim().replace(/\s+/g, " ");
  return { text: line.slice(0, MAX_TEXT_LENGTH), kind, vscode: pair.vscode, sublime: pair.sublime, count: 1 };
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
    isCount(value.count)
  );
}
