import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { findingFor, parseBugCases, readBugCases, readSamples, type BugCase } from "../../bench/findings-cases";
import { openReader, type Reader } from "../../bench/findings-readers";
import { Comparison } from "../../src/compare/comparison";
import { isFailure } from "../../src/core/finding";
import { countLines, coverChanges, diffLines } from "../../src/core/lines";
import { describeTier, fixturePath, realFilesPath, sublimePackagesPath, vscodeExtensionsPath } from "../support/tiers";

let read: Reader;
let opening: Promise<Reader> | undefined;
const open = async () => void (read = await (opening ??= openReader(sublimePackagesPath, vscodeExtensionsPath)));

async function missed(cases: BugCase[]): Promise<string[]> {
  const titles = [];
  for (const bug of cases) if (!findingFor(bug, new Comparison(await read(bug)).findings())) titles.push(bug.title);
  return titles;
}

describeTier(["sublime-packages", "vscode-extensions"], "reported grammar bugs", () => {
  beforeAll(open);
  const cases = readBugCases(fixturePath("grammar-bugs"));

  test("each has a finding on its misread text", async () => {
    expect(cases.length).toBeGreaterThanOrEqual(31);
    expect(await missed(cases)).toEqual([]);
  });

  test.each(cases.filter(({ kind }) => kind === "runaway"))("$title is a runaway from an earlier line", async (bug) => {
    const finding = findingFor(bug, new Comparison(await read(bug)).findings());
    expect(finding?.kind).toBe("runaway");
    expect(finding?.start.line).toBeLessThan(bug.at.line);
  });

  test.each(cases)("$title follows the removal of each line as a fresh comparison would", async (bug) => {
    const readings = await read(bug);
    const comparison = new Comparison(readings);
    let before = readings.lines;
    for (const lines of readings.lines.map((_, line, all) => all.toSpliced(line, 1))) {
      const change = diffLines(before, lines);
      comparison.edit(
        { ...readings, lines },
        coverChanges(readings.vscode.edit(lines, change), readings.sublime.edit(lines, change)),
      );
      expect(comparison.findings()).toEqual(new Comparison(await read({ ...bug, text: lines.join("\n") })).findings());
      before = lines;
    }
  });
});

describeTier(["sublime-packages", "vscode-extensions"], "our own grammar bugs", () => {
  beforeAll(open);

  test("each has a finding, unless a convention knowingly hides it", async () => {
    const cases = parseBugCases(readFileSync(join(__dirname, "fixtures/grammar-bugs.txt"), "utf8"));
    expect(await missed(cases)).toEqual(["html: style attribute", "markdown: setext heading"]);
  });
});

describeTier(["sublime-packages", "real-files", "vscode-extensions"], "ordinary code", () => {
  beforeAll(open);

  test("gives at most 1 warning and 5 findings for each 1,000 lines, and no language over 5 warnings", async () => {
    const counts: { language: string; lines: number; warnings: number; findings: number }[] = [];
    for (const sample of readSamples(realFilesPath)) {
      const readings = await read(sample);
      const divergences = new Comparison(readings).findings();
      const warnings = divergences.filter(isFailure).length;
      counts.push({
        language: sample.language,
        lines: countLines(readings.lines),
        warnings,
        findings: divergences.length,
      });
    }
    const rate = (what: "warnings" | "findings", files = counts) =>
      (1000 * files.reduce((sum, file) => sum + file[what], 0)) / files.reduce((sum, file) => sum + file.lines, 0);

    expect(rate("warnings")).toBeLessThanOrEqual(1);
    expect(rate("findings")).toBeLessThanOrEqual(5);
    for (const language of new Set(counts.map((file) => file.language))) {
      expect(
        rate(
          "warnings",
          counts.filter((file) => file.language === language),
        ),
        language,
      ).toBeLessThanOrEqual(5);
    }
  }, 600_000);
});
