import { type Annotation, githubAnnotation } from "../github";
import { colorsOf } from "../text-style";
import { failureSummary } from "./failure-text";
import type { TestFileReport, TestReport } from "./json";
import { summaryOf } from "./text";

/** GitHub Actions annotations: one for each failure, on the tested text, and one for each file that did not run. */
export function testAnnotations({ files }: TestReport): string {
  return `${[...files.flatMap(annotationsOf).map(githubAnnotation), ...summaryOf(files, colorsOf({}))].join("\n")}\n`;
}

function annotationsOf({ path: file, status, reason, failures }: TestFileReport): Annotation[] {
  const annotations = failures.map((failure): Annotation => {
    const at = (column: number) => ({ line: failure.line - 1, column: column - 1 });
    const range = { start: at(failure.column), end: at(failure.endColumn) };
    return { level: "error", file, range, title: `Syntax test: ${failure.check}`, message: failureSummary(failure) };
  });
  if (reason === undefined) return annotations;
  const level = status === "skipped" ? "notice" : "error";
  return [{ level, file, title: "Syntax test: not run", message: reason }, ...annotations];
}
