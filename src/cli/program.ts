import { Command, CommanderError } from "commander";
import { description, version } from "../../package.json";
import { InputError, messageOf } from "../core/errors";
import { register as bridge } from "./commands/bridge";
import { register as compare } from "./commands/compare";
import { register as config } from "./commands/config";
import { register as generate } from "./commands/generate";
import { register as lint } from "./commands/lint";
import { register as mcp } from "./commands/mcp";
import { register as packages } from "./commands/packages";
import { register as scopes } from "./commands/scopes";
import { register as test } from "./commands/test";
import { ExitStatus } from "./exit-status";
import { tell } from "./terminal";

const HELP_FOOTER = `
Examples:
  scopediff compare src/               where do the editors read these files differently?
  scopediff scopes build.sh:12:5       both scope stacks at one position
  scopediff test                       run the syntax tests of the package in this folder

Exit status: 0, nothing to report; 1, warnings or failed assertions; 2, some of the job could not be done.`;

/** Each module in commands/ adds its commands with `program.command(…)`, so that they inherit these settings. */
function createProgram(): Command {
  const program = new Command("scopediff")
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help for the usage.")
    .addHelpText("after", HELP_FOOTER);
  compare(program);
  scopes(program);
  test(program);
  lint(program);
  generate(program);
  packages(program);
  config(program);
  bridge(program);
  mcp(program);
  return program;
}

/** A position on standard input, such as `-:1:3`, looks like an option unless it follows `--`. */
function withPlacesLast(args: readonly string[]): readonly string[] {
  const place = args.findIndex((arg) => /^-:\d/.test(arg));
  return place < 0 || args.includes("--") ? args : [...args.toSpliced(place, 1), "--", ...args.slice(place, place + 1)];
}

function report(error: unknown): ExitStatus {
  // Commander has printed the help, the version or its complaint.
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitStatus.clean : ExitStatus.incomplete;
  if (error instanceof InputError) tell("error", error.message);
  else tell("error", `This is a bug in Scopediff.\n${(error instanceof Error && error.stack) || messageOf(error)}`);
  return ExitStatus.incomplete;
}

/** Runs the command that the process was given, and sets its exit status. */
export async function runProgram(): Promise<void> {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader that has seen enough, such as `head`, is no fault.
    if (error.code === "EPIPE") return;
    tell("error", `Cannot write the result: ${error.message}.`);
    process.exit(ExitStatus.incomplete);
  });
  // Node's own status for a crash is 1, which here means "there are findings".
  process.on("uncaughtException", (error) => process.exit(report(error)));

  try {
    await createProgram().parseAsync(withPlacesLast(process.argv));
  } catch (error) {
    process.exitCode = report(error);
  }
}
