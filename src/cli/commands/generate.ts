import { InvalidArgumentError, type Command } from "commander";
import { existsSync } from "node:fs";
import { InputError } from "../../core/errors";
import { writeFileAtomically } from "../../files/atomic-write";
import { isTestFile } from "../../packages/file-kinds";
import { plural } from "../../report/wording";
import { TEST_FILE_PREFIX, type CommentTokens } from "../../syntax-test/header";
import { ExitStatus } from "../shared/exit-status";
import {
  addDetectionOptions,
  addPackageOptions,
  addRunOptions,
  formatOption,
  type SharedOptions,
} from "../shared/options";
import { print, printJson, tell } from "../shared/terminal";
import { withService, type CommandContext } from "../shared/with-service";

interface GenerateFlags extends SharedOptions {
  readonly format: "text" | "json";
  readonly output?: string;
  readonly force?: boolean;
  readonly comment?: CommentTokens;
}

/** Enough to find the places; the JSON has them all. */
const MAX_LINES_NAMED = 10;

const EXAMPLES = `
Examples:
  scopediff generate sample.py -o tests/syntax_test_sample.py
  scopediff generate page.html --comment "<!-- -->"`;

export function register(program: Command): void {
  const command = program
    .command("generate")
    .description("turn a sample into a syntax test that asserts the scopes it has now")
    .argument("<sample>", "a file in the language to test")
    .option("-o, --output <file>", "write the test to this file instead of standard output")
    .option("--force", "replace the output file if it exists")
    .option("--comment <tokens>", "the comment token, and any end token after a space (default: the language's)", parse)
    .addOption(formatOption())
    .addHelpText("after", EXAMPLES);
  addDetectionOptions(addRunOptions(addPackageOptions(command))).action((sample: string, flags: GenerateFlags) =>
    withService(flags, [sample], (context) => generate(context, sample, flags)),
  );
}

async function generate({ service, signal }: CommandContext, path: string, flags: GenerateFlags): Promise<ExitStatus> {
  const { output, comment, language } = flags;
  if (output !== undefined && !flags.force && existsSync(output)) {
    throw new InputError("file-exists", `${output} exists already. Name another file, or add --force to replace it.`);
  }
  const sample = service.sources.readText(path);
  if (sample.note !== undefined) tell("note", sample.note);
  const setup = await service.setupFor({ path, language, syntax: flags.syntax }, "embedded");
  const input = { ...setup, text: sample.text, comment };
  const { text, syntax, assertions, ...test } = await service.workers.run("generateTest", input, {
    subject: path,
    signal,
  });
  const skippedLines = test.skippedLines.map((line) => line + 1);

  if (output !== undefined) writeFileAtomically(output, text);
  if (flags.format === "json") printJson({ version: 1, path, syntax, assertions, skippedLines, text });
  else print(output === undefined ? text : `Wrote ${plural(assertions, "assertion")} to ${output}.`);

  if (skippedLines.length > 0) {
    const named =
      skippedLines.slice(0, MAX_LINES_NAMED).join(", ") + (skippedLines.length > MAX_LINES_NAMED ? "…" : "");
    const count = plural(skippedLines.length, "line");
    tell("note", `Assertions would change how the sample is read after ${count}, so there are none there: ${named}`);
  }
  if (output !== undefined && !isTestFile(output)) {
    tell("warning", `Only files whose names start with ${TEST_FILE_PREFIX} are found as tests.`);
  }
  return ExitStatus.clean;
}

function parse(value: string): CommentTokens {
  const [token, endToken = "", ...rest] = value.match(/\S+/g) ?? [];
  if (token === undefined || rest.length > 0) {
    throw new InvalidArgumentError('Give a token such as "//", or two such as "/* */".');
  }
  return { token, endToken };
}
