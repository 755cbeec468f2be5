import { Option, type Command } from "commander";
import { version } from "../../../package.json";
import { InputError } from "../../core/errors";
import { isFailure } from "../../core/finding";
import type { FileComparison } from "../../core/results";
import { compareText } from "../../report/compare-text";
import { compareAnnotations } from "../../report/github";
import { compareHtml } from "../../report/html/page";
import { compareJson } from "../../report/json";
import { definitionSentences } from "../../report/provenance";
import { compareSarif, sarifCapNote } from "../../report/sarif";
import { comparedOnly, summarySentences } from "../../report/summary";
import { plural } from "../../report/wording";
import { BaselineFile } from "../../service/baseline-file";
import type { Input } from "../../service/batch";
import { compareFiles } from "../../service/compare";
import { exitStatusOf, type ExitStatus } from "../shared/exit-status";
import {
  addDetectionOptions,
  addSharedOptions,
  formatOption,
  themeOption,
  type SharedOptions,
} from "../shared/options";
import {
  formatJson,
  print,
  readStandardInput,
  STANDARD_INPUT,
  stdinFilenameOption,
  tell,
  usesColor,
  withProgress,
  type StandardInputOptions,
} from "../shared/terminal";
import { withService, type CommandContext } from "../shared/with-service";

type Files = readonly FileComparison[];

const RENDERERS = {
  text: (files: Files) => compareText(files, { color: usesColor() }),
  json: (files: Files) => formatJson(compareJson(files)),
  sarif: (files: Files) => formatJson(compareSarif(files, { version })),
  github: compareAnnotations,
  html: compareHtml,
};

interface CompareFlags extends SharedOptions, StandardInputOptions {
  readonly format: keyof typeof RENDERERS;
  readonly output?: string;
  readonly all?: boolean;
  readonly visible?: boolean;
  readonly baseline?: string;
  readonly updateBaseline?: boolean;
}

const EXAMPLES = `
Examples:
  scopediff compare build.sh
  scopediff compare src/ --format html --output report.html
  scopediff compare samples/ --baseline known.json --update-baseline
  scopediff compare page.css --theme Monokai --visible
  echo 'x=$((1 << n))' | scopediff compare - --language shellscript

Exit status: 0, no warnings; 1, warnings; 2, something could not be compared.`;

export function register(program: Command): void {
  const command = program
    .command("compare")
    .summary("list where VS Code and Sublime read files differently")
    .description("List where VS Code and Sublime read files differently, with the rule behind each reading.")
    .argument("<path...>", 'files, folders or a .sublime-project; "-" is standard input')
    .addOption(formatOption("sarif", "github", "html"))
    .option("--all", "also list differences that are only of naming")
    .addOption(themeOption())
    .addOption(new Option("--visible", "list the differences, of any kind, that change the colour").conflicts("all"))
    .option("--baseline <file>", "report only the findings that this file does not list")
    .option("--update-baseline", "write the present findings to the --baseline file")
    .addOption(stdinFilenameOption())
    .addHelpText("after", EXAMPLES)
    .action((paths: string[], flags: CompareFlags) =>
      withService(flags, [...paths, flags.stdinFilename ?? "."], (context) => compare(paths, flags, context)),
    );
  addSharedOptions(addDetectionOptions(command));
}

async function compare(paths: readonly string[], flags: CompareFlags, context: CommandContext): Promise<ExitStatus> {
  const { service, signal } = context;
  const { language, syntax, all, visible, format } = flags;
  const baseline = openBaseline(flags);
  const inputs: Input[] = [];
  for (const path of new Set(paths))
    inputs.push(path === STANDARD_INPUT ? await readStandardInput(flags, signal) : path);

  const result = await withProgress((report) => {
    report("Comparing…");
    const onFile = ({ path }: FileComparison, done: number, total: number) =>
      report(`Compared ${done} of ${plural(total, "file")}: ${path}`);
    return compareFiles(service, inputs, {
      language,
      syntax,
      all,
      visible,
      highlighting: format === "html",
      signal,
      onFile,
    });
  });
  // These are printed last, where a long report cannot push them off the screen.
  for (const warning of result.warnings) service.sources.warnings.add(warning);
  const files = baseline ? applyBaseline(baseline, result.files, flags) : result.files;

  print(RENDERERS[format](files));
  // Whoever sends the result to a file still wants to know how it went.
  if (format === "html" || format === "sarif" || flags.output) {
    tell("note", [...summarySentences(files), ...definitionSentences(comparedOnly(files))].join(" "));
  }
  const capped = format === "sarif" && sarifCapNote(files);
  if (capped) tell("warning", capped);
  explainGaps(files, paths);
  return exitStatusFor(files);
}

function openBaseline({ baseline, updateBaseline }: CompareFlags): BaselineFile | undefined {
  if (baseline !== undefined) return BaselineFile.open(baseline, { create: updateBaseline });
  if (updateBaseline) throw new InputError("no-baseline", "--update-baseline needs a file. Add --baseline FILE.");
  return undefined;
}

function applyBaseline(baseline: BaselineFile, all: Files, flags: CompareFlags): Files {
  if (flags.updateBaseline && comparedOnly(all).length > 0) {
    baseline.update(all);
    tell("note", `Wrote the baseline to ${baseline.path}.`);
  }
  const { files, mended: fixed } = baseline.apply(all);
  if (fixed > 0) {
    const count = plural(fixed, "finding in the baseline no longer occurs", "findings in the baseline no longer occur");
    tell("note", `${count}. Run with --update-baseline to keep it so.`);
  }
  return files;
}

/** What a list of skipped files would not make plain. */
function explainGaps(files: Files, paths: readonly string[]): void {
  if (files.length === 0) tell("error", `There are no files in ${paths.join(", ")}, apart from any that are ignored.`);
  const lacking = files.find((file) => file.status === "skipped" && file.code === "no-packages");
  if (lacking?.status === "skipped") tell("warning", lacking.reason);
}

function exitStatusFor(files: Files): ExitStatus {
  const compared = comparedOnly(files);
  // A commit hook may pass only files that the configuration ignores, and that is no failure.
  const onlyIgnored = files.length > 0 && files.every((file) => file.status === "skipped" && file.code === "ignored");
  return exitStatusOf({
    incomplete: files.some(({ status }) => status === "error") || (compared.length === 0 && !onlyIgnored),
    findings: compared.some(({ findings }) => findings.some(isFailure)),
  });
}
