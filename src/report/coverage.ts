import { remember } from "../core/cache";
import type { FileCoverage, RuleCoverage } from "../syntax-test/coverage";
import { terminalSafe } from "./escape";
import { colorsOf, type TextOptions } from "./text-style";
import { plural } from "./wording";

/** The LCOV file has the rest. */
const MAX_UNREACHED_LISTED = 10;

/** A line that holds several rules gets the count of the least used, so that an unreached one shows. */
export function coverageLcov(files: readonly FileCoverage[]): string {
  const records = files.flatMap(({ path, rules }) => {
    const lines = new Map<number, number>();
    for (const { line, hits } of rules) lines.set(line, Math.min(hits, lines.get(line) ?? Infinity));
    return [
      "TN:",
      `SF:${path}`,
      ...[...lines].map(([line, hits]) => `DA:${line},${hits}`),
      `LF:${lines.size}`,
      `LH:${[...lines.values()].filter((hits) => hits > 0).length}`,
      "end_of_record",
    ];
  });
  return records.map((line) => `${line}\n`).join("");
}

/** For each file, the share of its rules that a test reaches, and the contexts or entries with the most that none does. */
export function coverageText(files: readonly FileCoverage[], options: TextOptions = {}): string {
  if (files.length === 0) return "Coverage: no test ran, so nothing was measured.\n";
  const colors = colorsOf(options);
  const share = Math.max(files.length > MAX_UNREACHED_LISTED ? 0 : 3, Math.floor(MAX_UNREACHED_LISTED / files.length));
  const lines = files.flatMap((file) => {
    const { path, rules } = file;
    const groups = groupUnreached(file);
    const listed = groups.slice(0, share);
    const others = groups.slice(share).flatMap(([, unreached]) => unreached).length;
    return [
      `${terminalSafe(path)}: ${describeShare(rules)}`,
      ...listed.map(([name, unreached]) =>
        colors.dim(`  not reached in ${terminalSafe(name)}: ${describeLines(unreached)}`),
      ),
      ...(listed.length > 0 && others > 0 ? [colors.dim(`  and ${plural(others, "more rule")}`)] : []),
    ];
  });
  return `${[...lines, colors.bold(`Coverage: ${describeShare(files.flatMap(({ rules }) => rules))}`)].join("\n")}\n`;
}

function describeShare(rules: readonly RuleCoverage[]): string {
  const reached = rules.filter(({ hits }) => hits > 0).length;
  // Rounded down, so that 100% means all.
  const percentage = Math.floor((1000 * reached) / rules.length) / 10;
  return `${reached.toLocaleString("en")} of ${plural(rules.length, "rule")} reached (${percentage}%)`;
}

function groupUnreached({ side, rules }: FileCoverage): [string, RuleCoverage[]][] {
  const groups = new Map<string, RuleCoverage[]>();
  for (const rule of rules.filter(({ hits }) => hits === 0)) {
    remember(groups, side === "vscode" ? entryOf(rule.name) : rule.name, () => []).push(rule);
  }
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}

/** `#string` for `#string.patterns[2].begin`. An entry's own name may have dots. */
function entryOf(rulePath: string): string {
  return rulePath.replace(/\.(?:patterns\[|\w*[cC]aptures[.[]).*|\[.*|\.(?:match|begin|end|while)$/s, "");
}

function describeLines(rules: readonly RuleCoverage[]): string {
  const lines = [...new Set(rules.map(({ line }) => line))];
  const shown = lines.slice(0, MAX_UNREACHED_LISTED);
  return `${lines.length === 1 ? "line" : "lines"} ${shown.join(", ")}${lines.length > shown.length ? ", …" : ""}`;
}
