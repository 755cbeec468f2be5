// The operations on open documents.
import { InputError, unavailable, type Unavailable } from "../core/errors";
import { SEVERITIES, type Finding } from "../core/finding";
import type { LineEdit } from "../core/lines";
import type { Position } from "../core/position";
import { tokenAt } from "../core/reading";
import type { DocumentComparison, Inspection } from "../core/results";
import { requireBothSides } from "./compare-file";
import type { WorkerContext } from "./context";
import { scopeExtents } from "./extents";
import { link, withLinks } from "./links";
import { LiveDocument } from "./live-document";
import { withRules } from "./rules";
import type { SideReading } from "./sides";
import type { Setup } from "./subject";

/** Nobody reads more, and the editor's thread takes them in within a frame. */
export const MAX_DOCUMENT_FINDINGS = 500;

/** A finding in deeply nested text carries two deep stacks, so the list is cut by its scopes too. */
const MAX_DOCUMENT_SCOPES = 20_000;

/** Brings the worker's copy of a document up to date. */
export interface DocumentUpdate {
  readonly id: number;
  readonly setup: Setup;
  /** The whole text, its lines joined by `\n`, for a worker that does not have it yet. */
  readonly text?: string;
  readonly edit?: LineEdit;
}

const documents = new Map<number, LiveDocument>();

export function closeDocument(_context: WorkerContext, id: number): void {
  documents.delete(id);
}

export async function compareDocument(
  context: WorkerContext,
  request: DocumentUpdate & { readonly all: boolean },
): Promise<DocumentComparison> {
  const document = updated(context, request);
  await requireBothSides(document.choices);
  const sides = { sublime: await document.sublime(), vscode: await document.vscode() };
  const { vscode, sublime } = sides;
  const comparison = document.comparison(sides, request.all);
  const divergences = comparison.divergences();

  const counts = { error: 0, warning: 0, info: 0, hint: 0 };
  for (const { severity } of divergences) counts[severity]++;
  const findings = await withRules(gravest(divergences), document.lines, sides);
  return {
    status: "compared",
    vscode: vscode.provenance,
    sublime: sublime.provenance,
    findings: withLinks(findings, sides),
    counts,
    notes: [await document.choices.notes(), vscode.reading.notes, sublime.reading.notes, comparison.notes()].flat(),
  };
}

export async function inspectDocument(
  context: WorkerContext,
  request: DocumentUpdate & { readonly position: Position },
): Promise<Inspection> {
  const document = updated(context, request);
  const { lines } = document;
  const line = Math.max(0, Math.min(request.position.line, lines.length - 1));
  const length = lines[line]?.length ?? 0;
  const position = { line, column: Math.max(0, Math.min(request.position.column, length - 1)) };
  const theme = await context.themeIfSound();

  const inspect = async <Source>(side: SideReading<Source> | Unavailable) => {
    if ("status" in side) return side;
    const token = tokenAt(side.reading.tokens[line], position.column);
    const [{ rule, contexts } = { contexts: [] }] = await side.explain([position]);
    return {
      ...side.provenance,
      status: "read" as const,
      token: { start: { line, column: token?.start ?? 0 }, end: { line, column: Math.min(token?.end ?? 0, length) } },
      scopes: token ? scopeExtents(side.reading.tokens, lines, line, token) : [],
      explanation: { rule: rule && link(rule, side), contexts: contexts.map((each) => link(each, side)) },
      style: token && theme?.styleOf(token.stack),
    };
  };
  const vscode = await document.vscode().catch(refusal);
  const sublime = await document.sublime().catch(refusal);
  const comparison = "status" in vscode || "status" in sublime ? undefined : document.comparison({ vscode, sublime });
  return {
    position,
    vscode: await inspect(vscode),
    sublime: await inspect(sublime).catch(refusal),
    divergence: comparison?.divergenceAt(position),
  };
}

function updated(context: WorkerContext, { id, setup, text, edit }: DocumentUpdate): LiveDocument {
  if (text !== undefined) documents.set(id, new LiveDocument(context, text.split("\n"), setup));
  const document = documents.get(id);
  if (!document) throw new Error(`Document ${id} is not open in this worker.`);
  document.setup = setup;
  if (edit) document.edit(edit);
  return document;
}

function refusal(error: unknown): Unavailable {
  if (error instanceof InputError) return unavailable(error);
  throw error;
}

/** In document order. */
function gravest(divergences: readonly Finding[]): Finding[] {
  const kept = new Set<Finding>();
  let scopes = 0;
  for (const severity of SEVERITIES) {
    for (const divergence of divergences) {
      if (kept.size >= MAX_DOCUMENT_FINDINGS || scopes >= MAX_DOCUMENT_SCOPES) break;
      if (divergence.severity !== severity) continue;
      kept.add(divergence);
      scopes += divergence.vscode.length + divergence.sublime.length;
    }
  }
  return divergences.filter((divergence) => kept.has(divergence));
}
