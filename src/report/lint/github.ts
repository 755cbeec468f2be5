import { SEVERITIES } from "../../core/finding";
import { githubAnnotation, type Annotation } from "../github";
import { lintSummary, type FileLint } from "./results";

/** GitHub shows only the first few annotations of a step, so the gravest come first. */
export function lintAnnotations(files: readonly FileLint[]): string {
  const unchecked = files.flatMap((file): Annotation[] =>
    file.status === "error"
      ? [{ level: "error", file: file.path, title: "Scopediff: not checked", message: file.reason }]
      : [],
  );
  const checked = files.filter((file) => file.status === "checked");
  const problems = SEVERITIES.flatMap((severity) =>
    checked.flatMap(({ path, problems }) =>
      problems
        .filter((problem) => problem.severity === severity)
        .map(({ code, message, start, end }): Annotation => ({
          level: severity === "error" || severity === "warning" ? severity : "notice",
          file: path,
          range: { start, end },
          title: `Scopediff: ${code}`,
          message,
        })),
    ),
  );
  const notes = checked.flatMap(({ path, notes }) =>
    notes.map((message): Annotation => ({ level: "notice", file: path, title: "Scopediff: note", message })),
  );
  return `${[...[...unchecked, ...problems, ...notes].map(githubAnnotation), lintSummary(files)].join("\n")}\n`;
}
