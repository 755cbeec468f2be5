import type { FailureReport } from "../../report/tests/json";

/** Joins the failures of the two editors by their assertion lines, in the order of the file. */
export function withVerdicts(sublime: readonly FailureReport[], vscode: readonly FailureReport[]): FailureReport[] {
  const inVsCodeAlone = new Map(vscode.map((failure) => [failure.assertion?.line, failure]));
  const judged = sublime.map((failure): FailureReport => {
    // VS Code is not asked about symbols or indentation.
    if (failure.check !== "scope") return failure;
    const twin = inVsCodeAlone.get(failure.assertion?.line);
    inVsCodeAlone.delete(failure.assertion?.line);
    return twin ? { ...failure, verdict: "both", vscodeRuns: twin.runs } : { ...failure, verdict: "sublime-only" };
  });
  for (const failure of inVsCodeAlone.values()) judged.push({ ...failure, verdict: "vscode-only" });
  return judged.sort((a, b) => (a.assertion?.line ?? a.line) - (b.assertion?.line ?? b.line));
}
