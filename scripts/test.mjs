// Runs the tests, then says which tiers were skipped and why. Arguments go to Vitest: `npm test -- test/engine`.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./commands.mjs";

/** Vitest leaves one core idle, which on two cores is half the machine. */
const workers = `--maxWorkers=${Math.max(2, availableParallelism() - 1)}`;
const given = process.argv.slice(2);
const args = given.some((arg) => arg.startsWith("--maxWorkers")) ? given : [workers, ...given];

const scratch = mkdtempSync(join(tmpdir(), "scopediff-run-"));
const [resultsFile, skipLog] = [join(scratch, "results.json"), join(scratch, "skipped.jsonl")];
const vitest = [join(root, "node_modules", "vitest", "vitest.mjs"), "run", "--reporter=default", "--reporter=json"];
const { status } = spawnSync(process.execPath, [...vitest, `--outputFile=${resultsFile}`, ...args], {
  cwd: root,
  stdio: "inherit",
  env: { ...process.env, SCOPEDIFF_TEST_SKIP_LOG: skipLog },
});
const read = (file) => (existsSync(file) ? readFileSync(file, "utf8") : "");
const { testResults: files = [] } = JSON.parse(read(resultsFile) || "{}");
const tiers = read(skipLog).split("\n").filter(Boolean);
rmSync(scratch, { recursive: true, force: true });

const namesByReason = new Map();
for (const { name, missing } of tiers.map((line) => JSON.parse(line))) {
  namesByReason.set(missing, [...(namesByReason.get(missing) ?? []), name]);
}
for (const [missing, names] of namesByReason)
  console.log([`Skipped, because ${missing}:`, ...names.sort()].join("\n  "));

const count = (tests, wanted) => tests.filter((test) => test.status === wanted).length;
const tests = files.flatMap((file) => file.assertionResults);
const passed = count(tests, "passed");
const skipped = tests.length - passed - count(tests, "failed");
// A file that does not load, a hook that throws and a crash are failures without a failed test.
const brokenFiles = files.filter((file) => file.status === "failed" && count(file.assertionResults, "failed") === 0);
const forbiddenSkips = process.env.SCOPEDIFF_TEST_NO_SKIP ? skipped : 0;
const failed = Math.max(count(tests, "failed") + brokenFiles.length + forbiddenSkips, status === 0 ? 0 : 1);

if (forbiddenSkips > 0) console.log(`${skipped} tests did not run. Nothing may be skipped, so they count as failed.`);
console.log(`\n${passed} passed, ${failed} failed${skipped > forbiddenSkips ? `, ${skipped} skipped` : ""}`);
process.exitCode = failed === 0 ? 0 : 1;
