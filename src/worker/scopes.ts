import { InputError } from "../core/errors";
import type { Side } from "../core/finding";
import { MAX_LINE_LENGTH } from "../core/limits";
import { countLines, type Lines } from "../core/lines";
import { longLineNotes, type LineTokens } from "../core/reading";
import type { ScopedToken, ScopesResult } from "../core/results";
import type { SideReading } from "../reference/reference";
import { UNTOKENIZED_LENGTH } from "../textmate/line-tokenizer";
import type { Theme } from "../textmate/theme";
import { ONE_DEFINITION } from "./choose";
import { checkReportSize } from "./compared-file";
import type { WorkerContext } from "./context";
import { Document, type DocumentInput } from "./document";
import { passedOverNotes } from "./passed-over";
import { packReading } from "./remote-reference";

/** 0-based. Without a column, the whole line; without a line, the whole document. */
export interface ScopesPlace {
  readonly line?: number;
  readonly column?: number;
}

export interface ScopesRequest extends DocumentInput, ScopesPlace {
  readonly side: Side | "both";
}

export async function scopesOf(context: WorkerContext, request: ScopesRequest): Promise<ScopesResult> {
  const { side, line, column } = request;
  const document = Document.read(context, request);
  const { lines } = document;
  checkPlace(request, lines);
  const position = line !== undefined && column !== undefined ? { line, column } : undefined;
  const theme = await context.theme();
  const vscode = side === "sublime" ? undefined : await document.vscode();
  const sublime = side === "vscode" ? undefined : await document.sublime();

  const { choices } = document;
  const isOneDefinition = side === "both" && (await choices.isOneDefinition());

  const describe = async <Provenance>(reading: SideReading<Provenance>, of: Side) => {
    const { tokens } = reading;
    const listed = line === undefined ? tokens : tokens.slice(line, line + 1);
    const scopes = listed.reduce((sum, row) => row.reduce((count, { stack }) => count + stack.depth, sum), 0);
    if (!position) checkReportSize(scopes, "Ask for one line or one position, as in FILE:LINE:COLUMN.");
    return {
      ...reading.provenance,
      tokens: scopedTokens(lines, tokens, { line, column, theme }),
      notes: [
        document.notes,
        passedOverNotes(of, await choices.losers(of)),
        isOneDefinition && of === "sublime" ? [ONE_DEFINITION] : [],
        reading.notes,
        longLineNotes(lines, of === "vscode" ? UNTOKENIZED_LENGTH - 1 : MAX_LINE_LENGTH, line),
      ].flat(),
      explanation: position && (await reading.explain([position]))[0],
    };
  };
  return {
    path: request.name,
    vscode: vscode && (await describe(vscode, "vscode")),
    sublime: sublime && (await describe(sublime, "sublime")),
    divergence:
      position && side === "both" && !isOneDefinition
        ? (await document.compare()).comparison.findingAt(position)
        : undefined,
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
export async function readEmbedded(context: WorkerContext, input: DocumentInput) {
  const document = Document.read(context, input);
  const reading = await document.sublime();
  return { lines: document.lines, syntax: reading.provenance.syntax, reading: packReading(reading) };
}
