import { InvalidArgumentError, Option, type Command } from "commander";
import { existsSync } from "node:fs";
import { REFERENCE_CHOICES, type NamedPackage, type ReferenceChoice } from "../../config/options";
import { DEFAULT_SECONDS_PER_FILE } from "../../core/limits";
import { isFolder } from "../../files/paths";

/** What commander gives a command's action for the options that the functions below add. */
export interface SharedOptions {
  readonly packages?: string[];
  readonly package?: NamedPackage[];
  readonly grammars?: string[];
  /** False after `--no-workspace`. */
  readonly workspace?: string[] | false;
  readonly reference?: ReferenceChoice;
  readonly mount?: string[];
  readonly language?: string;
  readonly syntax?: string;
  /** False after `--no-config`. */
  readonly config?: string | false;
  readonly parser?: [language: string, command: string][];
  readonly encoding?: string;
  readonly theme?: string;
  readonly jobs?: number;
  readonly timeout?: number;
  readonly verbose?: boolean;
}

const SOURCES = "Syntaxes and grammars:";
const RUNNING = "Running:";

/** Every shared option but `--format`, `--theme`, `--language` and `--syntax`. */
export function addSharedOptions(command: Command): Command {
  return addRunOptions(addReferenceOption(addGrammarOptions(addPackageOptions(command))));
}

/** For commands in which only the embedded engine can answer for Sublime. */
export function addEngineOptions(command: Command): Command {
  return addRunOptions(addDetectionOptions(addGrammarOptions(addPackageOptions(command))));
}

/** Where Sublime's syntaxes come from. */
export function addPackageOptions(command: Command): Command {
  return addAll(command, SOURCES, [
    new Option(
      "--packages <dir>",
      "a folder of Sublime packages, instead of the installed ones (repeatable; later wins)",
    ).argParser(repeated(String)),
    new Option("--package <[name=]dir>", "one more Sublime package (repeatable)").argParser(repeated(parsePackage)),
    new Option(
      "--workspace <dir>",
      "where to find your own syntaxes and grammars (repeatable; default: the current project)",
    ).argParser(repeated(parseFolder)),
    new Option("--no-workspace", "do not look for syntaxes and grammars in the project"),
  ]);
}

function addGrammarOptions(command: Command): Command {
  return addAll(command, SOURCES, [
    new Option(
      "--grammars <path>",
      "a VS Code extension or a folder of them, instead of the installed ones; or one grammar file, over all others (repeatable)",
    ).argParser(repeated(String)),
  ]);
}

function addReferenceOption(command: Command): Command {
  return addAll(command, SOURCES, [
    new Option(
      "--reference <name>",
      "who answers for Sublime; auto, the default, is container once you have built it, else embedded",
    ).choices(REFERENCE_CHOICES),
    new Option("--mount <host:container>", "a folder for the container to see (repeatable)").argParser(
      repeated(String),
    ),
  ]);
}

/** `--language` and `--syntax`. */
export function addDetectionOptions(command: Command): Command {
  return addAll(command, SOURCES, [
    new Option("--language <id>", "the VS Code language, such as shellscript (default: by file name)"),
    new Option("--syntax <scope|name|path>", "the Sublime syntax, such as source.python (default: by file name)"),
  ]);
}

export function addRunOptions(command: Command): Command {
  return addAll(command, RUNNING, [
    new Option("--config <file>", "use this file instead of the nearest scopediff.config.json"),
    new Option("--no-config", "ignore every scopediff.config.json"),
    new Option("--encoding <name>", "the encoding of files that are not Unicode, such as shift_jis"),
    new Option("-j, --jobs <count>", "the most worker threads to use (default: one for each core, up to 8)").argParser(
      parseCount,
    ),
    new Option("--timeout <seconds>", `the time limit for one file (default: ${DEFAULT_SECONDS_PER_FILE})`).argParser(
      parseSeconds,
    ),
    new Option("--verbose", "log each request, with its time, to standard error"),
  ]);
}

/** `text`, which is the default, `json`, and any others. */
export function formatOption(...others: string[]): Option {
  return new Option("--format <format>", "how to print the result")
    .choices(["text", "json", ...others])
    .default("text");
}

export function themeOption(): Option {
  return new Option("--theme <name|file>", "a VS Code colour theme: show the colour that each stack gets");
}

export function parserOption(): Option {
  return new Option(
    "--parser <language=command>",
    "a command that fails on broken code, to check audit's samples; it reads standard input, or the file {} (repeatable)",
  ).argParser(repeated(parseParser));
}

function addAll(command: Command, heading: string, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(heading));
  return command;
}

function repeated<T>(parse: (value: string) => T): (value: string, earlier: T[] | false | undefined) => T[] {
  return (value, earlier) => [...(earlier || []), parse(value)];
}

/** A folder's own name may hold `=`, and a package's name holds no separator. */
function parsePackage(value: string): NamedPackage {
  const [, name, path] = /^([^=/\\]+)=(.+)$/s.exec(value) ?? [];
  return path === undefined || existsSync(value) ? { path: value } : { name, path };
}

function parseParser(value: string): [language: string, command: string] {
  const [, language, command] = /^([^=\s]+)=(.*\S.*)$/s.exec(value) ?? [];
  if (language === undefined || command === undefined)
    throw new InvalidArgumentError('Give a VS Code language id and a command, as in "ruby=ruby -c".');
  return [language, command];
}

function parseFolder(value: string): string {
  if (!isFolder(value)) throw new InvalidArgumentError("There is no such folder.");
  return value;
}

export function parseCount(value: string): number {
  if (!/^[1-9]\d*$/.test(value)) throw new InvalidArgumentError("Give a whole number, 1 or more.");
  return Number(value);
}

function parseSeconds(value: string): number {
  const seconds = Number(value);
  if (!(seconds > 0)) throw new InvalidArgumentError("Give a number of seconds, more than 0.");
  return seconds;
}

export interface BridgeFlags extends SharedOptions {
  readonly reference: "container" | "desktop";
  readonly format: "text" | "json";
}
