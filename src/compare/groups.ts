// One disagreement, one entry: what makes findings the same, and how the repeats of a run are gathered.
import { remember } from "../core/cache";
import { SEVERITIES, SIDES, type Finding, type FindingKind, type Severity, type Suspect } from "../core/finding";
import type { ComparedFile } from "../core/results";

type GroupedFile = Pick<ComparedFile, "vscode" | "findings" | "habits" | "excerpts">;

export interface Occurrence<File = ComparedFile> {
  readonly file: File;
  readonly finding: Finding;
}

/** One distinct disagreement, wherever it occurs in a run. */
export interface Disagreement<File = ComparedFile> {
  readonly id: string;
  readonly language: string;
  readonly kind: FindingKind;
  readonly severity: Severity;
  /** `unknown` if its occurrences name different editors. */
  readonly suspect: Suspect;
  /** The clearest occurrence. */
  readonly example: Occurrence<File>;
  readonly count: number;
  /** In the order of the files, and then of the text. Of a habit, only the first in each file. */
  readonly occurrences: readonly Occurrence<File>[];
}

/** A short name that is the same in every file and run. It is a 48-bit FNV-1a hash, taken in two halves. */
export function groupId(parts: readonly string[]): string {
  const text = parts.join("\n");
  let [low, high] = [0x811c9dc5, 0x01000193];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(text.length - 1 - index), 0x01000193);
  }
  return [low, high].map((half) => (half >>> 8).toString(16).padStart(6, "0")).join("");
}

/** The most severe first, and among equals the most frequent. */
export function disagreementsIn<File extends GroupedFile>(files: readonly File[]): Disagreement<File>[] {
  return grouped(files.flatMap((file) => file.findings.map((finding) => ({ file, finding, count: 1 }))));
}

/** How the two grammars usually differ in these files. The most frequent first. */
export function habitsIn<File extends GroupedFile>(files: readonly File[]): Disagreement<File>[] {
  return grouped(
    files.flatMap((file) => (file.habits ?? []).map(({ example, count }) => ({ file, finding: example, count }))),
  );
}

type Counted<File> = Occurrence<File> & { readonly count: number };

function grouped<File extends GroupedFile>(occurrences: readonly Counted<File>[]): Disagreement<File>[] {
  const groups = new Map<string, Counted<File>[]>();
  for (const each of occurrences) remember(groups, each.finding.group, () => []).push(each);
  return [...groups.values()].map(disagreementOf).sort((a, b) => rankOf(a) - rankOf(b) || b.count - a.count);
}

function disagreementOf<File extends GroupedFile>(occurrences: readonly Counted<File>[]): Disagreement<File> {
  const [named, second] = SIDES.filter((side) => occurrences.some(({ finding }) => finding.suspect === side));
  const suspect = named && !second ? named : "unknown";
  const isClearer = (one: Occurrence<File>, other: Occurrence<File>) =>
    (rankOf(one.finding) - rankOf(other.finding) ||
      Number(other.finding.suspect === suspect) - Number(one.finding.suspect === suspect) ||
      lengthOf(one) - lengthOf(other)) < 0;
  const example = occurrences.reduce((best, each) => (isClearer(each, best) ? each : best));
  const { group: id, kind, severity } = example.finding;
  const count = occurrences.reduce((sum, each) => sum + each.count, 0);
  return { id, language: example.file.vscode.language, kind, severity, suspect, example, count, occurrences };
}

function rankOf({ severity }: Pick<Finding, "severity">): number {
  return SEVERITIES.indexOf(severity);
}

/** A short line has the least in it to distract from the disagreement. */
function lengthOf({ file, finding }: Occurrence<GroupedFile>): number {
  return file.excerpts[finding.start.line]?.trim().length ?? Infinity;
}
