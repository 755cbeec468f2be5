import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { splitLines, type Lines } from "../../src/core/lines";
import { SyntaxSet, type MatcherName } from "../../src/engine/syntax-set";
import { EmbeddedReference } from "../../src/reference/embedded";
import { parseTestHeader, TEST_FILE_PREFIX } from "../../src/syntax-test/header";
import { millisecondsUntil, round, type Section } from "./measure";
import { openPackages, type Material } from "./samples";

interface TestFile {
  readonly fileName: string;
  readonly lines: Lines;
}

/** The milliseconds of each file. */
async function runAll(material: Material, files: readonly TestFile[], matcher: MatcherName): Promise<number[]> {
  const packages = openPackages(material);
  const reference = new EmbeddedReference(packages, new SyntaxSet({ source: packages, matcher }));
  const run = (file: TestFile) =>
    reference.runSyntaxTest({ ...file, syntax: packages.resolve(parseTestHeader(file.lines[0] ?? "").syntax) });
  const times: number[] = [];
  for (const file of files) times.push(await millisecondsUntil(() => run(file)));
  return times;
}

function total(files: string, fastTimes: readonly number[], onigurumaTimes: readonly number[]) {
  const sum = (times: readonly number[]) => times.reduce((all, time) => all + time, 0);
  const [fast, oniguruma] = [sum(fastTimes), sum(onigurumaTimes)];
  return { files, "fast ms": round(fast), "Oniguruma ms": round(oniguruma), "times as fast": round(oniguruma / fast) };
}

/** With no cache, so that loading and compiling count. The fast matcher goes first, and pays for what the two share. */
export async function syntaxTests(material: Material): Promise<Section> {
  const files = readdirSync(material.packages, { recursive: true, encoding: "utf8" })
    .filter((file) => basename(file).startsWith(TEST_FILE_PREFIX))
    .map((file) => ({
      fileName: basename(file),
      lines: splitLines(readFileSync(join(material.packages, file), "utf8")),
    }));
  const fast = await runAll(material, files, "fast");
  const oniguruma = await runAll(material, files, "oniguruma");
  // One pattern on which Oniguruma backtracks can outweigh all else.
  const slowest = oniguruma.indexOf(Math.max(...oniguruma));
  const rows = [
    total(`all ${files.length}`, fast, oniguruma),
    total(`without ${files[slowest]?.fileName ?? ""}`, fast.toSpliced(slowest, 1), oniguruma.toSpliced(slowest, 1)),
  ];
  return { rows, summary: rows.map((row) => `times as fast, ${row.files}: ${row["times as fast"]}`) };
}
