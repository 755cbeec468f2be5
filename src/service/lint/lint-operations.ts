// What workers do for the use cases of this folder.
import { basename } from "node:path";
import { InputError } from "../../base/input-error";
import { SEVERITIES } from "../../compare/divergence";
import type { ResourcePath } from "../../engine/syntax-source";
import { findingOf, syntaxRangeOf, type LintFinding, type SyntaxRange } from "../../lint/finding";
import { linkAt, outlineOf, type OutlineEntry } from "../../lint/navigation";
import { lintTestFile } from "../../lint/test-linter";
import { isSyntaxFile, isTestFile } from "../../packages/file-kinds";
import { missingDefaults } from "../../packages/sources";
import type { LintedFile } from "../../report/lint/results";
import { splitLines, type Lines } from "../../scopes/lines";
import { LineIndex, type Position } from "../../scopes/position";
import { mentionsTestHeader } from "../../syntax-test/header";
import { syntaxNamedBy } from "../testing/test-syntax";
import type { WorkerContext } from "../worker/context";
import type { AuthoredFile } from "./authored-file";
import { openSyntax } from "./open-syntax";

export interface LintRun extends Pick<LintedFile, "syntax" | "problems" | "notes" | "excerpts"> {
  readonly brokenParents: readonly { readonly source: ResourcePath; readonly file?: string }[];
}

export interface DefinitionLink {
  readonly origin: SyntaxRange;
  readonly targets: readonly SyntaxRange[];
}

/** Past this a file is generated or broken throughout, and nobody reads the list. */
export const MAX_PROBLEMS = 2_000;

/** These may be no fault of the syntax when Sublime's own packages are not at hand. */
const MISSING_SYNTAX = new Set(["unknown-parent", "unresolved-syntax"]);

export async function lintFile(context: WorkerContext, input: AuthoredFile): Promise<LintRun> {
  const { path, text } = input;
  const lines = splitLines(text ?? "");
  if (isTestFile(path ?? "") || (mentionsTestHeader(lines[0] ?? "") && !isSyntaxFile(path ?? ""))) {
    return { ...listed(await lintTest(context, path, lines), lines), brokenParents: [] };
  }
  if (path !== undefined && !isSyntaxFile(path)) {
    const kinds = "a .sublime-syntax file, a .tmLanguage file or a syntax test";
    throw new InputError("not-lintable", `This is not ${kinds}. Name one of those, or a folder that holds them.`);
  }

  const { packages, linter, resource, pathOf } = await openSyntax(context, input);
  const { problems, brokenParents } = linter.lint(resource);
  const findings = problems.map((problem) => findingOf(problem, pathOf));
  const run = listed(findings, text === undefined ? splitLines(packages.read(resource) ?? "") : lines);
  const defaults = problems.some(({ code }) => MISSING_SYNTAX.has(code)) && missingDefaults(packages.sources);
  return {
    ...run,
    syntax: resource,
    notes: [...run.notes, ...(defaults ? [defaults.message] : [])],
    brokenParents: brokenParents.map((source) => ({ source, file: pathOf(source) })),
  };
}

export async function outlineSyntax(context: WorkerContext, input: AuthoredFile): Promise<OutlineEntry[]> {
  const { linter, resource } = await openSyntax(context, input);
  return outlineOf(linter.library.get(resource).file);
}

export async function findDefinition(
  context: WorkerContext,
  input: AuthoredFile & { readonly position: Position },
): Promise<DefinitionLink | undefined> {
  const { linter, resource, pathOf } = await openSyntax(context, input);
  const syntax = linter.library.get(resource);
  const link = linkAt(syntax, new LineIndex(syntax.file.text).offsetAt(input.position), linter.library);
  return (
    link && {
      origin: syntaxRangeOf(link.origin, pathOf),
      targets: link.targets.map((place) => syntaxRangeOf(place, pathOf)),
    }
  );
}

async function lintTest(context: WorkerContext, path: string | undefined, lines: Lines): Promise<LintFinding[]> {
  const { packages } = await context.sublime();
  return lintTestFile(lines, {
    fileName: path && basename(path),
    whyMissing: (name) => {
      try {
        packages.resolve(syntaxNamedBy(name, path ?? "", packages));
        return undefined;
      } catch (error) {
        if (error instanceof InputError && error.code === "unknown-syntax") return error.message;
        throw error;
      }
    },
  });
}

function listed(all: readonly LintFinding[], lines: Lines): Pick<LintRun, "problems" | "notes" | "excerpts"> {
  const gravest = new Set(
    SEVERITIES.flatMap((level) => all.filter(({ severity }) => severity === level)).slice(0, MAX_PROBLEMS),
  );
  const problems = all.filter((problem) => gravest.has(problem));
  return {
    problems,
    notes: all.length > MAX_PROBLEMS ? [`Only the gravest ${MAX_PROBLEMS} of ${all.length} problems are listed.`] : [],
    excerpts: Object.fromEntries(problems.map(({ start: { line } }) => [line, lines[line] ?? ""])),
  };
}
