import type { Command } from "commander";
import { isFailure } from "../../core/finding";
import { auditJson, auditMarkdown, auditText } from "../../report/audit";
import { plural } from "../../report/wording";
import { audit } from "../../service/audit";
import { writeTests, type WrittenTests } from "../../service/regression-tests";
import { exitStatusOf } from "../shared/exit-status";
import { addEngineOptions, formatOption, parserOption, type SharedOptions } from "../shared/options";
import { formatJson, print, tell, usesColor, withProgress } from "../shared/terminal";
import { withService, withWorkspaceNamed } from "../shared/with-service";

interface AuditFlags extends SharedOptions {
  readonly format: "text" | "json" | "markdown";
  readonly all?: boolean;
  readonly writeTests?: string;
}

const EXAMPLES = `
Examples:
  scopediff audit                                  in a grammar's repository: its bugs, each a few lines long
  scopediff audit --language rust                  the same for any language that both editors have
  scopediff audit --parser "ruby=ruby -c"          let the language's own parser set broken code aside
  scopediff audit samples/ --format markdown       with more samples, ready to paste into an issue
  scopediff audit --write-tests tests/audit        and a failing regression test for each

Exit status: 0, no warnings; 1, warnings; 2, something could not be audited.`;

function tellOfTests({ written, kept, passing, untestable, obstacles }: WrittenTests, folder: string): void {
  tell("note", `Wrote ${plural(written, "test")} to ${folder}. Each fails until its fault is fixed.`);
  for (const reason of obstacles) tell("warning", `Some could not be run to check that. ${reason}`);
  if (kept > 0) tell("note", `${plural(kept, "test was", "tests were")} there already, and not changed.`);
  if (untestable > 0) tell("note", `No assertion can express ${plural(untestable, "disagreement")}.`);
  if (passing === 0) return;
  const cause = "Tests are run without the installed grammars: name those that yours includes with --grammars.";
  tell("note", `${plural(passing, "test was", "tests were")} left out for passing already. ${cause}`);
}

export function register(program: Command): void {
  const command = program
    .command("audit")
    .summary("find a grammar's bugs, and reduce each to a few lines")
    .description("Compare the editors on Sublime's own syntax tests, and reduce each disagreement to a few lines.")
    .argument("[path...]", "more samples: files or folders")
    .addOption(formatOption("markdown"))
    .addOption(parserOption())
    .option("--all", "list every disagreement in the text, not only the first 20")
    .option("--write-tests <dir>", "write a regression test for each disagreement into this folder")
    .addHelpText("after", EXAMPLES)
    .action((paths: string[], flags: AuditFlags) =>
      withService(
        flags.language === undefined ? withWorkspaceNamed(flags, paths) : flags,
        paths,
        async ({ service, signal }) => {
          const { language, syntax, format } = flags;
          const result = await withProgress((onProgress) =>
            audit(service, paths, { language, syntax, tests: flags.writeTests !== undefined, signal, onProgress }),
          );
          for (const warning of await service.configWarnings([undefined])) tell("warning", warning);
          if (format === "text") print(auditText(result, { color: usesColor(), all: flags.all }));
          else print(format === "json" ? formatJson(auditJson(result)) : auditMarkdown(result));
          // Markdown is for other people, and notes name this machine's folders and commands.
          if (format === "markdown") for (const note of result.notes) tell("note", note);

          const groups = result.languages.flatMap((each) => each.groups);
          const folder = flags.writeTests;
          if (folder !== undefined) tellOfTests(await writeTests(service, result, folder, signal), folder);
          return exitStatusOf({
            incomplete: result.languages.length === 0 || result.leftOut.some(({ status }) => status === "error"),
            findings: groups.some(({ finding }) => isFailure(finding)),
          });
        },
      ),
    );
  addEngineOptions(command);
}
