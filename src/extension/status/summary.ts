import { SEVERITIES } from "../../core/finding";
import type { ComparedDocument, DocumentComparison } from "../../core/results";
import { describeReference, plural } from "../../report/wording";
import { syntaxName } from "../names";

/** What is known of the current file. `pending` lasts until its first result. */
export type FileState = DocumentComparison | { readonly status: "off" | "pending" };

export interface Summary {
  /** A codicon's name. */
  readonly icon: string;
  /** A few words for the status bar. */
  readonly text: string;
  /** Lines of plain text. */
  readonly details: readonly string[];
}

const SHORT_REASONS: Partial<Record<string, string>> = {
  "no-packages": "No Sublime packages",
  "no-syntax": "No Sublime syntax",
  "no-grammar": "No VS Code grammar",
  ignored: "Ignored",
  "binary-file": "Binary file",
  "file-too-large": "Too large to compare",
  "time-limit": "Comparison timed out",
};

export function summarize(state: FileState): Summary {
  switch (state.status) {
    case "off":
      return { icon: "diff", text: "Off", details: ["Comparison is turned off for this file."] };
    case "pending":
      return { icon: "diff", text: "Comparing…", details: ["Comparing…"] };
    case "compared":
      return summarizeComparison(state);
    default: {
      const icon = state.status === "error" && state.code !== "no-packages" ? "warning" : "diff";
      const details = ["This file was not compared.", ...state.reason.split("\n")];
      return { icon, text: SHORT_REASONS[state.code] ?? "Not compared", details };
    }
  }
}

function summarizeComparison({ vscode, sublime, counts, notes }: ComparedDocument): Summary {
  const total = SEVERITIES.reduce((sum, severity) => sum + counts[severity], 0);
  const bySeverity = SEVERITIES.filter((each) => counts[each] > 0).map((each) => plural(counts[each], each));
  const partly = notes.length > 0 ? `, ${plural(notes.length, "note")}` : "";
  return {
    icon: "diff",
    text: `${syntaxName(sublime.syntax)} · ${sublime.reference} · ${plural(total, "finding")}${partly}`,
    details: [
      total === 0 ? "No findings." : `${bySeverity.join(", ")}.`,
      `VS Code: ${vscode.grammar}`,
      `Sublime: ${sublime.syntax}`,
      `Reference: ${describeReference(sublime)}`,
      ...notes.map(({ message }) => message),
    ],
  };
}
