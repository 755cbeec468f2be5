import { existsSync } from "node:fs";
import { resolve } from "node:path";
import * as z from "zod";
import { isSublimeProject, parseSublimeProject } from "../../config/sublime-project";
import { InputError } from "../../core/errors";
import { isFolder, isWithin } from "../../files/paths";
import { isSyntaxFile } from "../../packages/file-kinds";
import { plural } from "../../report/wording";
import type { Input } from "../../service/batch";
import type { Call } from "./tool";

export const documentInput = (path: string) => ({
  path: z.string().optional().describe(`${path} With \`text\`, only a name, which picks the language.`),
  text: z.string().optional().describe("The content, in place of a file's."),
});

export const language = z
  .string()
  .optional()
  .describe("A VS Code language id, such as `shellscript`. Default: by file name.");

export const syntax = z
  .string()
  .optional()
  .describe("A Sublime syntax: a scope, a name, a `Packages/` path or a file. Default: by test header or file name.");

export const syntaxYaml = z
  .string()
  .optional()
  .describe("The whole text of a .sublime-syntax, to use without saving it.");

export const side = z.enum(["sublime", "vscode", "both"]).optional();

/** The file, folder or text that a call is about. */
export function documentOf({ path, text }: { path?: string; text?: string }, { roots, service }: Call): Input {
  const confined = path === undefined ? undefined : roots.confine(path);
  if (text !== undefined) return { text, path: confined };
  if (confined === undefined) throw new InputError("no-input", "Give `path`, or a `text` that is not empty.");
  if (isSublimeProject(confined)) {
    for (const folder of parseSublimeProject(service.sources.readText(confined).text, confined))
      roots.confine(folder.path);
  }
  return confined;
}

/** A syntax that is given as a file is confined like any other path. */
export function syntaxOf(input: { syntax?: string; syntax_yaml?: string }, { roots }: Call) {
  const { syntax: named, syntax_yaml: inlineSyntax } = input;
  if (named === undefined) return { inlineSyntax };
  if (inlineSyntax !== undefined) throw new InputError("two-syntaxes", "Give `syntax` or `syntax_yaml`, not both.");
  // A name has only one line, so this is the syntax's text.
  if (named.includes("\n")) return { inlineSyntax: named };
  const isResource = named.startsWith("Packages/") && !named.includes("..");
  if (!isSyntaxFile(named) || (isResource && !existsSync(named))) return { syntax: named };
  const file = roots.confine(named);
  return { syntax: existsSync(file) ? file : named };
}

/** Like `syntaxOf`. Real Sublime refuses a syntax with no `%YAML` line, which agents leave out of a quick trial. */
export async function runnableSyntaxOf(input: Parameters<typeof syntaxOf>[0], call: Call) {
  const named = syntaxOf(input, call);
  const { inlineSyntax: text } = named;
  const lacksDirective = text !== undefined && !text.trimStart().startsWith("%YAML");
  if (!lacksDirective || (await call.service.reference()) === "embedded") return named;
  return { inlineSyntax: `%YAML 1.2\n${/^---/m.test(text) ? "" : "---\n"}${text}` };
}

/** Drops the files that a folder's links led to outside the roots. The second result says so, if there were any. */
export function withoutEscapes<File extends { readonly path: string }>(
  files: readonly File[],
  input: Input,
  { roots }: Call,
): [File[], string[]] {
  const wasFound = (path: string) =>
    typeof input === "string" && (isFolder(input) ? isWithin(resolve(input), resolve(path)) : isSublimeProject(input));
  const kept = files.filter(({ path }) => !wasFound(path) || roots.hold(path));
  const dropped = files.length - kept.length;
  return [kept, dropped > 0 ? [`Left out: ${plural(dropped, "file")} that links lead to outside the roots.`] : []];
}

/** A summary, and whether the call has failed: it has if no file could be checked. */
export function outcomeOf(
  files: readonly { readonly path: string; readonly reason?: string }[],
  sentences: readonly string[],
): { summary: string; failed: boolean } {
  const unchecked = files.filter(({ reason }) => reason !== undefined);
  const reasons = unchecked.slice(0, LISTED_REASONS).map(({ path, reason = "" }) => `${path}: ${reason}`);
  return { summary: [...sentences, ...reasons].join("\n"), failed: unchecked.length === files.length };
}

const LISTED_REASONS = 3;
