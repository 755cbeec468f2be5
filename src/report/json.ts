// The JSON that users see: 1-based, in UTF-16 columns, with exclusive ends. Fields may be added, and never changed.
import { disagreementsIn, habitsIn, type Disagreement } from "../compare/groups";
import type { Finding } from "../core/finding";
import { oneBased, type Range } from "../core/position";
import type { Explanation, ReadingNote, RuleLocation, TokenStyle } from "../core/reading";
import type { FileComparison, ScopesResult, SideScopes, SublimeProvenance, VsCodeProvenance } from "../core/results";
import { lineOf } from "./groups";
import { comparedOnly, summarize } from "./summary";

const VERSION = 1 as const;

export type CompareJson = ReturnType<typeof compareJson>;

export function compareJson(files: readonly FileComparison[]) {
  const compared = comparedOnly(files);
  return {
    version: VERSION,
    groups: disagreementsIn(compared).map(groupJson),
    habits: habitsIn(compared).map(groupJson),
    files: files.map(fileJson),
    summary: summarize(files),
  };
}

function groupJson({ id, language, kind, severity, suspect, example, count }: Disagreement) {
  const { file, finding } = example;
  return {
    id,
    language,
    kind,
    severity,
    suspect,
    message: finding.message,
    count,
    example: { path: file.path, ...rangeJson(finding), text: lineOf(example) },
  };
}

export function scopesJson({ path, vscode, sublime, divergence }: ScopesResult) {
  return {
    version: VERSION,
    path,
    ...(vscode && { vscode: { ...grammarJson(vscode), ...sideJson(vscode) } }),
    ...(sublime && { sublime: { ...provenanceJson(sublime), ...sideJson(sublime) } }),
    ...(divergence && { divergence: divergenceJson(divergence) }),
  };
}

function fileJson(file: FileComparison) {
  if (file.status !== "compared") {
    const { path, status, reason, code } = file;
    return { path, status, reason, ...(code !== undefined && { code }), divergences: [] };
  }
  return {
    path: file.path,
    status: file.status,
    lines: file.lines,
    vscode: grammarJson(file.vscode),
    sublime: provenanceJson(file.sublime),
    divergences: file.findings.map(findingJson),
    notes: file.notes.map(noteJson),
    ...(file.baselined !== undefined && { baselined: file.baselined }),
  };
}

function grammarJson({ language, grammar, source, origin }: VsCodeProvenance) {
  return { language, grammar, source, origin };
}

function provenanceJson({ reference, syntax, build, source, origin }: SublimeProvenance) {
  return { reference, syntax, build, ...(source !== undefined && { source, origin }) };
}

function divergenceJson(divergence: Finding) {
  const { kind, severity, message, suspect, group, vscode, sublime, pair, runaway } = divergence;
  return {
    kind,
    severity,
    message,
    suspect,
    group,
    ...rangeJson(divergence),
    vscode,
    sublime,
    pair,
    ...(runaway && {
      runaway: { side: runaway.side, opened: oneBased(runaway.opened), cause: rangeJson(runaway.cause) },
    }),
  };
}

function findingJson(finding: Finding) {
  const { explanations: rules, styles } = finding;
  return {
    ...divergenceJson(finding),
    ...(rules && {
      rules: {
        ...(rules.vscode && { vscode: explanationJson(rules.vscode) }),
        ...(rules.sublime && { sublime: explanationJson(rules.sublime) }),
      },
    }),
    ...(styles && { styles: { vscode: styleJson(styles.vscode), sublime: styleJson(styles.sublime) } }),
  };
}

function sideJson({ tokens, notes, explanation }: SideScopes) {
  return {
    tokens: tokens.map(({ line, start, end, scopes, style }) => ({
      line: line + 1,
      column: start + 1,
      endColumn: end + 1,
      scopes,
      ...(style && { style: styleJson(style) }),
    })),
    notes: notes.map(noteJson),
    ...(explanation && { explanation: explanationJson(explanation) }),
  };
}

function rangeJson({ start, end }: Range) {
  return { start: oneBased(start), end: oneBased(end) };
}

function noteJson({ code, message, at }: ReadingNote) {
  return { code, message, ...(at && oneBased(at)) };
}

function explanationJson({ rule, contexts }: Explanation) {
  return {
    ...(rule && { rule: { ...locationJson(rule), pattern: rule.pattern } }),
    contexts: contexts.map(locationJson),
  };
}

export function locationJson({ name, source, position }: RuleLocation) {
  return { name, source, ...(position && oneBased(position)) };
}

function styleJson({ foreground, fontStyle, rule }: TokenStyle) {
  return { foreground, fontStyle, ...(rule && { rule: { selector: rule.selector, source: rule.source } }) };
}
