// `compare`, `runTests` and `lint` run the command line's own commands in this process, so that the options, their
// checks and the JSON are the same in both. The build makes a bundle of this file, which is loaded on first use.
import { CommanderError, type Command } from "commander";
import * as compare from "../cli/commands/compare";
import * as lint from "../cli/commands/lint";
import * as test from "../cli/commands/test";
import { createProgram } from "../cli/shared/program";
import { runForLibrary } from "../cli/shared/terminal";
import { InputError } from "../core/errors";
import { bundledCopy } from "../files/installation";
import type { CompareJson } from "../report/json";
import type { LintJson } from "../report/lint";
import type { TestReport } from "../syntax-test/report";
import type { RunOptions } from "./api";

const COMMANDS = { compare, test, lint };

export interface CommandResults {
  compare: CompareJson;
  test: TestReport;
  lint: LintJson;
}

/** These need a terminal. */
const TERMINAL_OPTIONS = ["format", "watch", "stdinFilename"];

/** Resolves to the command's JSON, and rejects where the command would print an error in its place. */
export async function runCommand<Name extends keyof CommandResults>(
  name: Name,
  paths: readonly string[],
  { signal, onMessage, ...given }: RunOptions,
): Promise<CommandResults[Name]> {
  signal?.throwIfAborted();
  const program = createProgram().configureOutput({ outputError: () => undefined });
  COMMANDS[name].register(program);
  const options = { ...given, reference: availableReference(given.reference) };
  const flags = program.commands.flatMap((command) => flagsOf(command, options));
  const files = paths.map((path) => (path === "-" ? "./-" : path));

  let output = "";
  const call = { signal, onMessage, write: (text: string) => (output += text) };
  try {
    await runForLibrary(call, () =>
      program.parseAsync([name, ...flags, "--format=json", "--", ...files], { from: "user" }),
    );
  } catch (error) {
    signal?.throwIfAborted();
    if (!(error instanceof CommanderError)) throw error;
    throw new InputError("bad-option", error.message.replace(/^error: /, ""), { cause: error });
  }
  return JSON.parse(output) as CommandResults[Name];
}

/** The container's image is made from files that a bundle does not hold. */
function availableReference(reference: RunOptions["reference"]): RunOptions["reference"] {
  if (!bundledCopy || bundledCopy.isBesidePackage) return reference;
  if (reference === undefined || reference === "auto" || reference === "embedded") return "embedded";
  throw new InputError("not-installed", "Real Sublime needs the scopediff package. Install it beside this bundle.");
}

function camelCase(flag: string): string {
  return flag.slice(2).replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

function flagsOf(command: Command, options: object): string[] {
  const known = command.options.filter((option) => !TERMINAL_OPTIONS.includes(option.attributeName()));
  const lists = new Set<string>();
  const refuse = (name: string, fault: string) => new InputError("bad-option", `The option "${name}" ${fault}.`);
  // Commander lets the last of several values win, and does not say beforehand which options keep them all.
  command.hook("preAction", () => {
    const single = [...lists].find((name) => !Array.isArray(command.getOptionValue(name)));
    if (single !== undefined) throw refuse(single, "takes one value, not a list");
  });

  return Object.entries<unknown>({ ...options }).flatMap(([name, value]) => {
    if (value === undefined || (name === "format" && value === "json")) return [];
    const negated = known.find(({ negate, long = "" }) => negate && camelCase(long) === name)?.long;
    if (negated !== undefined && typeof value === "boolean") return value ? negated : [];
    const spellings = known.filter((option) => option.attributeName() === name);
    const [flag, negation] = [false, true].map((negate) => spellings.find((option) => option.negate === negate));
    if (!flag) {
      const names = new Set(known.map((option) => option.attributeName()));
      throw refuse(name, `is not one of: ${[...names].join(", ")}`);
    }
    const values: unknown[] = [value].flat();
    if (value === false || values.length === 0) return negation?.long ?? [];
    if (Array.isArray(value)) lists.add(name);
    return values.map((each) => {
      const isValue = typeof each === "string" || typeof each === "number";
      if (isValue && !flag.isBoolean()) return `${flag.long ?? ""}=${each}`;
      if (each === true && !flag.required) return flag.long ?? "";
      throw refuse(name, flag.isBoolean() ? "must be true or false" : "must be a string or a number");
    });
  });
}
