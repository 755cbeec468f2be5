// A document's lint problems and failing assertions as the editor's diagnostics.
import * as vscode from "vscode";
import type { Unavailable } from "../../core/errors";
import type { LintProblem } from "../../lint/problem";
import type { FileLint, LintedFile } from "../../lint/results";
import { lintFiles } from "../../service/lint";
import type { Service } from "../../service/service";
import { createDiagnostic, FILE_START } from "../common/diagnostic";
import { hasTestHeader, toEditorRange } from "../common/documents";
import { inEditorWords } from "../common/next-steps";
import { locationOf } from "../common/rule-links";
import { placeIn } from "../common/rule-place";
import { failureDiagnostics } from "../testing/failures";
import { inputOf, locate } from "./syntax-documents";

/** A document's diagnostics, and the errors of the parents that keep it from loading. */
export type DiagnosticsByUri = Map<string, vscode.Diagnostic[]>;

/** The editor fades what these mark. */
const UNUSED = new Set(["unused-context", "unused-variable", "unused-rule"]);

export async function lintDiagnostics(
  service: Service,
  document: vscode.TextDocument,
  signal: AbortSignal,
): Promise<DiagnosticsByUri> {
  // Not given the signal: ending a worker costs more than letting it finish.
  const files = await lintFiles(service, [inputOf(document)]);
  const byUri = diagnosticsByUri(document.uri, files);
  if (!hasTestHeader(document)) return byUri;
  const linted = byUri.get(document.uri.toString()) ?? [];
  const failures = await failureDiagnostics(service, document, signal);
  // Where lint has said why the test cannot run, the run says the same.
  const isRepeat = ({ range, message }: vscode.Diagnostic) =>
    range.isEqual(FILE_START) && linted.some((each) => message.includes(each.message));
  return byUri.set(document.uri.toString(), [...linted, ...failures.filter((each) => !isRepeat(each))]);
}

export function notCheckedDiagnostic({ reason, code }: Pick<Unavailable, "reason" | "code">): vscode.Diagnostic {
  return createDiagnostic(FILE_START, `Not checked. ${inEditorWords(reason, code)}`, "info", code);
}

function diagnosticsByUri(document: vscode.Uri, files: readonly FileLint[]): DiagnosticsByUri {
  return new Map(
    files.map((file, index) => {
      const uri = index === 0 ? document : locationOf(placeIn(file.path)).uri;
      return [uri.toString(), diagnosticsOf(file, uri)];
    }),
  );
}

function diagnosticsOf(file: FileLint, uri: vscode.Uri): vscode.Diagnostic[] {
  if (file.status === "error") {
    // A file that lies where grammars do need not be one.
    return file.code === "not-lintable" ? [] : [notCheckedDiagnostic(file)];
  }
  return [
    ...file.problems.map((problem) => diagnosticOf(problem, file, uri)),
    ...file.notes.map((note) => createDiagnostic(FILE_START, inEditorWords(note), "info", "note")),
  ];
}

function diagnosticOf(problem: LintProblem, { syntax }: LintedFile, uri: vscode.Uri): vscode.Diagnostic {
  const { code, message, severity, related } = problem;
  const diagnostic = createDiagnostic(toEditorRange(problem), message, severity, code);
  if (UNUSED.has(code)) diagnostic.tags = [vscode.DiagnosticTag.Unnecessary];
  if (related) {
    const location = locate(related, { uri, syntax });
    diagnostic.relatedInformation = [new vscode.DiagnosticRelatedInformation(location, related.message)];
  }
  return diagnostic;
}
