// The bounds here are close to the published figures. `npm run bench:findings` prints the same measures.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { findingFor, parseBugCases, readBugCases, readFalseAlarms, readSamples } from "../../bench/findings-cases";
import { judge, noiseOf, recallOf } from "../../bench/findings-measures";
import { COMMUNITY_SYNTAXES, openReader, type Reader } from "../../bench/findings-readers";
import { applyBaseline, parseBaseline } from "../../src/compare/baseline";
import { Comparison } from "../../src/compare/comparison";
import type { AcceptedPair } from "../../src/compare/options";
import { isFailure, type Finding } from "../../src/core/finding";
import { coverChanges, diffLines } from "../../src/core/lines";
import { comparePositions, oneBased, type Range } from "../../src/core/position";
import {
  communityPackagePath,
  describeTier,
  fixturePath,
  moreLanguagesPath,
  realFilesPath,
  sublimePackagesPath,
  vscodeExtensionsPath,
} from "../support/tiers";

const NEEDS = ["sublime-packages", "community-packages", "vscode-extensions"] as const;

let reader: Reader;
let opening: Promise<Reader> | undefined;
async function open(): Promise<void> {
  reader = await (opening ??= openReader({
    sublimePackages: sublimePackagesPath,
    communityPackages: COMMUNITY_SYNTAXES.map(communityPackagePath),
    extensions: vscodeExtensionsPath,
  }));
}

describeTier(NEEDS, "reported bugs", () => {
  beforeAll(open);
  const cases = ["grammar-bugs", "bugs", "further-bugs"].flatMap((set) =>
    readBugCases(fixturePath(set)).map((bug) => ({ ...bug, path: `${set}/${bug.title}/${bug.name}` })),
  );

  test("all but a few are found, and the suspect is mostly named and never wrong", async () => {
    const { missed, rightSuspect, wrongSuspect } = await recallOf(cases, reader);
    expect(cases.length).toBeGreaterThanOrEqual(121);
    expect(wrongSuspect).toEqual([]);
    expect(missed).toEqual([
      "java-capital-in-package-name",
      "powershell-operator-after-number",
      "python-inline-raw-placeholder",
      "sql-default-in-added-column",
    ]);
    expect(rightSuspect.length).toBeGreaterThanOrEqual(90);
  }, 120_000);

  test("of the held-out ones, as many are found as is published", async () => {
    const { rightSuspect, wrongSuspect, noSuspect } = await recallOf(
      readBugCases(fixturePath("held-out-bugs")),
      reader,
    );
    expect(wrongSuspect).toEqual([]);
    expect(rightSuspect.length + noSuspect.length).toBeGreaterThanOrEqual(8);
  });

  const runaways = cases.filter(({ kind, path }) => kind === "runaway" && !path.startsWith("further-bugs"));
  test.each(runaways)("$title is a runaway from an earlier line", async (bug) => {
    const finding = findingFor(bug, new Comparison(await reader.read(bug)).findings());
    expect(finding?.kind).toBe("runaway");
    expect(finding?.start.line).toBeLessThan(bug.at.line);
    expect(finding?.message).not.toMatch(/starts at (\d+):\d+ goes on at \1:/);
  });

  test.each(cases)("$title follows the removal of each line as a fresh comparison would", async (bug) => {
    const readings = await reader.read(bug);
    const comparison = new Comparison(readings);
    let before = readings.lines;
    for (const lines of readings.lines.map((_, line, all) => all.toSpliced(line, 1))) {
      const change = diffLines(before, lines);
      comparison.edit(
        { ...readings, lines },
        coverChanges(readings.vscode.edit(lines, change), readings.sublime.edit(lines, change)),
      );
      const fresh = new Comparison(await reader.read({ ...bug, text: lines.join("\n") }));
      expect(comparison.findings()).toEqual(fresh.findings());
      before = lines;
    }
  });

  describe("with the files that the first release wrote", () => {
    const stored = (name: string) => readFileSync(fixturePath("released", name), "utf8");
    const baseline = parseBaseline(stored("baseline.json"), "baseline.json");
    const released = JSON.parse(stored("findings.json")) as Record<string, (Range & { accept: AcceptedPair })[]>;
    const known = cases.filter(({ path }) => released[path]);
    const wasFound = (path: string) => (finding: Finding) =>
      released[path]!.some(
        ({ start, end }) =>
          comparePositions(start, oneBased(finding.end)) < 0 && comparePositions(oneBased(finding.start), end) < 0,
      );

    test.each(known)("the baseline still covers $title", async (bug) => {
      const readings = await reader.read(bug);
      const same = new Comparison(readings).findings().filter(wasFound(bug.path));
      expect(same).not.toEqual([]);
      expect(applyBaseline(same, readings.lines, baseline.get(`../${bug.path}`)).findings).toEqual([]);
    });

    test.each(known)("the accepted pairs still cover $title", async (bug) => {
      const options = { language: bug.language, accepted: released[bug.path]!.map(({ accept }) => accept) };
      expect(new Comparison(await reader.read(bug), options).findings().filter(wasFound(bug.path))).toEqual([]);
    });
  });
});

describeTier(NEEDS, "our own cases", () => {
  beforeAll(open);

  test("each bug is found, unless a convention knowingly hides it", async () => {
    const cases = parseBugCases(readFileSync(join(__dirname, "fixtures/grammar-bugs.txt"), "utf8"));
    const { missed, rightSuspect, wrongSuspect } = await recallOf(cases, reader);
    expect({ missed, wrongSuspect }).toEqual({ missed: ["markdown: setext heading"], wrongSuspect: [] });
    expect(rightSuspect.length).toBeGreaterThanOrEqual(30);
  }, 120_000);

  test("no known false alarm gets a warning", async () => {
    const cases = await judge(readFalseAlarms(fixturePath("false-alarms")), reader);
    expect(cases.length).toBeGreaterThanOrEqual(10);
    expect(cases.filter(({ findings }) => findings.some(isFailure)).map(({ name }) => name)).toEqual([]);
  }, 120_000);
});

describeTier([...NEEDS, "real-files", "more-languages"], "ordinary code", () => {
  beforeAll(open);

  test.each([
    ["real-files", realFilesPath, 0.14, 0.86],
    ["more-languages", moreLanguagesPath, 1, 6],
  ])(
    "%s stays near its published rates for each 1,000 lines",
    async (_, folder, warnings, findings) => {
      const { warningRate, findingRate } = noiseOf(await judge(readSamples(folder), reader));
      expect(warningRate).toBeGreaterThan(warnings / 2);
      expect(warningRate).toBeLessThanOrEqual(warnings);
      expect(findingRate).toBeLessThanOrEqual(findings);
    },
    600_000,
  );
});
