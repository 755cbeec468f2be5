import { Option, type Command } from "commander";
import { statSync } from "node:fs";
import { InputError } from "../../core/errors";
import { writeFileAtomically } from "../../files/atomic-write";
import { pathWithin } from "../../files/paths";
import { readTextFile } from "../../files/text";
import { coverageLcov, coverageText } from "../../report/coverage";
import { testJUnit } from "../../report/junit";
import { testAnnotations, testText } from "../../report/tests";
import { plural } from "../../report/wording";
import { selectTests } from "../../service/find-tests";
import { adoptOwnPackages } from "../../service/own-packages";
import { runTests } from "../../service/tests";
import { watchTests } from "../../service/watch-tests";
import type { FileCoverage } from "../../syntax-test/coverage";
import type { TestReport } from "../../syntax-test/report";
import type { TestSide } from "../../worker/tests";
import { exitStatusOf, type ExitStatus } from "../shared/exit-status";
import { addDetectionOptions, addSharedOptions, formatOption, type SharedOptions } from "../shared/options";
import { print, printJson, tell, usesColor, withProgress } from "../shared/terminal";
import { withService, type CommandContext } from "../shared/with-service";

interface TestFlags extends SharedOptions {
  readonly format: "text" | "json" | "junit" | "github";
  readonly side: TestSide;
  readonly watch?: boolean;
  readonly updateSnapshots?: boolean;
  readonly coverage?: string | true;
}

const CLEAR_SCREEN = "\x1b[2J\x1b[H";

const EXAMPLES = `
Examples:
  scopediff test                       run the tests in this folder
  scopediff test --watch               and again after each change
  scopediff test --side both tests/    does the VS Code grammar pass them too?
  scopediff test --update-snapshots    accept what the grammar does now
  scopediff test --coverage lcov.info  which rules does no test reach?`;

export function register(program: Command): void {
  const command = program
    .command("test")
    .description("run Sublime's syntax tests, and vscode-tmgrammar-test's tests and snapshots")
    .argument("[paths...]", "test files, or folders to search for them (default: this folder)")
    .addOption(formatOption("junit", "github"))
    .addOption(
      new Option("--side <side>", "whose scopes Sublime's tests check; both gives each failure a verdict")
        .choices(["sublime", "vscode", "both"] satisfies TestSide[])
        .default("sublime"),
    )
    .option("-w, --watch", "run again when a test, a syntax or a grammar changes")
    .addOption(new Option("-u, --update-snapshots", "write .snap files instead of checking them").conflicts("watch"))
    .addOption(
      new Option("--coverage [file]", "say which rules no test reaches, and write LCOV to the file").conflicts("watch"),
    )
    .addHelpText("after", EXAMPLES);
  addDetectionOptions(addSharedOptions(command)).action((paths: string[], flags: TestFlags) =>
    withService(flags, paths, (context) => test(context, paths, flags)),
  );
}

async function test(
  { service, signal }: CommandContext,
  paths: readonly string[],
  flags: TestFlags,
): Promise<ExitStatus> {
  const { side, language, syntax, updateSnapshots } = flags;
  const options = { side, language, syntax, updateSnapshots, coverage: flags.coverage !== undefined, signal };
  const lcovFile = typeof flags.coverage === "string" ? flags.coverage : undefined;
  if (lcovFile !== undefined) refuseToReplace(lcovFile);
  const { tests, leftOut } = await selectTests(paths, options);
  if (flags.workspace === undefined) await adoptOwnPackages(service, tests, paths.length > 0 ? paths : ["."]);
  if (leftOut > 0) {
    tell("note", `Left out: ${plural(leftOut, "file")} for vscode-tmgrammar-test. Name the folder, or give --side.`);
  }

  if (flags.watch) {
    const onReport = (report: TestReport) => {
      if (process.stdout.isTTY && flags.format === "text") process.stdout.write(CLEAR_SCREEN);
      printReport(report, flags);
      tell("note", "Watching for changes. Press Ctrl+C to stop.");
    };
    return watchTests(service, paths, { ...options, onReport });
  }

  const report = await withProgress((show) =>
    runTests(service, tests, { ...options, onFile: ({ path }, done, total) => show(`${done}/${total} ${path}`) }),
  );
  printReport(report, flags);
  if (report.coverage) reportCoverage(report.coverage, flags.format, lcovFile);
  const statuses = report.files.map(({ status }) => status);
  return exitStatusOf({
    incomplete: statuses.includes("error") || statuses.every((status) => status === "skipped"),
    findings: statuses.includes("failed"),
  });
}

function printReport(report: TestReport, { format }: TestFlags): void {
  if (format === "json") printJson(report);
  else if (format === "junit") print(testJUnit(report));
  else if (format === "github") print(testAnnotations(report));
  else print(testText(report, { color: usesColor() }));
}

/** In `--coverage a.test`, the test is taken for the option's value. */
function refuseToReplace(file: string): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats?.isDirectory() || (stats?.isFile() && !/^(TN:|SF:|\s*$)/.test(readTextFile(file).text))) {
    const message = `${file} is not an LCOV file, so --coverage does not replace it. Name tests before --coverage.`;
    throw new InputError("not-lcov", message);
  }
}

function reportCoverage(measured: readonly FileCoverage[], format: TestFlags["format"], lcovFile?: string): void {
  // Coverage services expect paths from the repository's root, which is where CI runs.
  const files = measured.map((file) => ({ ...file, path: pathWithin(".", file.path) ?? file.path }));
  if (lcovFile !== undefined) writeFileAtomically(lcovFile, coverageLcov(files));
  if (format === "text" || format === "github") print(`\n${coverageText(files, { color: usesColor() })}`);
}
