import type { Command } from "commander";
import { terminalSafeLines } from "../../report/escape";
import { colorsOf } from "../../report/text-style";
import type { EffectiveSetting } from "../../service/effective-settings";
import { ExitStatus } from "../shared/exit-status";
import { addDetectionOptions, addSharedOptions, formatOption, type SharedOptions } from "../shared/options";
import { print, printJson, tell, usesColor } from "../shared/terminal";
import { withService } from "../shared/with-service";

/** One long value must not push every source off the screen. */
const MAX_VALUE_WIDTH = 48;

export function register(program: Command): void {
  const command = program
    .command("config")
    .summary("print the settings that hold for a path, each with its source")
    .description("Print the settings that hold for a file or a folder, each with where it comes from.")
    .argument("[path]", "for a file, also its language and syntax", ".")
    .addOption(formatOption())
    .action(printSettings);
  addSharedOptions(addDetectionOptions(command));
}

function printSettings(path: string, flags: SharedOptions & { readonly format: "text" | "json" }): Promise<void> {
  const flag = (name: keyof SharedOptions) => (flags[name] === undefined ? undefined : `--${name}`);
  const given = {
    reference: flag("reference"),
    workspace: flag("workspace"),
    packageFolders: flag("packages"),
    packages: flag("package"),
    grammarFolders: flag("grammars"),
    encoding: flag("encoding"),
    jobs: flag("jobs"),
    secondsPerFile: flag("timeout"),
    language: flag("language"),
    syntax: flag("syntax"),
  };
  return withService(flags, [path], async ({ service }) => {
    const { effectiveSettings } = await import("../../service/effective-settings");
    const { language, syntax } = flags;
    const { configFile, settings } = await effectiveSettings(service, { path, language, syntax, given });
    for (const warning of await service.configWarnings([configFile])) tell("warning", warning);
    if (flags.format === "json") printJson({ version: 1, path, configFile: configFile ?? null, settings });
    else print(`${terminalSafeLines(`Configuration file: ${configFile ?? "none"}`)}\n\n${table(settings)}`);
    return ExitStatus.clean;
  });
}

function table(settings: readonly EffectiveSetting[]): string {
  const colors = colorsOf({ color: usesColor() });
  const rows = settings.map(({ name, value, source }) => ({
    name: terminalSafeLines(name),
    value: terminalSafeLines(typeof value === "string" ? value : value === null ? "none" : JSON.stringify(value)),
    source: terminalSafeLines(source),
  }));
  const nameWidth = Math.max(...rows.map(({ name }) => name.length));
  const valueWidth = Math.min(MAX_VALUE_WIDTH, Math.max(...rows.map(({ value }) => value.length)));
  const lines = rows.map(
    ({ name, value, source }) =>
      `${colors.bold(name.padEnd(nameWidth))}  ${value.padEnd(valueWidth)}  ${colors.dim(source)}`,
  );
  return lines.join("\n");
}
