import type { Finding } from "../../core/finding";
import type { Lines } from "../../core/lines";
import { formatPosition } from "../../core/position";
import type { RuleLocation } from "../../core/reading";
import type { ComparedDocument, DocumentComparison } from "../../core/results";
import { describeReference } from "../../report/wording";
import { placeName } from "../common/plain-text";

/** How much of the text before a finding is tried, until it shows the finding by itself. */
const LINES_BEFORE = [0, 1, 2, 3, 5, 8, 13, 21, 34];

/** Enough to show that a runaway goes on, however far it does. */
const MAX_LINES_AFTER = 3;

interface BugReportRequest {
  readonly lines: Lines;
  readonly comparison: ComparedDocument;
  readonly finding: Finding;
  /** The editor's name and version. */
  readonly editor: string;
  /** Compares other text, with the same grammar and syntax. */
  readonly compare: (text: string) => Promise<DocumentComparison>;
}

/** Markdown for an issue tracker, with the shortest excerpt that was seen to reproduce the finding. It names no paths. */
export async function bugReport(request: BugReportRequest): Promise<string> {
  const { lines, comparison, finding } = request;
  const cause = finding.runaway?.opened.line ?? finding.start.line;
  const last = Math.min(finding.end.line, finding.start.line + MAX_LINES_AFTER);
  const excerptFrom = (first: number) => lines.slice(first, last + 1).join("\n");
  const firsts = new Set(LINES_BEFORE.map((count) => Math.max(0, Math.min(cause, finding.start.line) - count)));

  for (const first of firsts) {
    const result = await request.compare(`${excerptFrom(first)}\n`);
    const same = (result.status === "compared" ? result.findings : []).find(
      ({ kind, pair, start }) =>
        kind === finding.kind &&
        pair.vscode === finding.pair.vscode &&
        pair.sublime === finding.pair.sublime &&
        start.line === finding.start.line - first,
    );
    if (same) return format(request, same, fenced(excerptFrom(first), comparison.vscode.language));
  }
  const caveat = `From line ${finding.start.line + 1} of a longer file. These lines alone do not reproduce it.`;
  return format(
    request,
    finding,
    `${caveat}\n\n${fenced(excerptFrom(finding.start.line), comparison.vscode.language)}`,
  );
}

function format({ comparison, editor }: BugReportRequest, finding: Finding, excerpt: string): string {
  const { vscode, sublime } = comparison;
  const side = (title: string, scopes: readonly string[], rule: RuleLocation | undefined) =>
    [title, `  scopes: ${scopes.join(" ")}`, ...(rule ? [`  rule:   ${rule.name} (${placeName(rule)})`] : [])].join(
      "\n",
    );
  const readings = [
    finding.message,
    side(`${editor}, ${vscode.grammar}`, finding.vscode, finding.rules?.vscode),
    side(`${sublime.syntax} by ${describeReference(sublime)}`, finding.sublime, finding.rules?.sublime),
  ];
  return [
    "VS Code and Sublime read this differently:",
    excerpt,
    `At ${formatPosition(finding.start)}, Scopediff reports a \`${finding.kind}\` divergence:`,
    `${fenced(readings.join("\n\n"), "text")}\n`,
  ].join("\n\n");
}

function fenced(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
