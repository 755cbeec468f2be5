import type { Unavailable } from "../../core/errors";
import { SIDES, type Side } from "../../core/finding";
import { formatPosition, type Range } from "../../core/position";
import { decidingRule, type RuleLocation } from "../../core/reading";
import type { Inspection, SideInspection } from "../../core/results";
import { describeRule, describeStyle, EDITOR_NAMES, formatPlace } from "../../report/wording";
import { alignStacks } from "../common/align-stacks";
import { briefly, inEditorWords, remediesFor, type Remedy } from "../common/next-steps";
import { baseName, shortened, syntaxName } from "../common/plain-text";
import { lineSuffix, OPEN_RULE, placeOf } from "../common/rule-place";
import { copyButton, MARKS, type Block, type Button, type Mark, type Row } from "./content";

/** Ordinary code stays far inside this. Past it, the outer scopes and contexts are only counted, and still copied. */
export const MAX_ROWS = 100;
const MAX_TOOLTIP_LENGTH = 500;

const DIFFERS: Mark = { icon: "circle-filled", tone: "info", label: "only in this editor" };
const SHARED: Mark = { icon: "circle-small", tone: "quiet", label: "in both editors" };

/** The verdict and the two rules behind it, then both stacks, then the open contexts. Innermost first, as in the hover. */
export function inspectorBlocks(fileName: string, inspection: Inspection, languageId = ""): Block[] {
  const { sublime } = inspection;
  const stacks = { vscode: namesOf(inspection.vscode), sublime: namesOf(sublime) };
  const place = formatPlace(fileName, inspection.position);
  const both = SIDES.filter((side) => stacks[side].length > 0).map(
    (side) => `${EDITOR_NAMES[side]}: ${stacks[side].join(" ")}`,
  );
  const buttons = both.length > 1 ? [copyButton("Copy Both Stacks", [place, ...both].join("\n"))] : [];
  const remedies = sublime.status === "read" ? [] : remediesFor(sublime.code, { languageId, fileName });
  // A side that a button can mend comes first, so that the reason and the button are both in sight.
  const answer =
    sublime.status !== "read" && remedies.length > 0
      ? [...remedyBlocks(sublime, remedies), ...stackBlocks(inspection, "vscode")]
      : [
          ...verdictBlocks(inspection),
          ...decidingRuleBlocks(inspection),
          ...SIDES.flatMap((side) => stackBlocks(inspection, side)),
        ];
  return [
    { kind: "heading", key: "place", text: place, detail: inspection.divergence?.kind, buttons },
    ...answer,
    ...SIDES.flatMap((side) => (inspection[side].status === "read" ? ruleBlocks(side, inspection[side]) : [])),
  ];
}

function namesOf(reading: Inspection[Side]): string[] {
  return reading.status === "read" ? reading.scopes.map(({ name }) => name) : [];
}

function verdictBlocks({ divergence, vscode, sublime }: Inspection): Block[] {
  if (vscode.status !== "read" || sublime.status !== "read") return [];
  if (!divergence) return [{ kind: "notice", key: "verdict", mark: MARKS.good, text: "No finding here." }];
  const { severity, message } = divergence;
  return [{ kind: "notice", key: "verdict", mark: MARKS[severity === "hint" ? "info" : severity], text: message }];
}

function remedyBlocks({ reason, code }: Unavailable, remedies: readonly Remedy[]): Block[] {
  const buttons = remedies.map(({ title, command, args }): Button => ({
    label: title,
    intent: { do: "run", command, args },
  }));
  return [
    { kind: "notice", key: "lack", mark: MARKS.warning, text: briefly(reason, code) },
    { kind: "buttons", key: "remedies", buttons },
  ];
}

/** On a finding, the rules to change: for a runaway, that is where it opened. Elsewhere, those that matched. */
function decidingRuleBlocks(inspection: Inspection): Block[] {
  const rows = SIDES.flatMap((side) => {
    const reading = inspection[side];
    if (reading.status !== "read") return [];
    const rule = inspection.divergence?.rules?.[side] ?? decidingRule(reading.explanation);
    if (!rule) return [];
    const row = linkRow(side, rule, { icon: "regex", tone: "quiet", label: "decided by" });
    return { ...row, label: `${EDITOR_NAMES[side]}: ${row.label}` };
  });
  return rows.length > 0 ? [{ kind: "list", key: "deciding", label: "Deciding rules", rows }] : [];
}

function stackBlocks(inspection: Inspection, side: Side): Block[] {
  const reading = inspection[side];
  const text = EDITOR_NAMES[side];
  if (reading.status !== "read") {
    const mark = reading.status === "error" ? MARKS.error : MARKS.idle;
    return [
      { kind: "heading", key: side, text },
      { kind: "notice", key: `${side}-reason`, mark, text: inEditorWords(reading.reason, reading.code) },
    ];
  }
  const marks = marksOf(inspection, side);
  const rows = reading.scopes
    .slice(-MAX_ROWS)
    .map(({ name, extent }, index): Row => ({
      key: String(index),
      style: "scope",
      mark: marks[index],
      label: name,
      figure: formatRange(extent),
      tooltip: `${name}\nFrom ${formatPosition(extent.start)} to ${formatPosition(extent.end)}. Click to see its start.`,
      preview: { do: "highlight", range: extent },
      intent: { do: "reveal", range: extent },
      buttons: [copyButton("Copy the Scope", name)],
    }))
    .reverse();
  const detail = "syntax" in reading ? `${syntaxName(reading.syntax)} · ${reading.reference}` : reading.language;
  const buttons = [copyButton(`Copy ${text}'s Stack`, namesOf(reading).join(" "))];
  return [
    { kind: "heading", key: side, text, detail, buttons },
    { kind: "list", key: `${side}-scopes`, label: `${text}'s scopes`, rows: withRest(rows, reading.scopes.length) },
  ];
}

/** For each shown scope, outermost first, whether the other side has it too. None if there is no other side. */
function marksOf(inspection: Inspection, side: Side): Mark[] {
  const [vscode = [], sublime = []] = SIDES.map((each) => namesOf(inspection[each]).slice(-MAX_ROWS));
  if (vscode.length === 0 || sublime.length === 0) return [];
  return alignStacks(vscode, sublime).flatMap(({ same, [side]: scope }) => {
    if (scope === undefined) return [];
    // `meta` scopes differ nearly everywhere and seldom matter, so they are not stressed.
    return same ? SHARED : { ...DIFFERS, tone: scope.startsWith("meta.") ? "quiet" : DIFFERS.tone };
  });
}

function ruleBlocks(side: Side, { explanation: { rule, contexts }, style }: SideInspection): Block[] {
  const rows: Row[] = [];
  if (rule) {
    const row = linkRow("rule", rule, { icon: "regex", tone: "quiet", label: "matched by" });
    const tooltip = `${describeRule(rule)}\n${shortened(rule.pattern, MAX_TOOLTIP_LENGTH)}`;
    rows.push({ ...row, tooltip, buttons: [copyButton("Copy the Pattern", rule.pattern)] });
  }
  const inside: Mark = { icon: "bracket", tone: "quiet", label: "inside" };
  const open = contexts.slice(-MAX_ROWS).map((context, index) => linkRow(String(index), context, inside));
  rows.push(...withRest(open.reverse(), contexts.length));
  if (style) {
    const { foreground, fontStyle } = style;
    const description = style.rule ? `from ${style.rule.selector}` : "the theme's default";
    const label = `${foreground} ${fontStyle}`.trim();
    rows.push({ key: "colour", swatch: foreground, label, description, tooltip: describeStyle(style) });
  }
  if (rows.length === 0) return [];
  const text = `Rules in ${EDITOR_NAMES[side]}`;
  return [
    { kind: "heading", key: `${side}-rules`, text },
    { kind: "list", key: `${side}-rule-list`, label: text, rows },
  ];
}

function linkRow(key: string, location: RuleLocation, mark: Mark): Row {
  return {
    key,
    mark,
    style: "link",
    label: location.name,
    // Apart, so that a long file name does not push the line out of sight.
    description: baseName(location.source),
    figure: lineSuffix(location) || undefined,
    tooltip: describeRule(location),
    // With the focus, the inspector would follow into the grammar, and the next link would be gone.
    intent: { do: "run", command: OPEN_RULE, args: [placeOf(location), { preserveFocus: true }] },
  };
}

function withRest(rows: readonly Row[], total: number): readonly Row[] {
  return total > rows.length
    ? [...rows, { key: "rest", label: "…", description: `${total - rows.length} more` }]
    : rows;
}

/** As in `3:5–9` and `3:5–7:1`. */
function formatRange({ start, end }: Range): string {
  return `${formatPosition(start)}–${start.line === end.line ? end.column + 1 : formatPosition(end)}`;
}
