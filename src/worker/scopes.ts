import { Comparison } from "../compare/comparison";
import { InputError } from "../core/errors";
import type { Side } from "../core/finding";
import { MAX_LINE_LENGTH } from "../core/limits";
import { countLines, type Lines } from "../core/lines";
import type { LineTokens, ReadingNote } from "../core/reading";
import type { ScopedToken, ScopesResult } from "../core/results";
import type { Theme } from "../textmate/theme/theme";
import { chooseSides } from "./choose";
import type { WorkerContext } from "./context";
import { readAsSublime, readAsVsCode, type SideReading } from "./sides";
import { checkReportSize, readSubject, type Subject } from "./subject";
import { packReading } from "./threads/packed-reading";

/** 0-based. Without a column, the whole line; without a line, the whole document. */
export interface ScopesPlace {
  readonly line?: number;
  readonly column?: number;
}

export interface ScopesRequest extends Subject, ScopesPlace {
  readonly side: Side | "both";
}

export async function readScopes(context: WorkerContext, request: ScopesRequest): Promise<ScopesResult> {
  const { setup, side, line, column } = request;
  const { lines, notes } = readSubject(context, request);
  checkPlace(request, lines);
  const position = line !== undefined && column !== undefined ? { line, column } : undefined;
  const choices = chooseSides(context, setup, lines[0] ?? "");
  const theme = await context.theme();

  const vscode = side === "sublime" ? undefined : readAsVsCode(await choices.grammar(), lines);
  const sublime = side === "vscode" ? undefined : await readAsSublime(await choices.syntax(), setup.reference, lines);

  const describe = async <Source>(read: SideReading<Source>) => {
    const { tokens } = read.reading;
    const listed = line === undefined ? tokens : tokens.slice(line, line + 1);
    const scopes = listed.reduce((sum, row) => row.reduce((count, { stack }) => count + stack.depth, sum), 0);
    if (!position) checkReportSize(scopes, "Ask for one line or one position, as in FILE:LINE:COLUMN.");
    return {
      ...read.provenance,
      tokens: scopedTokens(lines, tokens, { line, column, theme }),
      notes: [...notes, ...read.reading.notes, ...longLineNotes(lines, line)],
      explanation: position && (await read.explain([position]))[0],
    };
  };
  const divergence =
    position &&
    vscode &&
    sublime &&
    new Comparison(
      { lines, vscode: vscode.reading, sublime: sublime.reading },
      { language: vscode.provenance.language, accepted: setup.accepted, severities: setup.severities },
    ).divergenceAt(position);
  return {
    path: request.name,
    vscode: vscode && (await describe(vscode)),
    sublime: sublime && (await describe(sublime)),
    divergence,
  };
}

/** The column just past a line's text is its newline, which has scopes in Sublime. */
function checkPlace({ name, line, column }: ScopesRequest, lines: Lines): void {
  if (line === undefined) return;
  const text = lines[line];
  const refuse = (cause: string) => new InputError("bad-position", `${cause} Lines and columns count from 1.`);
  if (text === undefined) throw refuse(`${name} has no line ${line + 1}: its last is ${countLines(lines)}.`);
  if (column !== undefined && (column < 0 || column > text.length)) {
    throw refuse(`Line ${line + 1} of ${name} has no column ${column + 1}: its length is ${text.length}.`);
  }
}

function longLineNotes(lines: Lines, only: number | undefined): ReadingNote[] {
  const line = lines.findIndex((text, index) => text.length > MAX_LINE_LENGTH && index === (only ?? index));
  const message = `A line longer than ${MAX_LINE_LENGTH.toLocaleString("en")} characters is not tokenized.`;
  return line < 0 ? [] : [{ code: "long-lines", message, at: { line, column: 0 } }];
}

export interface TokenSelection {
  /** Without one, every line. */
  readonly line?: number;
  /** Without one, the whole line. */
  readonly column?: number;
  readonly theme?: Theme;
}

/** Tokens as they are reported. Sublime's scopes on a newline are given only when that very column is asked about. */
export function scopedTokens(
  lines: Lines,
  tokens: readonly LineTokens[],
  { line: onlyLine, column, theme }: TokenSelection = {},
): ScopedToken[] {
  return (onlyLine === undefined ? [...lines.keys()] : [onlyLine]).flatMap((line) => {
    const text = lines[line] ?? "";
    const limit = column === text.length ? text.length + 1 : text.length;
    return (tokens[line] ?? [])
      .filter(({ start, end }) => (column === undefined ? start < limit : start <= column && column < end))
      .map(({ start, end, stack }) => ({
        line,
        start,
        end: Math.min(end, limit),
        text: text.slice(start, end),
        scopes: stack.names,
        ...(theme && { style: theme.styleOf(stack) }),
      }));
  });
}

/** The worker's half of verifying a file: its text, its syntax and the embedded engine's tokens. */
export async function readEmbedded(context: WorkerContext, subject: Subject) {
  const { lines } = readSubject(context, subject);
  const { sublime, resource: syntax } = await chooseSides(context, subject.setup, lines[0] ?? "").syntax();
  return { lines, syntax, reading: packReading(await sublime.reference("embedded").read({ lines, syntax })) };
}
