import { SIDES, type Side } from "../../core/finding";
import type { Position } from "../../core/position";
import type { Explanation, RuleLocation } from "../../core/reading";
import type { Inspection, SideInspection } from "../../core/results";
import { describeReference, EDITOR_NAMES } from "../../report/wording";
import { alignStacks } from "../common/align-stacks";
import { inEditorWords } from "../common/next-steps";
import { commandLink, markdownText, placeName, shortened, syntaxName } from "../common/plain-text";

/** The commands that the hover's links run. It is trusted with no others. */
export const HOVER_COMMANDS = ["scopediff.openRule", "scopediff.chooseHover", "scopediff.inspectAt"];

/** Past these, the outer scopes and contexts are only counted. The inspector has them all. */
const MAX_SCOPES = 30;
const MAX_CONTEXTS = 3;
const MAX_NAME_LENGTH = 100;

/** One line of scope names. A hover shows twelve lines before it scrolls, and a diagnostic takes up to eight of them. */
const MAX_LENGTH_BELOW_DIAGNOSTIC = 75;

interface HoverOptions {
  readonly uri: string;
  /** The editor shows a diagnostic above the hover, with the finding's message and links to its rules. */
  readonly isBelowDiagnostic: boolean;
}

/** The one line that follows other extensions' hovers where there is no finding. */
export function linkMarkdown(uri: string, position: Position): string {
  return `${inspectorLink(uri, position)} ${dim("Scopediff")}`;
}

function inspectorLink(uri: string, { line, column }: Position): string {
  return commandLink("Inspect scopes", "scopediff.inspectAt", [uri, line, column], "Open Scopediff's inspector here");
}

/** Markdown with a little HTML: the verdict, then the stacks, then what lies behind them. */
export function hoverMarkdown(inspection: Inspection, { uri, isBelowDiagnostic }: HoverOptions): string {
  const { divergence, sublime } = inspection;
  const isPair = SIDES.every((side) => inspection[side].status === "read");
  const verdict = divergence
    ? `**${divergence.kind}:** ${markdownText(divergence.message)}`
    : isPair && "Both editors read this alike.";
  const answered = sublime.status === "read" ? [`${syntaxName(sublime.syntax)}, by ${describeReference(sublime)}`] : [];
  const footer = [
    dim(markdownText(["Scopediff", ...answered].join(" · "))),
    inspectorLink(uri, inspection.position),
    commandLink("Show less often…", "scopediff.chooseHover", [], "Limit this hover to findings, or turn it off"),
  ];
  const stacks = SIDES.map((side) => {
    const cell = stackCell(inspection, side, isBelowDiagnostic ? MAX_LENGTH_BELOW_DIAGNOSTIC : Infinity);
    return `| ${dim(EDITOR_NAMES[side].replace(" ", "&nbsp;"))}&ensp; | ${cell} |`;
  });
  const origins = SIDES.flatMap((side) => {
    const reading = inspection[side];
    if (reading.status !== "read") return [];
    const { explanation } = reading;
    const links = isBelowDiagnostic ? [] : [ruleCell(explanation), contextLinks(explanation.contexts)];
    const parts = [styleCell(reading), ...links].filter(Boolean);
    return parts.length > 0 ? `${dim(`In ${EDITOR_NAMES[side]}:`)} ${parts.join(" · ")}` : [];
  });
  // A Markdown table must have a heading, and an empty one takes no room.
  const table = ["| | |", "|:--|:--|", ...stacks].join("\n");
  const details = [origins.join(isBelowDiagnostic ? "&emsp;" : "  \n"), footer.join(" · ")].filter(Boolean);
  return [!isBelowDiagnostic && verdict, table, details.join("  \n")].filter(Boolean).join("\n\n");
}

/**
 * A side's scopes, innermost first: bold where the other side lacks one, and dim where both have it. `meta` scopes
 * differ nearly everywhere and seldom matter, so they are plain. To fit, shared scopes go first, then outer `meta` ones.
 */
function stackCell(inspection: Inspection, side: Side, room: number): string {
  const reading = inspection[side];
  if (reading.status !== "read") return markdownText(firstLine(inEditorWords(reading.reason, reading.code)));
  const [vscode = [], sublime = []] = SIDES.map((each) =>
    inspection[each].status === "read" ? inspection[each].scopes.slice(-MAX_SCOPES).map(({ name }) => name) : [],
  );
  const isPair = vscode.length > 0 && sublime.length > 0;
  const scopes = alignStacks(vscode, sublime)
    .flatMap(({ same, [side]: name }) => {
      if (name === undefined) return [];
      const weight = same ? "shared" : isPair && !name.startsWith("meta.") ? "differs" : "plain";
      return { name: shortened(name, MAX_NAME_LENGTH), weight } as const;
    })
    .reverse();
  const shown = new Set<(typeof scopes)[number]>();
  for (const weight of ["differs", "plain", "shared"]) {
    for (const scope of scopes.filter((each) => each.weight === weight)) {
      room -= scope.name.length + 1;
      if (room >= 0 || weight === "differs") shown.add(scope);
    }
  }
  const cells = scopes
    .filter((scope) => shown.has(scope))
    .map(({ name, weight }) => {
      const text = markdownText(name);
      return weight === "differs" ? `**${text}**` : weight === "shared" ? dim(text) : text;
    });
  const left = reading.scopes.length - cells.length;
  return [...cells, ...(left > 0 ? [dim(`and&nbsp;${left}&nbsp;more`)] : [])].join("&nbsp; ");
}

/** Text between matches has its scopes from the innermost rule that is open. */
function ruleCell({ rule, contexts }: Explanation): string | undefined {
  const place = rule ?? contexts.at(-1);
  return place && link(place, linkName(place), rule ? `${rule.name}: ${rule.pattern}` : place.name);
}

function styleCell({ style }: SideInspection): string | undefined {
  if (!style) return undefined;
  const { foreground, fontStyle, rule } = style;
  const swatch = /^#[\da-f]{3,8}$/i.test(foreground) ? `<span style="color:${foreground};">■</span> ` : "";
  const origin = rule ? `from ${shortened(rule.selector, MAX_NAME_LENGTH)}` : "the default";
  return `${swatch}${markdownText(`${foreground} ${fontStyle}`)} ${dim(markdownText(origin))}`;
}

function contextLinks(contexts: readonly RuleLocation[]): string {
  const links = contexts.slice(-MAX_CONTEXTS).map((context) => link(context, context.name, linkName(context)));
  const outer = contexts.length - links.length;
  const path = [...(outer > 0 ? [dim(`${outer} more`)] : []), ...links].join(" › ");
  return path && `${dim("inside")} ${path}`;
}

/** A grammar on one line opens as a formatted copy, where the column means nothing. */
function linkName(place: RuleLocation): string {
  return placeName(place.position?.line === 0 ? { source: place.source } : place);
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
