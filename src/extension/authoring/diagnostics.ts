import { resolve } from "node:path";
import * as vscode from "vscode";
import type { LintProblem } from "../../lint/finding";
import { namesResource } from "../../packages/resources";
import type { FileLint, LintedFile } from "../../report/lint/results";
import { createDiagnostic } from "../findings/diagnostics";
import { toEditorRange } from "../positions";
import { locationOf } from "../rule-links";
import { locate } from "./documents";

/** The editor fades what these mark. */
const UNUSED = new Set(["unused-context", "unused-variable"]);

/** Such a test is sound to the many people who write them for another tool. */
const NOT_SHOWN = "foreign-test-dialect";

const TOP = new vscode.Range(0, 0, 0, 0);

/** By URI: a document's diagnostics, and the errors of the parents that keep it from loading. */
export function diagnosticsByUri(document: vscode.Uri, files: readonly FileLint[]): Map<string, vscode.Diagnostic[]> {
  return new Map(
    files.map((file, index) => {
      const uri = index === 0 ? document : uriOfParent(file);
      return [uri.toString(), diagnosticsOf(file, uri)];
    }),
  );
}

function uriOfParent({ path }: FileLint): vscode.Uri {
  return locationOf({ source: path, file: namesResource(path) ? undefined : resolve(path) }).uri;
}

function diagnosticsOf(file: FileLint, uri: vscode.Uri): vscode.Diagnostic[] {
  if (file.status === "error") return [createDiagnostic(TOP, `Not checked. ${file.reason}`, "info", file.code)];
  return [
    ...file.problems.filter(({ code }) => code !== NOT_SHOWN).map((problem) => diagnosticOf(problem, file, uri)),
    ...file.notes.map((note) => createDiagnostic(TOP, note, "info", "note")),
  ];
}

function diagnosticOf(problem: LintProblem, { syntax }: LintedFile, uri: vscode.Uri): vscode.Diagnostic {
  const { code, message, severity, related } = problem;
  const diagnostic = createDiagnostic(toEditorRange(problem), message, severity, code);
  if (UNUSED.has(code)) diagnostic.tags = [vscode.DiagnosticTag.Unnecessary];
  if (related)
    diagnostic.relatedInformation = [
      new vscode.DiagnosticRelatedInformation(locate(related, { uri, syntax }), related.message),
    ];
  return diagnostic;
}
