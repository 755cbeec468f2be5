// How every report words a group.
import type { Disagreement, Occurrence } from "../compare/groups";
import { formatPlace, plural } from "./wording";

const MAX_EXCERPT_LENGTH = 160;
const MAX_QUOTE_LENGTH = 30;

/** As in "12 times in 3 files". */
export function howOften({ count, occurrences }: Disagreement): string {
  const files = new Set(occurrences.map(({ file }) => file)).size;
  return `${plural(count, "time")} in ${files === 1 ? "this file" : plural(files, "file")}`;
}

export function placeOf({ file, finding }: Occurrence): string {
  return formatPlace(file.path, finding.start);
}

/** The text round a finding's start. A minified file is one long line. */
export function lineOf({ file, finding: { start } }: Occurrence): string {
  const from = Math.max(0, start.column - MAX_EXCERPT_LENGTH / 2);
  return (file.excerpts[start.line] ?? "").slice(from, from + MAX_EXCERPT_LENGTH).trim();
}

/** A habit in one line: its example's text, both readings, and how often. */
export function habitSentence(habit: Disagreement): string {
  const { file, finding } = habit.example;
  const text = (file.excerpts[finding.start.line] ?? "").slice(finding.start.column, finding.end.column);
  const quote = text.length > MAX_QUOTE_LENGTH ? `${text.slice(0, MAX_QUOTE_LENGTH)}…` : text;
  return `\`${quote}\`: ${finding.message} ${howOften(habit)}.`;
}
