import { Comparison } from "../compare/comparison";
import { InputError } from "../core/errors";
import { comparedFile, type ComparedFile } from "../core/results";
import { chooseSides, type Choices } from "./choose";
import type { WorkerContext } from "./context";
import { highlightingOf } from "./highlighting";
import { withRules } from "./rules";
import { readAsSublime, readAsVsCode } from "./sides";
import { checkReportSize, readSubject, type Subject } from "./subject";

export interface Listing {
  /** List `naming` divergences too. */
  readonly all?: boolean;
  /** List the divergences, of any kind, that change the colour. It needs a theme. */
  readonly visible?: boolean;
  /** Keep both sides' tokens, for the HTML page. */
  readonly highlighting?: boolean;
}

export interface FileRequest extends Subject, Listing {
  /** It was found in a folder, not named. */
  readonly found?: boolean;
}

export async function compareFile(context: WorkerContext, request: FileRequest): Promise<ComparedFile> {
  const { setup } = request;
  const { lines, notes } = await readIfComparable(context, request);
  const choices = chooseSides(context, setup, lines[0] ?? "");
  await requireBothSides(choices);
  const sublime = await readAsSublime(await choices.syntax(), setup.reference, lines);
  const vscode = readAsVsCode(await choices.grammar(), lines);
  const theme = await (request.visible ? context.theme() : context.themeIfSound());

  const comparison = new Comparison(
    { lines, vscode: vscode.reading, sublime: sublime.reading },
    {
      language: vscode.provenance.language,
      accepted: setup.accepted,
      severities: setup.severities,
      naming: request.all,
      visible: request.visible && theme ? (a, b) => theme.differs(a, b) : undefined,
    },
  );
  const divergences = comparison.divergences();
  const scopes = divergences.reduce((count, each) => count + each.vscode.length + each.sublime.length, 0);
  checkReportSize(scopes, `Compare a part of the file${request.all ? ", or leave out --all" : ""}.`);

  const tokens = { vscode: vscode.reading.tokens, sublime: sublime.reading.tokens };
  return comparedFile({
    path: request.name,
    lines,
    vscode: vscode.provenance,
    sublime: sublime.provenance,
    findings: await withRules(divergences, lines, { vscode, sublime }),
    notes: [notes, await choices.notes(), vscode.reading.notes, sublime.reading.notes, comparison.notes()].flat(),
    theme,
    highlighting: request.highlighting ? highlightingOf(lines, tokens, theme) : undefined,
  });
}

export async function comparePage(context: WorkerContext, request: FileRequest): Promise<string> {
  const { compareHtml } = await import("../report/html/page");
  return compareHtml([await compareFile(context, { ...request, highlighting: true })]);
}

/** Before anything is compiled or tokenized for a document that only one side knows. */
export async function requireBothSides(choices: Choices): Promise<void> {
  await choices.language();
  await choices.syntax();
}

/** That an image or a huge log in a folder cannot be read is no fault, since it would not have been compared anyway. */
async function readIfComparable(context: WorkerContext, request: FileRequest) {
  try {
    return readSubject(context, request);
  } catch (error) {
    if (error instanceof InputError && request.found) await requireBothSides(chooseSides(context, request.setup, ""));
    throw error;
  }
}
