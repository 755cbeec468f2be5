import { CommanderError } from "commander";
import { description, version } from "../../package.json";
import { InputError, messageOf } from "../core/errors";
import { keepCompiledCode } from "../files/installation";
import { ExitStatus } from "./shared/exit-status";
import { addOutputOptions, createProgram, type CommandModule } from "./shared/program";
import { tell } from "./shared/terminal";

/** In the order of the help. Only the command that runs is loaded, since start-up is most of a run on a small file. */
const COMMANDS = new Map<string, () => Promise<CommandModule>>([
  ["compare", () => import("./commands/compare")],
  ["audit", () => import("./commands/audit")],
  ["diff", () => import("./commands/diff")],
  ["scopes", () => import("./commands/scopes")],
  ["test", () => import("./commands/test")],
  ["lint", () => import("./commands/lint")],
  ["generate", () => import("./commands/generate")],
  ["packages", () => import("./commands/packages")],
  ["config", () => import("./commands/config")],
  ["bridge", () => import("./commands/bridge")],
  ["mcp", () => import("./commands/mcp")],
]);

const HELP_FOOTER = `
Examples:
  scopediff compare src/               where do the editors read these files differently?
  scopediff scopes build.sh:12:5       both scope stacks at one position
  scopediff test                       run the syntax tests of the package in this folder

Exit status: 0, nothing to report; 1, warnings or failed assertions; 2, some of the job could not be done.`;

async function run(argv: readonly string[]): Promise<void> {
  const name = argv[2] ?? "";
  const named = COMMANDS.get(name);
  const program = createProgram()
    .description(description)
    .version(version)
    .showHelpAfterError("Add --help for the usage.")
    .addHelpText("after", HELP_FOOTER);
  for (const load of named ? [named] : COMMANDS.values()) (await load()).register(program);
  addOutputOptions(program);
  try {
    await program.parseAsync(withPlacesLast(argv));
    if (named) keepCompiledCode(name);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // Commander has printed the help, the version or its complaint.
    process.exitCode = error.exitCode === 0 ? ExitStatus.clean : ExitStatus.incomplete;
  }
}

/** A position on standard input, such as `-:1:3`, looks like an option unless it follows `--`. */
function withPlacesLast(args: readonly string[]): readonly string[] {
  const place = args.findIndex((arg) => /^-:\d/.test(arg));
  return place < 0 || args.includes("--") ? args : [...args.toSpliced(place, 1), "--", ...args.slice(place, place + 1)];
}

function report(error: unknown): ExitStatus {
  if (error instanceof InputError) tell("error", error.message);
  else tell("error", `This is a bug in Scopediff.\n${(error instanceof Error && error.stack) || messageOf(error)}`);
  return ExitStatus.incomplete;
}

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no fault.
  if (error.code === "EPIPE") return;
  tell("error", `Cannot write the result: ${error.message}.`);
  process.exit(ExitStatus.incomplete);
});
// There is nowhere left to say that standard error is closed, and the result still holds.
process.stderr.on("error", () => undefined);
// Node's own status for a crash is 1, which here means "there are findings".
process.on("uncaughtException", (error) => process.exit(report(error)));

let ended = false;
// Node ends with status 0 when all that is left is a promise that nothing will settle.
process.once("beforeExit", () => {
  if (!ended) process.exitCode = report(new Error("The command stopped before it was done."));
});
void run(process.argv)
  .catch((error: unknown) => (process.exitCode = report(error)))
  .finally(() => (ended = true));
