// 1-based, in UTF-16 columns, with exclusive ends. Fields may be added, and never changed.
import { oneBased } from "../../core/position";
import type { LintProblem } from "../../lint/finding";
import { summarizeLint } from "../lint";
import type { FileLint } from "./results";

export type LintJson = ReturnType<typeof lintJson>;

export function lintJson(files: readonly FileLint[]) {
  return { version: 1 as const, files: files.map(fileJson), summary: summarizeLint(files) };
}

function fileJson(file: FileLint) {
  if (file.status === "error") return { ...file, problems: [] };
  const { path, status, syntax, extendedBy, problems, notes } = file;
  return {
    path,
    status,
    ...(syntax !== undefined && { syntax }),
    ...(extendedBy && { extendedBy }),
    problems: problems.map(problemJson),
    ...(notes.length > 0 && { notes }),
  };
}

function problemJson({ code, severity, message, start, end, related }: LintProblem) {
  return {
    code,
    severity,
    message,
    start: oneBased(start),
    end: oneBased(end),
    ...(related && {
      related: {
        path: related.file ?? related.source,
        message: related.message,
        start: oneBased(related.start),
        end: oneBased(related.end),
      },
    }),
  };
}
