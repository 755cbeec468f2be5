import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/folders";
import { outputOf, projectRoot } from "../support/processes";

const SYNTAX = "{ scope: source.w, contexts: { main: [{ match: '\\w+', scope: word }] } }";

// Adds up what the young generation's collections move to the old one.
const PROGRAM = `
const [library, folder] = process.argv.slice(1);
require(library).loadPackages([folder], { cache: false }).then((all) => all.syntax("source.w")).then((syntax) => {
  const profiler = new v8.GCProfiler();
  profiler.start();
  for (let count = 0; count < 5000; count++) syntax.tokenize("a few short words\\n".repeat(20));
  const old = ({ heapSpaceStatistics }) => heapSpaceStatistics.find((one) => one.spaceName === "old_space").spaceUsedSize;
  const scavenges = profiler.stop().statistics.filter(({ gcType }) => gcType === "Scavenge");
  const promoted = scavenges.reduce((sum, { beforeGC, afterGC }) => sum + Math.max(0, old(afterGC) - old(beforeGC)), 0);
  console.log(JSON.stringify({ scavenges: scavenges.length, megabytes: promoted / 2 ** 20 }));
});`;

test("tokens that the caller drops die young", async () => {
  const folder = temporaryFolder({ "W/W.sublime-syntax": SYNTAX });
  const output = await outputOf(process.execPath, ["-e", PROGRAM, join(projectRoot, "dist/index.js"), folder]);
  const { scavenges, megabytes } = JSON.parse(output);
  expect(scavenges).toBeGreaterThan(2);
  // The 800,000 tokens take over 60 MB.
  expect(megabytes).toBeLessThan(10);
});
