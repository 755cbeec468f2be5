// Half-typed code makes the editors disagree on lines that nobody touched, so an edit's new findings wait for the save.
import type { Finding } from "../../core/finding";
import type { Lines } from "../../core/lines";
import type { ComparedDocument } from "../../core/results";

interface FindingsInText {
  readonly findings: readonly Finding[];
  readonly lines: Lines;
}

/** A comparison of `lines` with only the findings that the saved text has too, and how many that leaves out. */
export function withholdNewFindings<Result extends Pick<ComparedDocument, "findings" | "counts">>(
  saved: FindingsInText,
  comparison: Result,
  lines: Lines,
): { comparison: Result; withheld: number } {
  const kept = findingsKeptSince(saved, { findings: comparison.findings, lines });
  const withheld = comparison.findings.filter((finding) => !kept.has(finding));
  const counts = { ...comparison.counts };
  for (const { severity } of withheld) counts[severity]--;
  const findings = comparison.findings.filter((finding) => kept.has(finding));
  return { comparison: { ...comparison, findings, counts }, withheld: withheld.length };
}

/**
 * The current findings that the saved text has too. One is known by its kind and the text of its line, so it may move.
 * On an edited line, it counts as a saved finding of the same kind that is no longer found anywhere else.
 */
function findingsKeptSince(saved: FindingsInText, current: FindingsInText): Set<Finding> {
  const unclaimed = new Map<string, string[]>();
  for (const finding of saved.findings) {
    const texts = unclaimed.get(keyOf(finding)) ?? [];
    texts.push(lineOf(finding, saved));
    unclaimed.set(keyOf(finding), texts);
  }

  const kept = new Set<Finding>();
  for (const finding of current.findings) {
    const texts = unclaimed.get(keyOf(finding)) ?? [];
    const index = texts.indexOf(lineOf(finding, current));
    if (index === -1) continue;
    texts.splice(index, 1);
    kept.add(finding);
  }

  let savedLines: ReadonlySet<string> | undefined;
  for (const finding of current.findings) {
    const texts = unclaimed.get(keyOf(finding));
    if (kept.has(finding) || !texts?.length) continue;
    if ((savedLines ??= new Set(saved.lines)).has(lineOf(finding, current))) continue;
    texts.pop();
    kept.add(finding);
  }
  return kept;
}

/** A runaway's pair depends on the text that it runs over, which an edit below its cause changes. */
function keyOf({ kind, pair, runaway }: Finding): string {
  return runaway ? `${kind}\n${runaway.side}` : `${kind}\n${pair.vscode}\n${pair.sublime}`;
}

function lineOf({ start }: Finding, { lines }: FindingsInText): string {
  return lines[start.line] ?? "";
}
