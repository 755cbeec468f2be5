// Usage: node scripts/run-bench.mjs grammar-suites PROJECT [-g GRAMMAR]... [-s SCOPE] [--spoil GRAMMAR] [TESTS...]
// Runs a copy of a project's suite with vscode-tmgrammar-test and with Scopediff, as it is and spoiled, and prints where
// they disagree. Only the tool gets -g and -s: Scopediff has to find the grammars by itself.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { installedPath } from "../src/files/installation";
import { isGrammarTestHeader } from "../src/syntax-test/grammar-test";
import type { TestReport } from "../src/syntax-test/report";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    grammar: { type: "string", short: "g", multiple: true, default: [] },
    scope: { type: "string", short: "s" },
    /** The grammar to spoil. By default, the first that is given. */
    spoil: { type: "string" },
  },
});
const [project, ...paths] = positionals;
const spoiled = flags.spoil ?? flags.grammar[0];
if (project === undefined || spoiled === undefined) throw new Error("Name a project, and a grammar to spoil.");

const cwd = mkdtempSync(join(tmpdir(), "scopediff-suite-"));
process.on("exit", () => rmSync(cwd, { recursive: true, force: true }));
cpSync(project, cwd, {
  recursive: true,
  preserveTimestamps: true,
  filter: (path) => basename(path) !== "node_modules",
});

const read = (path: string) => readFileSync(join(cwd, path), "utf8");
const node = (...args: string[]) =>
  spawnSync(process.execPath, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 30 }).stdout;
const scopediff = (...args: string[]) =>
  (JSON.parse(node(installedPath("dist", "cli.mjs"), "test", "--format", "json", ...args)) as TestReport).files;

function tool(name: "unit" | "snapshot", files: readonly string[], ...args: string[]): string {
  const program = installedPath("node_modules", "vscode-tmgrammar-test", "dist", `${name}.js`);
  const scope = name === "snapshot" && flags.scope !== undefined ? ["-s", flags.scope] : [];
  const grammars = flags.grammar.flatMap((grammar) => ["-g", grammar]);
  return files.length === 0 ? "" : node(program, ...grammars, ...scope, ...args, ...files);
}

const tests = scopediff(...paths).filter(({ dialect, status }) => dialect && status !== "skipped");
const units = tests.map(({ path }) => path).filter((path) => isGrammarTestHeader(read(path).split("\n")[0] ?? ""));
const samples = tests.flatMap(({ path, snapshot }) => (snapshot ? path : []));
const snapshots = samples.map((path) => `${path}.snap`);

/** A verdict is whether a file passes, and which lines of a unit test fail. */
function compareVerdicts(): string {
  const [ofUnits, ofSamples] = [tool("unit", units, "--compact"), tool("snapshot", samples)];
  const files = scopediff(...tests.map(({ path }) => path));
  const differing = files.filter(({ path, status, failures }) => {
    const passes = (among: string[], output: string) => !among.includes(path) || output.includes(` ${path} run succ`);
    const reported = ofUnits.split("\n").flatMap((line) => line.split(`ERROR ${path}:`)[1]?.split(":")[0] ?? []);
    const failing = failures.filter(({ check }) => check === "scope").map(({ line }) => line);
    return (
      (status === "passed") !== (passes(units, ofUnits) && passes(samples, ofSamples)) ||
      [...new Set(reported)].join() !== [...new Set(failing)].join()
    );
  });
  const failed = files.filter(({ status }) => status !== "passed").length;
  return `${failed} of ${files.length} fail, ${describe(
    "verdicts",
    differing.map(({ path }) => path),
  )}`;
}

function compareSnapshots(): string {
  const writtenBy = (update: () => unknown) =>
    withChanges(snapshots, String, () => {
      update();
      return snapshots.map(read);
    });
  const byTool = writtenBy(() => tool("snapshot", samples, "--updateSnapshot"));
  const byScopediff = writtenBy(() => scopediff("--update-snapshots", ...samples));
  return describe(
    `of ${snapshots.length} snapshots`,
    snapshots.filter((_, at) => byTool[at] !== byScopediff[at]),
  );
}

function describe(what: string, differing: readonly string[]): string {
  if (differing.length > 0) process.exitCode = 1;
  return [`${differing.length} ${what} differ`, ...differing.slice(0, 3)].join(" ");
}

function withChanges<T>(files: readonly string[], change: (text: string) => string, run: () => T): T {
  const originals = files.map((path) => [join(cwd, path), read(path)] as const);
  for (const [path, text] of originals) writeFileSync(path, change(text));
  const result = run();
  for (const [path, text] of originals) writeFileSync(path, text);
  return result;
}

/** Changes one match in so many, counting across all the texts that it is given. */
function oneIn(count: number, pattern: RegExp, change: (match: string) => string): (text: string) => string {
  let seen = 0;
  return (text) => text.replace(pattern, (match) => (++seen % count === 0 ? change(match) : match));
}

const SCOPE = /(?<=["> ])(?:comment|constant|entity|keyword|meta|punctuation|storage|string|variable)\.[\w.-]+/g;
const ROUNDS: [name: string, files: string[], change: (text: string) => string][] = [
  ["as it is", [], String],
  ["scopes renamed", [spoiled], oneIn(11, SCOPE, (name) => `${name}.spoiled`)],
  ["includes broken", [spoiled], oneIn(11, /(?<=[">])#[\w-]+(?=["<])/g, (name) => `${name}-spoiled`)],
  ["markers moved", [...units, ...snapshots], oneIn(37, /(?<=^[^\w\s>]+ +)\^/gm, () => " ^")],
];

console.log(`${basename(project)}: ${units.length} unit tests, ${samples.length} snapshots`);
const checks = samples.length > 0 ? [compareVerdicts, compareSnapshots] : [compareVerdicts];
for (const [name, files, change] of ROUNDS) {
  console.log(`  ${name}: ${withChanges(files, change, () => checks.map((check) => check())).join("; ")}`);
}
