import { Option, type Command } from "commander";
import { isFailure, type Side } from "../../core/finding";
import { problemsOf, withProblems } from "../../lint/results";
import { lintAnnotations, lintJson, lintText } from "../../report/lint";
import { lintFiles } from "../../service/lint";
import { exitStatusOf, type ExitStatus } from "../shared/exit-status";
import { addSharedOptions, formatOption, type SharedOptions } from "../shared/options";
import {
  print,
  printJson,
  readStandardInput,
  STANDARD_INPUT,
  stdinFilenameOption,
  usesColor,
  withProgress,
  type StandardInputOptions,
} from "../shared/terminal";
import { withService, type CommandContext } from "../shared/with-service";

interface LintFlags extends SharedOptions, StandardInputOptions {
  readonly format: "text" | "json" | "github";
  readonly quiet?: boolean;
  readonly hints?: boolean;
  readonly side?: Side;
}

const EXAMPLES = `
Examples:
  scopediff lint                       the syntaxes, grammars and syntax tests in this folder
  scopediff lint Demo.sublime-syntax   why would Sublime reject it?
  scopediff lint -q --format github    errors and warnings, as annotations

Exit status: 0, no errors or warnings; 1, there are some; 2, a file could not be checked.`;

export function register(program: Command): void {
  const command = program
    .command("lint")
    .description("find problems in Sublime syntaxes, TextMate grammars and syntax tests")
    .argument("[paths...]", 'syntaxes, grammars, tests or folders; "-" is standard input (default: this folder)')
    .addOption(formatOption("github"))
    .option("-q, --quiet", "list only errors and warnings")
    .addOption(
      new Option("--hints", "list every hint, where there are so many that they are only counted").conflicts("quiet"),
    )
    .addOption(
      new Option("--side <side>", "the editor that .tmLanguage files are for (default: by their place)").choices([
        "sublime",
        "vscode",
      ]),
    )
    .addOption(stdinFilenameOption())
    .addHelpText("after", EXAMPLES);
  addSharedOptions(command).action((given: string[], flags: LintFlags) => {
    const paths = given.length > 0 ? [...new Set(given)] : ["."];
    const files = paths.flatMap((path) => (path === STANDARD_INPUT ? (flags.stdinFilename ?? []) : path));
    return withService(flags, files, (context) => lint(context, paths, flags));
  });
}

async function lint(
  { service, signal }: CommandContext,
  paths: readonly string[],
  flags: LintFlags,
): Promise<ExitStatus> {
  const inputs = await Promise.all(
    paths.map(async (path) => (path === STANDARD_INPUT ? readStandardInput(flags, signal) : path)),
  );
  const all = await withProgress((show) =>
    lintFiles(service, inputs, {
      adoptPackages: flags.workspace === undefined,
      side: flags.side,
      signal,
      onFile: (path, done, total) => show(`${done}/${total} ${path}`),
    }),
  );
  const files = flags.quiet ? all.map((file) => withProblems(file, isFailure)) : all;
  if (flags.format === "json") printJson(lintJson(files));
  else
    print(
      flags.format === "github"
        ? lintAnnotations(files, flags)
        : lintText(files, { color: usesColor(), hints: flags.hints }),
    );
  return exitStatusOf({
    incomplete: files.some(({ status }) => status === "error"),
    findings: files.flatMap(problemsOf).some(isFailure),
  });
}
