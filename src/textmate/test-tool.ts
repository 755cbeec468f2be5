// What a project's package.json says of the tool that runs its grammar's tests.
import { parse } from "jsonc-parser";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../core/errors";
import { isDictionary } from "../core/plist";
import { ifReadable } from "../files/file-error";
import { foldersUpFrom } from "../files/paths";
import { readTextFile } from "../files/text";

export function refuseAtomTest(test: string): void {
  if (!isForAtom(test)) return;
  const cause =
    "This project's tests are for atom-grammar-test, whose assertions mean other things than vscode-tmgrammar-test's.";
  throw new InputError("foreign-test-dialect", `${cause} Scopediff does not read them.`);
}

/** The two tools share a header, so only the project's dependencies tell their tests apart. */
export function isForAtom(test: string): boolean {
  const project = foldersUpFrom(dirname(resolve(test))).find(hasManifest);
  const uses = (name: string) =>
    project !== undefined && ["devDependencies", "dependencies"].some((key) => name in sectionOf(project, key));
  return uses("atom-grammar-test") && !uses("vscode-tmgrammar-test");
}

export function hasManifest(folder: string): boolean {
  return existsSync(join(folder, "package.json"));
}

function sectionOf(project: string, key: string): Readonly<Record<string, unknown>> {
  const manifest: unknown = parse(ifReadable(() => readTextFile(join(project, "package.json")).text) ?? "");
  return isDictionary(manifest) && isDictionary(manifest[key]) ? manifest[key] : {};
}

/** The calls of the tool in a package's scripts. */
export function toolCommands(project: string): string[] {
  return Object.values(sectionOf(project, "scripts")).flatMap((script) =>
    typeof script === "string" ? (script.match(/grammar-(?:test|snap)[^&|;]*/g) ?? []) : [],
  );
}

export function optionValues(commands: readonly string[], short: string, long: string): string[] {
  const option = new RegExp(`\\s(?:-${short}\\s+|--${long}[\\s=]+)(?:"([^"]+)"|'([^']+)'|(\\S+))`, "g");
  return commands
    .flatMap((command) => [...command.matchAll(option)])
    .map(([, doubleQuoted, singleQuoted, bare = ""]) => doubleQuoted ?? singleQuoted ?? bare);
}
