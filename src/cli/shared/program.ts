import { Command, Option } from "commander";
import { resolve } from "node:path";
import { InputError } from "../../core/errors";
import { expandGlobs } from "../../files/globs";
import { isFolder } from "../../files/paths";
import { printTo } from "./terminal";

/** What each file of commands/ exports. It adds its command with `program.command(…)`, to inherit the settings. */
export interface CommandModule {
  register(program: Command): void;
}

/** A program whose commands all expand globs. A mistake in its arguments throws a `CommanderError`. */
export function createProgram(): Command {
  return new Command("scopediff").exitOverride().hook("preAction", async (_, command) => {
    const index = command.registeredArguments.findIndex((each) => each.variadic && /^paths?$/.test(each.name()));
    if (index >= 0) command.processedArgs[index] = await expandGlobs(command.processedArgs[index] as string[]);
  });
}

/** Gives `--output` to each command that has `--format`, unless it has one of its own. */
export function addOutputOptions(command: Command): void {
  command.commands.forEach(addOutputOptions);
  const has = (flag: string) => command.options.some(({ long }) => long === flag);
  if (!has("--format") || has("--output")) return;
  command.addOption(new Option("-o, --output <file>", "write the result to this file instead of standard output"));
  command.hook("preAction", () => {
    const { output, baseline, config } = command.opts<Record<string, unknown>>();
    if (typeof output !== "string" || output === "-") return;
    const inputs = [...(command.processedArgs as unknown[]).flat(), baseline, config];
    // Checked now, so that a long run does not end in a result that has nowhere to go.
    if (isFolder(output)) throw new InputError("bad-output", `${output} is a folder. Give --output a file.`);
    if (inputs.some((input) => typeof input === "string" && resolve(input) === resolve(output))) {
      throw new InputError("bad-output", `${output} is also an input, and would be lost. Give --output another file.`);
    }
    printTo(output);
  });
}
