import { SIDES, type Side } from "../../core/finding";
import type { Position } from "../../core/position";
import type { Explanation, RuleLocation, TokenStyle } from "../../core/reading";
import type { Inspection } from "../../core/results";
import { escapeMarkup } from "../../report/escape";
import { describeReference, EDITOR_NAMES } from "../../report/wording";
import { alignStacks } from "../common/align-stacks";
import { briefly } from "../common/next-steps";
import { commandLink, markdownText, shortened, syntaxName } from "../common/plain-text";
import { OPEN_RULE, placeName, ruleLink } from "../common/rule-place";

/** The commands that the hover's links run. It is trusted with no others. */
export const HOVER_COMMANDS = [OPEN_RULE, "scopediff.chooseHover", "scopediff.inspectAt"];

/** Past these, the outer scopes and contexts are only counted. The inspector has them all. */
const MAX_SCOPES = 30;
const MAX_CONTEXTS = 3;
const MAX_NAME_LENGTH = 100;

/** The characters in one line of the hover, beside the editor's name and a link. */
const SHORT_STACK_LENGTH = 60;

/** The one line that follows other extensions' hovers where there is no finding. */
export function linkMarkdown(uri: string, position: Position): string {
  return `${inspectorLink(uri, position, "Inspect scopes")} ${dim("Scopediff")}`;
}

function inspectorLink(uri: string, { line, column }: Position, label: string): string {
  return commandLink(label, "scopediff.inspectAt", [uri, line, column], "Open Scopediff's inspector here");
}

/** Markdown with a little HTML: the verdict, then the stacks, then what lies behind them. */
export function comparisonMarkdown(uri: string, inspection: Inspection): string {
  const { divergence, sublime } = inspection;
  const sides = SIDES.filter((side) => inspection[side].status === "read");
  const verdict = divergence
    ? `**${divergence.kind}:** ${markdownText(divergence.message)}`
    : sides.length === SIDES.length && "Both editors read this alike.";
  const stacks = table(sides.map((side) => [sideCell(side), stackCell(inspection, side, Infinity)]));
  const origins = SIDES.flatMap((side) => {
    const reading = inspection[side];
    // The status item and the inspector have the rest of the reason, and its remedies.
    if (reading.status !== "read") return dim(markdownText(firstSentence(briefly(reading.reason, reading.code))));
    const { explanation, style } = reading;
    const parts = [style && styleCell(style), ruleCell(explanation), contextLinks(explanation.contexts)].filter(
      Boolean,
    );
    return parts.length > 0 ? `${dim(`In ${EDITOR_NAMES[side]}:`)} ${parts.join(" · ")}` : [];
  });
  const answered = sublime.status === "read" ? [`${syntaxName(sublime.syntax)}, by ${describeReference(sublime)}`] : [];
  const footer = [
    dim(markdownText(["Scopediff", ...answered].join(" · "))),
    inspectorLink(uri, inspection.position, "Inspect"),
    commandLink("Show less often…", "scopediff.chooseHover", [], "Limit this hover to findings, or turn it off"),
  ];
  return [verdict, stacks, [...origins, footer.join(" · ")].join("  \n")].filter(Boolean).join("\n\n");
}

/**
 * Only the stacks, one line each, for below a diagnostic. That has the verdict and the rules, and leaves just enough of
 * the hover's height for these and the editor's Quick Fix link.
 */
export function stacksMarkdown(uri: string, inspection: Inspection): string {
  const { position, sublime } = inspection;
  const remarks = {
    vscode: inspectorLink(uri, position, "Inspect"),
    sublime: sublime.status === "read" ? dim(sublime.reference) : "",
  };
  const rows = SIDES.map((side) => {
    const reading = inspection[side];
    const color = reading.status === "read" && reading.style ? swatch(reading.style) : "";
    return [sideCell(side), color + stackCell(inspection, side, SHORT_STACK_LENGTH), `&nbsp;&nbsp;${remarks[side]}`];
  });
  return table(rows);
}

/** A Markdown table must have a heading, and an empty one takes no room. */
function table(rows: readonly (readonly string[])[]): string {
  const columns = rows[0] ?? [];
  const all = [columns.map(() => ""), columns.map(() => ":--"), ...rows];
  return all.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function sideCell(side: Side): string {
  return `${dim(EDITOR_NAMES[side].replace(" ", "&nbsp;"))}&ensp;`;
}

/**
 * A side's scopes, innermost first: bold where the other side lacks one, and dim where both have it. `meta` scopes
 * differ nearly everywhere and seldom matter, so they are plain. To fit, shared scopes go first, then outer `meta` ones.
 */
function stackCell(inspection: Inspection, side: Side, room: number): string {
  const reading = inspection[side];
  if (reading.status !== "read") return "";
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
  return [...cells, ...(left > 0 ? [dim(`+${left}`)] : [])].join("&nbsp; ");
}

/** Text between matches has its scopes from the innermost rule that is open. */
function ruleCell({ rule, contexts }: Explanation): string | undefined {
  const place = rule ?? contexts.at(-1);
  return place && link(place, placeName(place), rule ? `${rule.name}: ${rule.pattern}` : place.name);
}

function styleCell(style: TokenStyle): string {
  return `${swatch(style)}${markdownText(`${style.foreground} ${style.fontStyle}`)} ${dim(markdownText(originOf(style)))}`;
}

function swatch(style: TokenStyle): string {
  const { foreground } = style;
  if (!/^#[\da-f]{3,8}$/i.test(foreground)) return "";
  // A bar would end the table's cell, and a newline its row.
  const title = escapeMarkup(`${foreground} ${originOf(style)}`).replace(/[|\r\n]/g, " ");
  return `<span style="color:${foreground};" title="${title}">■</span>&nbsp;`;
}

function originOf({ rule }: TokenStyle): string {
  return rule ? `from ${shortened(rule.selector, MAX_NAME_LENGTH)}` : "the default";
}

function contextLinks(contexts: readonly RuleLocation[]): string {
  const links = contexts.slice(-MAX_CONTEXTS).map((context) => link(context, context.name, placeName(context)));
  const outer = contexts.length - links.length;
  const path = [...(outer > 0 ? [dim(`${outer} more`)] : []), ...links].join(" › ");
  return path && `${dim("inside")} ${path}`;
}

function link(place: RuleLocation, label: string, title: string): string {
  return ruleLink(place, shortened(label, MAX_NAME_LENGTH), shortened(title, MAX_NAME_LENGTH));
}

function dim(markdown: string): string {
  return `<span style="color:var(--vscode-descriptionForeground);">${markdown}</span>`;
}

function firstSentence(text: string): string {
  return text.split(/(?<=\.) /, 1).join("");
}
