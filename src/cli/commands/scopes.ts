import { Option, type Command } from "commander";
import { existsSync } from "node:fs";
import { InputError } from "../../core/errors";
import type { Side } from "../../core/finding";
import { readScopes } from "../../service/compare";
import type { ScopesPlace } from "../../worker/scopes";
import { ExitStatus } from "../shared/exit-status";
import {
  addDetectionOptions,
  addSharedOptions,
  formatOption,
  themeOption,
  type SharedOptions,
} from "../shared/options";
import {
  print,
  printJson,
  readStandardInput,
  STANDARD_INPUT,
  stdinFilenameOption,
  tell,
  usesColor,
  withProgress,
  type StandardInputOptions,
} from "../shared/terminal";
import { withService } from "../shared/with-service";

interface ScopesFlags extends SharedOptions, StandardInputOptions {
  readonly format: "text" | "json";
  readonly side: Side | "both";
}

const EXAMPLES = `
Examples:
  scopediff scopes build.sh:12:5                 both stacks at one position, and the rules behind them
  scopediff scopes build.sh:12 --side sublime    Sublime's tokens on one line
  echo 'a = 1' | scopediff scopes -:1:3 --language python`;

export function register(program: Command): void {
  const command = program
    .command("scopes")
    .summary("print the scopes of a file, a line or a position")
    .description("Print the scopes that each editor gives a file, one of its lines, or one position.")
    .argument("<file[:line[:column]]>", 'lines and columns count from 1; "-" is standard input')
    .addOption(new Option("--side <side>", "whose scopes").choices(["sublime", "vscode", "both"]).default("both"))
    .addOption(formatOption())
    .addOption(themeOption())
    .addOption(stdinFilenameOption())
    .addHelpText("after", EXAMPLES)
    .action(printScopes);
  addSharedOptions(addDetectionOptions(command));
}

function printScopes(argument: string, flags: ScopesFlags): Promise<void> {
  const { path, ...place } = parsePlace(argument);
  const { side, language, syntax } = flags;
  return withService(flags, [flags.stdinFilename ?? path], async ({ service, signal }) => {
    const input = path === STANDARD_INPUT ? await readStandardInput(flags, signal) : path;
    const result = await withProgress((report) => {
      report("Tokenizing…");
      return readScopes(service, input, { ...place, side, language, syntax, signal });
    });
    const name = typeof input === "string" ? input : input.path;
    for (const warning of await service.configWarnings([name])) tell("warning", warning);
    if (flags.format === "json") printJson((await import("../../report/json")).scopesJson(result));
    else print((await import("../../report/scopes-text")).scopesText(result, { color: usesColor() }));
    return ExitStatus.clean;
  });
}

/** Takes a position as compilers print it, with or without their last colon. A drive's colon is followed by no digit. */
export function parsePlace(argument: string): ScopesPlace & { readonly path: string } {
  const [, path, ...numbers] = /^(.+?):(\d+)(?::(\d+))?:?$/s.exec(argument) ?? [];
  if (path === undefined || existsSync(argument)) return { path: argument };
  const [line, column] = numbers.filter(Boolean).map((text) => Number(text) - 1);
  if (line === -1 || column === -1)
    throw new InputError("bad-position", `${argument}: lines and columns count from 1.`);
  return { path, line, column };
}
