import type { Side } from "../core/finding";
import { formatPosition } from "../core/position";
import type { Explanation } from "../core/reading";
import type { ScopedToken, ScopesResult, SideScopes } from "../core/results";
import { terminalSafe } from "./escape";
import { describeDefinition, type UsedDefinition } from "./provenance";
import { colorsOf, headline, noteLine, type Colors, type TextOptions } from "./text-style";
import { describeReference, describeRule, describeStyle, EDITOR_NAMES, formatPlace } from "./wording";

const SHOWN_TEXT = 24;
const SHOWN_PATTERN = 100;

export function scopesText({ path, vscode, sublime, divergence }: ScopesResult, options: TextOptions = {}): string {
  const colors = colorsOf(options);
  const block = (side: Side, title: string, scopes: SideScopes & Partial<UsedDefinition>) =>
    [
      `${colors.bold(`${EDITOR_NAMES[side]}:`)} ${terminalSafe(title)}`,
      ...tokenLines(scopes, colors),
      ...fileLines(scopes, colors),
      ...scopes.notes.map((note) => noteLine(colors, path, note)),
    ].join("\n");
  const blocks = [
    vscode && block("vscode", `${vscode.language}, with the grammar ${vscode.grammar}`, vscode),
    sublime && block("sublime", `${sublime.syntax}, from ${describeReference(sublime)}`, sublime),
    divergence &&
      headline(colors, { ...divergence, place: formatPlace(path, divergence.start), code: divergence.kind }),
  ];
  return `${blocks.filter((text) => text !== undefined).join("\n\n")}\n`;
}

function fileLines({ source, origin }: Partial<UsedDefinition>, colors: Colors): string[] {
  return source === undefined
    ? []
    : [colors.dim(terminalSafe(`  read with ${describeDefinition({ source, origin })}`))];
}

/** One token gets a line for each scope. Many get a line each, which suits `grep` and `diff`. */
function tokenLines({ tokens, explanation }: SideScopes, colors: Colors): string[] {
  const [only] = tokens;
  if (!only) return ["  No tokens: there is no text here."];
  if (tokens.length === 1 && explanation) {
    return [
      `  ${colors.dim(rangeOf(only))} ${colors.green(quoted(only))}`,
      ...only.scopes.map((scope) => `    ${terminalSafe(scope)}`),
      ...details(only, explanation).map((detail) => `  ${colors.dim(terminalSafe(detail))}`),
    ];
  }
  const rangeWidth = tokens.reduce((widest, token) => Math.max(widest, rangeOf(token).length), 0);
  return tokens.map((token) => {
    const style = token.style ? colors.dim(`  (${terminalSafe(describeStyle(token.style))})`) : "";
    const text = colors.green(quoted(token).padEnd(SHOWN_TEXT + 2));
    return `  ${colors.dim(rangeOf(token).padEnd(rangeWidth))} ${text} ${terminalSafe(token.scopes.join(" "))}${style}`;
  });
}

function details({ style }: ScopedToken, { rule, contexts }: Explanation): string[] {
  return [
    ...(style ? [`painted ${describeStyle(style)}`] : []),
    ...(rule
      ? [`rule    ${describeRule(rule)}`, `pattern ${shortened(rule.pattern.replace(/\s*\n\s*/g, " "), SHOWN_PATTERN)}`]
      : []),
    ...contexts.toReversed().map((context) => `inside  ${describeRule(context)}`),
  ];
}

function rangeOf({ line, start, end }: ScopedToken): string {
  return `${formatPosition({ line, column: start })}-${end + 1}`;
}

function quoted({ text }: ScopedToken): string {
  return `"${terminalSafe(shortened(text || "\n", SHOWN_TEXT))}"`;
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
