import type { Side } from "../../core/finding";
import type { Explanation, RuleLocation } from "../../core/reading";
import type { Inspection, SideInspection } from "../../core/results";
import { describeReference, EDITOR_NAMES, SIDES } from "../../report/wording";
import { alignStacks } from "../common/align-stacks";
import { commandLink, markdownText, placeName, shortened, syntaxName } from "../common/plain-text";

/** The commands that the hover's links run. It is trusted with no others. */
export const HOVER_COMMANDS = ["scopediff.openRule", "scopediff.chooseHover"];

/** Ordinary code stays well inside these. Past them, the outer scopes and contexts are only counted. */
const MAX_SCOPES = 30;
const MAX_CONTEXTS = 8;
const MAX_NAME_LENGTH = 100;

interface HoverOptions {
  /** The editor already shows the message, from a diagnostic at the same place. */
  readonly isUnderlined: boolean;
}

/** Markdown with a little HTML. */
export function hoverMarkdown(inspection: Inspection, { isUnderlined }: HoverOptions): string {
  const { divergence, sublime } = inspection;
  const reasons = SIDES.flatMap((side) => {
    const reading = inspection[side];
    return reading.status === "read" ? [] : `**${EDITOR_NAMES[side]}:** ${markdownText(firstLine(reading.reason))}`;
  });
  const verdict = divergence
    ? `**${divergence.kind}:** ${markdownText(divergence.message)}`
    : reasons.length === 0 && "Both editors read this alike.";
  const answered = sublime.status === "read" ? [`${syntaxName(sublime.syntax)}, by ${describeReference(sublime)}`] : [];
  const footer = [
    dim(markdownText(["Scopediff", ...answered].join(" · "))),
    commandLink("Show less often…", "scopediff.chooseHover", [], "Limit this hover to findings, or turn it off"),
  ];
  const contexts = SIDES.flatMap((side) => {
    const links = contextLinks(readSide(inspection, side)?.explanation.contexts ?? []);
    return links ? `${dim(`${EDITOR_NAMES[side]} is inside`)} ${links}` : [];
  });
  const parts = [!isUnderlined && verdict, ...reasons, table(inspection), contexts.join("  \n"), footer.join(" · ")];
  return parts.filter(Boolean).join("\n\n");
}

function readSide(inspection: Inspection, side: Side): SideInspection | undefined {
  return inspection[side].status === "read" ? inspection[side] : undefined;
}

/** A hover shows about ten lines before it scrolls, so the innermost scopes come first, as in the editor's inspector. */
function table(inspection: Inspection): string {
  const sides = SIDES.map((side) => readSide(inspection, side));
  const row = (label: string, cell: (side: SideInspection) => string | undefined) => {
    const cells = sides.map((side) => (side && cell(side)) ?? "");
    return cells.some(Boolean) ? [[dim(label), ...cells]] : [];
  };
  const [vscode = [], sublime = []] = sides.map((side) => side?.scopes.slice(-MAX_SCOPES).map(({ name }) => name));
  const isPair = vscode.length > 0 && sublime.length > 0;
  const reference = inspection.sublime.status === "read" ? ` (${inspection.sublime.reference})` : "";
  const rows = [
    ["", EDITOR_NAMES.vscode, EDITOR_NAMES.sublime + reference],
    ...row("rule", ({ explanation }) => ruleCell(explanation)),
    ...row("colour", styleCell),
    ...alignStacks(vscode, sublime)
      .reverse()
      .map((pair) => {
        const differs = isPair && !pair.same;
        return [dim(differs ? "≠" : isPair ? "=" : ""), ...SIDES.map((side) => scopeCell(pair[side], differs))];
      }),
    ...row("…", ({ scopes }) => (scopes.length > MAX_SCOPES ? dim(`${scopes.length - MAX_SCOPES} more`) : undefined)),
  ];
  // A hover's tables have no padding.
  const lines = rows.map((cells) => `| ${cells.join("&ensp; | ")} |`);
  return lines.toSpliced(1, 0, "|:--|:--|:--|").join("\n");
}

/** `meta` scopes differ nearly everywhere and seldom matter, so they are not stressed. */
function scopeCell(scope: string | undefined, differs: boolean): string {
  if (scope === undefined) return "";
  const text = markdownText(shortened(scope, MAX_NAME_LENGTH));
  return differs && !scope.startsWith("meta.") ? `**${text}**` : text;
}

/** Text between matches has its scopes from the innermost rule that is open. */
function ruleCell({ rule, contexts }: Explanation): string | undefined {
  const place = rule ?? contexts.at(-1);
  return place && link(place, placeName(place), rule ? `${rule.name}: ${rule.pattern}` : place.name);
}

function styleCell({ style }: SideInspection): string | undefined {
  if (!style) return undefined;
  const { foreground, fontStyle, rule } = style;
  const swatch = /^#[\da-f]{3,8}$/i.test(foreground) ? `<span style="color:${foreground};">■</span> ` : "";
  const origin = rule ? `from ${shortened(rule.selector, MAX_NAME_LENGTH)}` : "the default";
  return `${swatch}${markdownText(`${foreground} ${fontStyle}`)} ${dim(markdownText(origin))}`;
}

function contextLinks(contexts: readonly RuleLocation[]): string {
  const links = contexts.slice(-MAX_CONTEXTS).map((context) => link(context, context.name, placeName(context)));
  const outer = contexts.length - links.length;
  return [...(outer > 0 ? [dim(`${outer} more`)] : []), ...links].join(" › ");
}

function link({ source, file, position }: RuleLocation, label: string, title: string): string {
  const text = markdownText(shortened(label, MAX_NAME_LENGTH));
  return commandLink(text, "scopediff.openRule", [{ source, file, position }], shortened(title, MAX_NAME_LENGTH));
}

function dim(markdown: string): string {
  return `<span style="color:var(--vscode-descriptionForeground);">${markdown}</span>`;
}

function firstLine(text: string): string {
  return text.split("\n", 1).join("");
}
