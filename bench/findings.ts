// Prints how many known bugs the comparison finds, and how much it says about ordinary code, by language.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Comparison } from "../src/compare/comparison";
import { remember } from "../src/core/cache";
import { isFailure } from "../src/core/finding";
import { countLines } from "../src/core/lines";
import { formatPosition } from "../src/core/position";
import { installedPath } from "../src/files/installation";
import { findingFor, parseBugCases, readBugCases, readSamples, type BugCase } from "./findings-cases";
import { openReader, type Reader } from "./findings-readers";
import { testData } from "./test-data";

const { values: flags } = parseArgs({
  options: {
    /** Ordinary code from the packages of held-out.tsv, which the conventions were not written from. */
    "held-out": { type: "boolean" },
    /** Ordinary code from this folder, which has a folder for each language id. */
    files: { type: "string" },
    /** The grammars of the tm-grammars package, in place of VS Code's own. */
    "tm-grammars": { type: "boolean" },
    /** Print each warning too. */
    list: { type: "boolean" },
  },
});

function printTable(rows: readonly (readonly string[])[]): void {
  const widthOf = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows) {
    console.log(
      row.map((cell, column) => (column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column)))).join("  "),
    );
  }
  console.log();
}

/** Adds up counts for each language, and for all of them in a last row. */
class Tally<Key extends string> {
  private readonly byLanguage = new Map<string, Record<Key, number>>();
  private readonly all: Record<Key, number>;

  constructor(private readonly zero: Record<Key, number>) {
    this.all = { ...zero };
  }

  add(language: string, counts: Record<Key, number>): void {
    const row = remember(this.byLanguage, language, () => ({ ...this.zero }));
    for (const key in counts) for (const sums of [row, this.all]) sums[key] += counts[key];
  }

  rows(cells: (counts: Record<Key, number>) => (string | number)[]): string[][] {
    const languages = [...this.byLanguage].sort(([a], [b]) => a.localeCompare(b));
    return [...languages, ["all", this.all] as const].map(([language, counts]) => [
      language,
      ...cells(counts).map(String),
    ]);
  }
}

async function printRecall(heading: string, cases: readonly BugCase[], read: Reader): Promise<void> {
  const tally = new Tally({ cases: 0, found: 0 });
  for (const bug of cases) {
    const found = findingFor(bug, new Comparison(await read(bug)).findings());
    if (!found) console.log(`missed: ${bug.title}`);
    tally.add(bug.language, { cases: 1, found: found ? 1 : 0 });
  }
  printTable([[heading, "cases", "found"], ...tally.rows(({ cases, found }) => [cases, found])]);
}

async function printNoise(folder: string, read: Reader): Promise<void> {
  const tally = new Tally({ lines: 0, warnings: 0, findings: 0 });
  for (const sample of readSamples(folder)) {
    const readings = await read(sample);
    const divergences = new Comparison(readings).findings();
    const warnings = divergences.filter(isFailure);
    tally.add(sample.language, {
      lines: countLines(readings.lines),
      warnings: warnings.length,
      findings: divergences.length,
    });
    for (const { start, message } of flags.list ? warnings : []) {
      console.log(
        `${sample.language}/${sample.name}:${formatPosition(start)}: ${message}\n    ${readings.lines[start.line]?.trim() ?? ""}`,
      );
    }
  }
  const rate = (count: number, lines: number) => ((count / lines) * 1000).toFixed(2);
  printTable([
    ["Ordinary code", "lines", "warnings", "per 1,000", "findings", "per 1,000"],
    ...tally.rows(({ lines, warnings, findings }) => [
      lines,
      warnings,
      rate(warnings, lines),
      findings,
      rate(findings, lines),
    ]),
  ]);
}

async function main(): Promise<void> {
  const read = await openReader(
    testData("sublime-packages"),
    flags["tm-grammars"] ? undefined : testData("vscode-extensions"),
  );
  // The cases describe VS Code's own grammars, so other grammars need not have their faults.
  if (!flags["tm-grammars"]) {
    await printRecall("Reported bugs", readBugCases(installedPath("test", "fixtures", "grammar-bugs")), read);
    const own = readFileSync(installedPath("test", "compare", "fixtures", "grammar-bugs.txt"), "utf8");
    await printRecall("Our own cases", parseBugCases(own), read);
  }
  await printNoise(flags.files ?? testData(flags["held-out"] ? "held-out" : "real-files"), read);
}

void main();
