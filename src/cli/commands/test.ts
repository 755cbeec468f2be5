import { Option, type Command } from "commander";
import { testJUnit } from "../../report/junit";
import { testAnnotations, testText } from "../../report/tests";
import { adoptOwnPackages } from "../../service/own-packages";
import { findTests, runTests } from "../../service/tests";
import { watchTests } from "../../service/watch-tests";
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
}

const CLEAR_SCREEN = "\x1b[2J\x1b[H";

const EXAMPLES = `
Examples:
  scopediff test                       run the tests of the package in this folder
  scopediff test --watch               and again after each change
  scopediff test --side both tests/    does the VS Code grammar pass them too?`;

export function register(program: Command): void {
  const command = program
    .command("test")
    .description("run Sublime syntax tests")
    .argument("[paths...]", "test files, or folders to search for syntax_test_* files (default: this folder)")
    .addOption(formatOption("junit", "github"))
    .addOption(
      new Option("--side <side>", "whose scopes to check; both gives each failure a verdict")
        .choices(["sublime", "vscode", "both"] satisfies TestSide[])
        .default("sublime"),
    )
    .option("-w, --watch", "run again when a test, a syntax or a grammar changes")
    .addHelpText("after", EXAMPLES);
  addDetectionOptions(addSharedOptions(command)).action((given: string[], flags: TestFlags) => {
    const paths = given.length > 0 ? given : ["."];
    return withService(flags, paths, (context) => test(context, paths, flags));
  });
}

async function test(
  { service, signal }: CommandContext,
  paths: readonly string[],
  flags: TestFlags,
): Promise<ExitStatus> {
  const tests = await findTests(paths, signal);
  if (flags.workspace === undefined) await adoptOwnPackages(service, tests, paths);
  const options = { side: flags.side, language: flags.language, syntax: flags.syntax, signal };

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
