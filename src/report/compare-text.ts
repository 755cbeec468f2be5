import { disagreementsIn, habitsIn, type Disagreement } from "../compare/groups";
import { remember } from "../core/cache";
import { SIDES, type Finding, type Side } from "../core/finding";
import { formatPosition } from "../core/position";
import { decidingRule } from "../core/reading";
import type { FileComparison } from "../core/results";
import { terminalSafe } from "./escape";
import { habitSentence, howOften, placeOf } from "./groups";
import { definitionSentences } from "./provenance";
import { comparedOnly, summarySentences } from "./summary";
import { colorsOf, notesSaidOnce, excerptLines, headline, noteLine, type Colors, type TextOptions } from "./text-style";
import { describeRule, describeStyle, EDITOR_NAMES, innermost, plural } from "./wording";

const SHOWN_REPEATS = 6;
const SHOWN_HABITS = 5;
const SHOWN_SKIPPED = 5;

const MARGIN = " ".repeat(7);

export function compareText(files: readonly FileComparison[], options: TextOptions = {}): string {
  const colors = colorsOf(options);
  const compared = comparedOnly(files);
  const blocks = [
    ...notesSaidOnce(compared).map(({ path, note }) => noteLine(colors, path, note)),
    ...disagreementsIn(compared).map((group) => groupLines(group, colors).join("\n")),
    ...habitBlock(habitsIn(compared), colors),
    ...errorBlocks(files, colors),
  ];
  const definitions = definitionSentences(compared).map(terminalSafe);
  const summary = colors.bold(summarySentences(files).map(terminalSafe).join(" "));
  return `${[...blocks, [summary, ...skippedLines(files, colors), ...definitions].join("\n")].join("\n\n")}\n`;
}

function groupLines(group: Disagreement, colors: Colors): string[] {
  const { file, finding } = group.example;
  const { severity, kind, message } = finding;
  const line = file.excerpts[finding.start.line] ?? "";
  return [
    headline(colors, { place: placeOf(group.example), severity, code: kind, message }),
    ...excerptLines(colors, line, finding.runaway?.cause ?? finding, severity),
    ...SIDES.flatMap((side) => readingLines(finding, side, colors)),
    ...repeatLines(group, colors),
  ];
}

function readingLines(finding: Finding, side: Side, colors: Colors): string[] {
  const explanation = finding.explanations?.[side];
  const rule = decidingRule(explanation);
  const contexts = side === "sublime" ? (explanation?.contexts.map(({ name }) => name) ?? []) : [];
  const style = finding.styles?.[side];
  const details = [
    rule && `${explanation?.rule ? "rule" : "inside"} ${describeRule(rule)}`,
    contexts.length > 1 ? `contexts ${innermost(contexts).join(" > ")}` : undefined,
    style && `painted ${describeStyle(style)}`,
  ].filter((detail) => detail !== undefined);
  const label = `${EDITOR_NAMES[side]}: `;
  return [
    MARGIN + colors.bold(label) + terminalSafe(innermost(finding[side]).join(" ")),
    ...details.map((detail) => MARGIN + " ".repeat(label.length) + colors.dim(terminalSafe(detail))),
  ];
}

/** A place in another file than the one before it has its path. */
function repeatLines(group: Disagreement, colors: Colors): string[] {
  const { example, occurrences } = group;
  const repeats = occurrences.filter((each) => each !== example);
  if (repeats.length === 0) return [];
  const places = repeats
    .slice(0, SHOWN_REPEATS)
    .map((each, index) =>
      each.file === (repeats[index - 1] ?? example).file ? formatPosition(each.finding.start) : placeOf(each),
    );
  return [`${MARGIN}${colors.bold(howOften(group))}, also at ${terminalSafe(listed(places, repeats.length))}`];
}

function habitBlock(habits: readonly Disagreement[], colors: Colors): string[] {
  const lines = habits.slice(0, SHOWN_HABITS).map((habit) =>
    headline(colors, {
      place: placeOf(habit.example),
      severity: "hint",
      code: "habit",
      message: habitSentence(habit),
    }),
  );
  const more = habits.length - lines.length;
  if (more > 0) lines.push(colors.dim(`and ${plural(more, "rarer habit")}; --format json lists all`));
  return lines.length > 0 ? [lines.join("\n")] : [];
}

/** One cause, such as a broken syntax, can stop every file. It is said once. */
function errorBlocks(files: readonly FileComparison[], colors: Colors): string[] {
  const pathsByReason = new Map<string, string[]>();
  for (const file of files) if (file.status === "error") remember(pathsByReason, file.reason, () => []).push(file.path);
  return [...pathsByReason].map(([message, [place = "", ...others]]) => {
    const first = headline(colors, { place, severity: "error", message });
    if (others.length === 0) return first;
    const paths = terminalSafe(listed(others.slice(0, SHOWN_REPEATS), others.length));
    return `${first}\n${MARGIN}${colors.bold(plural(others.length + 1, "file"))}, also ${paths}`;
  });
}

/** A folder can hold thousands of images, so only the first few are named. */
function skippedLines(files: readonly FileComparison[], colors: Colors): string[] {
  const skipped = files.flatMap((file) => (file.status === "skipped" ? [file] : []));
  const firstSentence = (reason: string) => reason.split(/(?<=\.) |\n/)[0] ?? "";
  const lines = skipped.slice(0, SHOWN_SKIPPED).map(({ path, reason }) => `${path}: ${firstSentence(reason)}`);
  if (skipped.length > lines.length) lines.push(`and ${skipped.length - lines.length} more; --format json lists all`);
  return lines.map((line) => colors.dim(`  ${terminalSafe(line)}`));
}

function listed(shown: readonly string[], total: number): string {
  return shown.join(", ") + (total > shown.length ? ` and ${total - shown.length} more` : "");
}
