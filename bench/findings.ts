// Prints how many known bugs the comparison finds and whom it suspects, and how much it says about ordinary code.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { isFailure } from "../src/core/finding";
import { formatPosition } from "../src/core/position";
import { installedPath } from "../src/files/installation";
import { parseBugCases, readBugCases, readFalseAlarms, readSamples } from "./findings-cases";
import { judge, noiseOf, recallOf, type JudgedSample } from "./findings-measures";
import { COMMUNITY_SYNTAXES, openReader, type Reader } from "./findings-readers";
import { testData } from "./test-data";

const { values: flags } = parseArgs({
  options: {
    /** The ordinary code to read. `further` and `held-out` are large downloads, so they are read only on request. */
    set: { type: "string", multiple: true, default: ["real-files", "more-languages"] },
    /** Only the ordinary code in this folder, which has a folder for each language id. */
    files: { type: "string" },
    /** The grammars of the tm-grammars package, in place of VS Code's own. */
    "tm-grammars": { type: "boolean" },
    /** Print the first warning of each group too. */
    list: { type: "boolean" },
  },
});

const fixture = (name: string) => installedPath("test", "fixtures", name);

function printTable(rows: readonly (readonly (string | number)[])[]): void {
  const widthOf = (column: number) => Math.max(...rows.map((row) => String(row[column]).length));
  const pad = (cell: string, column: number) =>
    column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column));
  for (const row of rows) console.log(row.map(String).map(pad).join("  "));
  console.log();
}

async function printRecall(reader: Reader): Promise<void> {
  const own = readFileSync(installedPath("test", "compare", "fixtures", "grammar-bugs.txt"), "utf8");
  const sets = {
    "grammar-bugs": readBugCases(fixture("grammar-bugs")),
    bugs: readBugCases(fixture("bugs")),
    "further-bugs": readBugCases(fixture("further-bugs")),
    "our own": parseBugCases(own),
    "held-out-bugs": readBugCases(fixture("held-out-bugs")),
  };
  const rows = [];
  for (const [name, cases] of Object.entries(sets)) {
    const { missed, rightSuspect, wrongSuspect, noSuspect } = await recallOf(cases, reader);
    for (const title of missed) console.log(`missed: ${title}`);
    for (const title of wrongSuspect) console.log(`wrong suspect: ${title}`);
    const found = cases.length - missed.length;
    rows.push([name, cases.length, found, rightSuspect.length, wrongSuspect.length, noSuspect.length]);
  }
  printTable([["Known bugs", "cases", "found", "suspect right", "wrong", "unknown"], ...rows]);
}

async function printFalseAlarms(reader: Reader): Promise<void> {
  const cases = await judge(readFalseAlarms(fixture("false-alarms")), reader);
  const warned = cases.filter(({ findings }) => findings.some(isFailure));
  for (const { name } of warned) console.log(`false alarm: ${name}`);
  console.log(`${warned.length} of ${cases.length} known false alarms get a warning.\n`);
}

function printNoise(heading: string, samples: readonly JudgedSample[]): void {
  const row = (name: string, files: readonly JudgedSample[]) => {
    const { lines, warnings, warningRate, warningGroups, findings, findingRate } = noiseOf(files);
    return [name, lines, warnings, warningRate.toFixed(2), warningGroups, findings, findingRate.toFixed(2)];
  };
  const languages = [...new Set(samples.map(({ language }) => language))];
  printTable([
    [heading, "lines", "warnings", "per 1,000", "groups", "findings", "per 1,000"],
    ...languages.map((name) =>
      row(
        name,
        samples.filter(({ language }) => language === name),
      ),
    ),
    row("all", samples),
  ]);
  const total = (step: "reading" | "judging") => samples.reduce((sum, sample) => sum + sample[step], 0);
  console.log(`Judging took ${(total("judging") / total("reading")).toFixed(3)} of the CPU time of reading.\n`);
}

function printWarnings(samples: readonly JudgedSample[]): void {
  const seen = new Set<string>();
  for (const { language, name, lines, findings } of samples) {
    for (const { start, message, group } of findings.filter(isFailure)) {
      if (seen.has(group)) continue;
      seen.add(group);
      console.log(`${language}/${name}:${formatPosition(start)}: ${message}\n    ${lines[start.line]?.trim() ?? ""}`);
    }
  }
}

/** The Sublime packages that only this set needs. Those of two sets may claim the same extension. */
function packagesOf(set: string): string[] {
  const rows = readFileSync(fixture("benchmark-packages.tsv"), "utf8").split("\n");
  return rows.map((row) => row.split("\t")).flatMap(([name = "", , , owner]) => (owner === set ? [name] : []));
}

function readerWith(packages: readonly string[]): Promise<Reader> {
  return openReader({
    sublimePackages: testData("sublime-packages"),
    communityPackages: packages.map(testData),
    extensions: flags["tm-grammars"] ? undefined : testData("vscode-extensions"),
  });
}

async function main(): Promise<void> {
  const reader = await readerWith(COMMUNITY_SYNTAXES);
  // The cases describe VS Code's own grammars, so other grammars need not have their faults.
  if (!flags["tm-grammars"]) await printRecall(reader);
  await printFalseAlarms(reader);
  for (const name of flags.files ? [flags.files] : flags.set) {
    const more = packagesOf(name);
    const ownReader = more.length > 0 ? await readerWith([...COMMUNITY_SYNTAXES, ...more]) : reader;
    const samples = await judge(readSamples(flags.files ?? testData(name)), ownReader);
    if (flags.list) printWarnings(samples);
    printNoise(name, samples);
  }
}

void main();
