import { standingOf, STANDINGS, type Standing } from "../audit/rank";
import type { Reduction } from "../audit/reduce";
import type { AuditGroup, AuditResult, LanguageAudit } from "../audit/results";
import { remember } from "../core/cache";
import { isFailure, SIDES, type Finding, type Side } from "../core/finding";
import { splitLines, type Lines } from "../core/lines";
import { formatPosition, oneBased } from "../core/position";
import type { RuleLocation } from "../core/reading";
import type { ComparedDocument, UncomparedFile } from "../core/results";
import { terminalSafe } from "./escape";
import { locationJson } from "./json";
import { fenced, inlineCode, markdownText } from "./markdown";
import { definitionSentences } from "./provenance";
import { colorsOf, excerptLines, headline, type Colors, type TextOptions } from "./text-style";
import { describeReference, describeRule, EDITOR_NAMES, formatPlace, innermost, plural } from "./wording";

const MARGIN = " ".repeat(7);

/** More would scroll the most serious out of a terminal. */
const SHOWN_GROUPS = 20;

/** Enough to show that a runaway goes on, however far it does. */
const QUOTED_LINES = 4;

const STANDING_WORDS: Readonly<Record<Standing, string>> = {
  likely: "likely to be real",
  doubtful: "doubtful",
  invalid: "on invalid or incomplete code",
};

export interface ListOptions extends TextOptions {
  /** List every group, however many there are. */
  readonly all?: boolean;
}

export function auditJson({ languages, leftOut, notes }: AuditResult) {
  return {
    version: 1 as const,
    languages: languages.map(({ groups, ...rest }) => ({
      language: rest.vscode.language,
      ...rest,
      groups: groups.map(groupJson),
    })),
    leftOut,
    notes,
  };
}

function groupJson(group: AuditGroup) {
  const { id, count, sample, finding, origin, invalidCode, parser } = group;
  const { kind, severity, suspect, message, start, end, vscode, sublime, rules } = finding;
  return {
    ...{ id, kind, severity, suspect, message, count, sample, start: oneBased(start), end: oneBased(end) },
    ...{ group: finding.group, invalidCode, doubtful: standingOf(group) === "doubtful", parser, vscode, sublime },
    rules: {
      vscode: rules?.vscode && locationJson(rules.vscode),
      sublime: rules?.sublime && locationJson(rules.sublime),
    },
    origin: { path: origin.path, ...oneBased(origin) },
  };
}

export function auditText(result: AuditResult, options: ListOptions = {}): string {
  const colors = colorsOf(options);
  const blocks = result.languages.flatMap(({ vscode, groups }) => {
    const shown = options.all ? groups : groups.slice(0, SHOWN_GROUPS);
    return [
      ...shown.map((group, index) => groupLines(`${vscode.language} #${index + 1}`, group, colors).join("\n")),
      ...(shown.length < groups.length
        ? [colors.dim(`And ${groups.length - shown.length} more, which --all lists.`)]
        : []),
    ];
  });
  const notes = result.notes.map((note) => `${colors.cyan("note:")} ${terminalSafe(note)}`);
  const summary = auditSummary(result).map((line) => colors.bold(terminalSafe(line)));
  return `${[...blocks, [...notes, ...summary].join("\n")].join("\n\n")}\n`;
}

function groupLines(place: string, group: AuditGroup, colors: Colors): string[] {
  const { finding, sample, count, origin } = group;
  const { severity, kind, message, start } = finding;
  const excerpt = splitLines(sample.replace(/\n$/, "")).flatMap((text, line) => {
    const range =
      line === start.line ? (finding.runaway?.cause ?? finding) : { start: { line, column: 0 }, end: start };
    return excerptLines(colors, text, range, severity).slice(0, line === start.line ? 2 : 1);
  });
  const seen = `${plural(count, "time")}, as at ${formatPlace(origin.path, origin)}`;
  return [
    headline(colors, { place, severity, code: kind, message }),
    ...excerpt,
    ...readings(finding, describeRule).map((line) => MARGIN + terminalSafe(line)),
    ...[seen, ...caveats(group), group.parser?.complaint ?? []]
      .flat()
      .map((line) => MARGIN + colors.dim(terminalSafe(line))),
  ];
}

function caveats({ invalidCode, mayBeBroken, mayBeTaste, parser }: AuditGroup): string[] {
  if (invalidCode) return ["The tests present this code as invalid or incomplete."];
  const verdict = parser?.accepts
    ? "The parser accepts this code."
    : "The parser rejects this code, which may be only a fragment.";
  return [
    ...(parser ? [verdict] : mayBeBroken ? ["The code looks broken."] : []),
    ...(mayBeTaste ? ["Both readings may be right."] : []),
  ];
}

/** Ready to paste into an issue: it names no folder of this machine. */
export function auditMarkdown(result: AuditResult): string {
  const sections = result.languages.flatMap((audit) => [
    `## ${markdownText(audit.vscode.language)}`,
    markdownText(`${languageSummary(audit)} ${portableSides(audit)}`),
    ...audit.groups.flatMap((group, index) => [
      `### ${index + 1}. ${group.finding.severity} (${group.finding.kind}), ${plural(group.count, "time")}`,
      ...findingMarkdown(group.finding, group.sample, audit.vscode.language),
      ...caveats(group),
    ]),
  ]);
  const leftOut = leftOutLines(result.leftOut.map((file) => ({ ...file, path: fileName(file.path) }))).map(
    markdownText,
  );
  return `${[...(sections.length > 0 ? sections : ["Nothing was audited."]), ...leftOut].join("\n\n")}\n`;
}

/** For an issue tracker. Without a reduction, it quotes the finding's first lines. It names no folder of this machine. */
export function bugReport(
  document: Pick<ComparedDocument, "vscode" | "sublime"> & { readonly lines: Lines; readonly editor: string },
  finding: Finding,
  reduction: Reduction | undefined,
): string {
  const { vscode, sublime, lines, editor } = document;
  const { line } = finding.start;
  const quoted = lines.slice(line, Math.min(finding.end.line + 1, line + QUOTED_LINES)).join("\n");
  const caveat = `From line ${line + 1} of a longer file. These lines alone do not reproduce it.`;
  const paragraphs = [
    "VS Code and Sublime read this differently:",
    ...(reduction ? [] : [caveat]),
    ...findingMarkdown(reduction?.finding ?? finding, reduction?.sample ?? quoted, vscode.language),
    markdownText(`Seen with Scopediff in ${editor}. ${portableSides({ vscode, sublime })}`),
  ];
  return `${paragraphs.join("\n\n")}\n`;
}

function findingMarkdown(finding: Finding, sample: string, language: string): string[] {
  const rule = (location: RuleLocation) => describeRule({ ...location, source: fileName(location.source) });
  return [
    fenced(sample, language),
    `At ${inlineCode(formatPosition(finding.start))}: ${markdownText(finding.message)}`,
    fenced(readings(finding, rule).join("\n"), "text"),
  ];
}

export function auditSummary({ languages, leftOut }: AuditResult): string[] {
  return [
    ...languages.map((audit) => `${audit.vscode.language}: ${languageSummary(audit)}`),
    ...(languages.length === 0 ? ["Nothing was audited."] : definitionSentences(languages)),
    ...leftOutLines(leftOut),
  ];
}

/** One cause, such as a broken grammar, can stop every file. It is said once. */
export function leftOutLines(files: readonly UncomparedFile[]): string[] {
  const byReason = new Map<string, string[]>();
  for (const { path, reason } of files) remember(byReason, reason, () => []).push(path);
  return [...byReason].map(([reason, [first = "", ...others]]) => {
    const which = others.length > 0 ? `${first} and ${others.length} more were` : `${first} was`;
    return `${which} left out: ${reason}`;
  });
}

function languageSummary({ groups, lines, files, unchecked }: LanguageAudit): string {
  const warnings = groups.filter(({ finding }) => isFailure(finding)).length;
  const found =
    groups.length === 0
      ? "No disagreements"
      : `${plural(groups.length, "disagreement")}, ${plural(warnings, "warning")} among them,`;
  const parts = STANDINGS.flatMap((standing) => {
    const { length } = groups.filter((group) => standingOf(group) === standing);
    return length > 0 ? `${length} ${STANDING_WORDS[standing]}` : [];
  });
  const order = parts.length > 0 ? `: ${parts.join(", ")}` : "";
  const gap = unchecked > 0 ? ` ${plural(unchecked, "line")} could not be judged.` : "";
  return `${found} in ${plural(lines, "line")} of ${plural(files, "file")}${order}.${gap}`;
}

/** A folder of this machine means nothing to the reader of an issue. */
function portableSides({ vscode, sublime }: Pick<LanguageAudit, "vscode" | "sublime">): string {
  const sides = {
    vscode: { ...vscode, source: fileName(vscode.source) },
    sublime: { ...sublime, source: sublime.syntax },
  };
  return [...definitionSentences([sides]), `Sublime's reading is by ${describeReference(sublime)}.`].join(" ");
}

function readings(finding: Finding, describe: (rule: RuleLocation) => string): string[] {
  const lines = (side: Side) => {
    const label = `${EDITOR_NAMES[side]}: `;
    const rule = finding.rules?.[side];
    const role = finding.suspect === side ? "rule to change:" : "rule";
    return [
      label + innermost(finding[side]).join(" "),
      ...(rule ? [`${" ".repeat(label.length)}${role} ${describe(rule)}`] : []),
    ];
  };
  return SIDES.flatMap(lines);
}

function fileName(path: string): string {
  return path.slice(path.search(/[^\\/]*$/));
}
