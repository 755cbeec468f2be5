import { buildSync } from "esbuild";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installedPath } from "../../src/files/installation";
import { discoverGrammars } from "../../src/textmate/discover";
import { chooseGrammar } from "../../src/textmate/languages";
import { median, race, round, spread, type Row, type Section } from "./measure";
import { linesOf, type Material, type Sample } from "./samples";

const ENGINE_PROGRAM = `
const [library, packages, file] = process.argv.slice(2);
require(library).loadPackages([packages]).then((all) => all.syntaxForFile(file))
  .then((syntax) => syntax.tokenize(require("node:fs").readFileSync(file, "utf8")));`;

const USAGE_HOOK = `
if (require("node:worker_threads").isMainThread) process.on("exit", () =>
  require("node:fs").writeFileSync(__dirname + "/usage.json", JSON.stringify(process.resourceUsage())));`;

function write(folder: string, name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Status 1 only means that a comparison had findings. */
function run(program: string, args: readonly string[], worstStatus = 0): void {
  const { status, stderr } = spawnSync(program, args, { stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" });
  if (status === null || status > worstStatus) throw new Error(`${[program, ...args].join(" ")} failed:\n${stderr}`);
}

/** Runs Node, and gives what it used. */
function usageOf({ scratch }: Material, args: readonly string[]): NodeJS.ResourceUsage {
  run(process.execPath, ["--require", write(scratch, "usage.cjs", USAGE_HOOK), ...args], 1);
  return JSON.parse(readFileSync(join(scratch, "usage.json"), "utf8")) as NodeJS.ResourceUsage;
}

function compareCommand({ packages, grammars }: Material, ...rest: string[]): string[] {
  const sources = ["--packages", packages, "--grammars", grammars, "--reference", "embedded"];
  return [installedPath("dist", "cli.mjs"), "compare", "--format", "json", ...sources, ...rest];
}

/** Runs `measure` on a document of each language, with the arguments that make Node run the peer on it. */
async function forEachDocument(
  material: Material,
  lineCount: number,
  measure: (sample: Sample, document: string, peer: string[]) => Row,
): Promise<Row[]> {
  const { scratch } = material;
  const catalog = await discoverGrammars({ folders: [material.grammars] });
  const outfile = installedPath("dist", "bench-peer-process.cjs");
  buildSync({ entryPoints: [installedPath("bench/speed/peer-process.ts")], outfile, bundle: true, platform: "node" });
  return material.samples.map((sample) => {
    const { scopeName } = chooseGrammar(catalog, sample.language);
    const grammars = write(scratch, "grammars.json", JSON.stringify({ scopeName, grammars: catalog.grammars }));
    const document = write(scratch, `document${sample.extension}`, linesOf(sample, lineCount).join("\n"));
    return { language: sample.language, ...measure(sample, document, [outfile, grammars, document]) };
  });
}

export async function freshProcess(material: Material): Promise<Section> {
  const bat = ["batcat", "bat"].find((name) => spawnSync(name, ["--version"]).status === 0);
  const program = write(material.scratch, "engine.cjs", ENGINE_PROGRAM);
  const rows = await forEachDocument(material, 1_000, (_, document, peer) => {
    const contenders = {
      engine: () => run(process.execPath, [program, installedPath("dist", "index.js"), material.packages, document]),
      peer: () => run(process.execPath, peer),
      bat: () => bat && run(bat, ["--no-config", "--color=always", "--style=plain", "--paging=never", document]),
    };
    race(1, contenders);
    const times = race(7, contenders);
    return {
      "engine ms": round(times.engine),
      "vscode-textmate ms": round(times.peer),
      "bat ms": bat ? round(times.bat) : "not installed",
      "engine / vscode-textmate": round(times.engine / times.peer),
      ...(bat && { "bat / vscode-textmate": round(times.bat / times.peer) }),
    };
  });
  const columns = ["engine / vscode-textmate", ...(bat ? ["bat / vscode-textmate"] : [])];
  return { rows, summary: columns.map((column) => spread(rows, column)) };
}

export function startUp(material: Material): Section {
  const rows = material.samples.map((sample) => {
    const document = write(material.scratch, `document${sample.extension}`, linesOf(sample, 4).join("\n"));
    const contenders = {
      compare: () => run(process.execPath, compareCommand(material, "--language", sample.language, document), 1),
      empty: () => run(process.execPath, ["--eval", ""]),
    };
    race(2, contenders);
    const { compare, empty } = race(7, contenders);
    return {
      language: sample.language,
      "compare ms": round(compare),
      "empty Node ms": round(empty),
      "compare / empty Node": round(compare / empty),
    };
  });
  const caveat = "NODE_EXTRA_CA_CERTS is set. It slows the start of every Node process, and so lowers this ratio.";
  return {
    rows,
    summary: [spread(rows, "compare / empty Node"), ...(process.env.NODE_EXTRA_CA_CERTS ? [caveat] : [])],
  };
}

export async function peakMemory(material: Material): Promise<Section> {
  const megabytes = (args: readonly string[]) => usageOf(material, args).maxRSS / 1024;
  const rows = await forEachDocument(material, 10_000, ({ language }, document, peer) => {
    const command = compareCommand(material, "--language", language, document);
    run(process.execPath, command, 1);
    const [ours, theirs] = [megabytes(command), megabytes(peer)];
    return { "compare MB": round(ours), "vscode-textmate MB": round(theirs), ratio: round(ours / theirs) };
  });
  return { rows, summary: [spread(rows, "ratio")] };
}

/** On the folder, and on several copies of it, where each worker's warming up counts for less. */
export function workers(material: Material): Section {
  run(process.execPath, compareCommand(material, material.realFiles), 1);
  const rows = [1, 4].map((copies) => {
    const folder = join(material.scratch, `${copies}-copies`);
    for (let copy = 0; copy < copies; copy++)
      cpSync(material.realFiles, join(folder, String(copy)), { recursive: true });
    const processor = { 1: [] as number[], 2: [] as number[] };
    const compareWith = (jobs: 1 | 2) => () => {
      const usage = usageOf(material, compareCommand(material, "--jobs", String(jobs), folder));
      processor[jobs].push((usage.userCPUTime + usage.systemCPUTime) / 1_000);
    };
    const { one, two } = race(copies === 1 ? 5 : 3, { one: compareWith(1), two: compareWith(2) });
    return {
      copies,
      "one worker ms": round(one),
      "its processor ms": round(median(processor[1])),
      "two workers ms": round(two),
      "their processor ms": round(median(processor[2])),
      "times as fast": round(one / two),
    };
  });
  return { rows, summary: [`times as fast: ${rows.map((row) => row["times as fast"]).join(", ")}`] };
}
