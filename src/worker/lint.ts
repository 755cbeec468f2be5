import { basename, resolve } from "node:path";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import { SEVERITIES, type Side } from "../core/finding";
import { splitLines, type Lines } from "../core/lines";
import { LineIndex, type Position } from "../core/position";
import type { ResourcePath } from "../core/reading";
import { DiskCache } from "../files/disk-cache";
import { ifReadable } from "../files/file-error";
import { linkAt, outlineOf, type OutlineEntry } from "../lint/navigation";
import { syntaxRangeOf, toLintProblem, type LintProblem, type PathOf, type SyntaxRange } from "../lint/problem";
import type { LintedFile } from "../lint/results";
import { SyntaxIndex } from "../lint/syntax-index";
import { SyntaxLinter } from "../lint/syntax-linter";
import { lintGrammarTest, lintTestFile } from "../lint/test-linter";
import { isSyntaxFile, isTestFile } from "../packages/file-kinds";
import type { PackageSet } from "../packages/package-set";
import { namesResource } from "../packages/resources";
import { missingDefaults } from "../packages/sources";
import { isGrammarTestHeader } from "../syntax-test/grammar-test";
import { mentionsTestHeader } from "../syntax-test/header";
import { refuseAtomTest } from "../textmate/test-tool";
import { syntaxNamedBy } from "./choose";
import type { WorkerContext } from "./context";
import { isGrammar, lintGrammarFile } from "./lint-grammar";

// What a worker does to lint a file, and to find its way in a syntax.

export interface LintRun extends Pick<LintedFile, "syntax" | "problems" | "notes" | "excerpts"> {
  readonly brokenParents: readonly { readonly source: ResourcePath; readonly file?: string }[];
}

export interface DefinitionLink {
  readonly origin: SyntaxRange;
  readonly targets: readonly SyntaxRange[];
}

/** Past this a file is generated or broken throughout, and nobody reads the list. */
const MAX_PROBLEMS = 2_000;

/** These may be no fault of the syntax when Sublime's own packages are not at hand. */
const MISSING_SYNTAX = new Set(["unknown-parent", "unresolved-syntax"]);

interface LintInput extends AuthoredFile {
  /** The YAML grammars that the same run lints. */
  readonly lintedToo?: readonly string[];
  readonly side?: Side;
}

export async function lintFile(context: WorkerContext, input: LintInput): Promise<LintRun> {
  const { path, text, lintedToo } = input;
  const lines = splitLines(text ?? "");
  const [firstLine = ""] = lines;
  if (isTestFile(path ?? "") || (mentionsTestHeader(firstLine) && !isSyntaxFile(path ?? ""))) {
    const isForGrammar = isGrammarTestHeader(firstLine);
    if (isForGrammar && path !== undefined) refuseAtomTest(path);
    const problems = isForGrammar ? lintGrammarTest(lines) : await lintTest(context, path, lines);
    return { ...listed(problems, lines), brokenParents: [] };
  }
  if (
    text !== undefined &&
    ((path !== undefined && (await isGrammar(context, path, input.side))) || looksLikeGrammar(path, text))
  ) {
    const name = path ?? (/^\s*\{/.test(text) ? "inline.json" : "inline.yaml");
    const { problems, notes } = await lintGrammarFile(context, { path: name, text, lintedToo });
    const run = listed(problems, lines);
    return { ...run, notes: [...run.notes, ...notes], brokenParents: [] };
  }
  if (path !== undefined && !isSyntaxFile(path)) {
    const kinds = "a .sublime-syntax file, a TextMate grammar or a syntax test";
    throw new InputError("not-lintable", `This is not ${kinds}. Name one of those, or a folder that holds them.`);
  }

  const { packages, linter, resource, pathOf } = await openSyntax(context, input);
  const { problems, brokenParents } = linter.lint(resource);
  const findings = problems.map((problem) => toLintProblem(problem, pathOf));
  const run = listed(findings, text === undefined ? splitLines(packages.read(resource) ?? "") : lines);
  const defaults = problems.some(({ code }) => MISSING_SYNTAX.has(code)) && missingDefaults(packages.sources);
  return {
    ...run,
    syntax: resource,
    notes: [...run.notes, ...(defaults ? [defaults.message] : [])],
    brokenParents: brokenParents.map((source) => ({ source, file: pathOf(source) })),
  };
}

/** For text with no name, or with one like `demo.json` that no manifest explains. */
function looksLikeGrammar(path: string | undefined, text: string): boolean {
  if (path !== undefined)
    return /\.(json|ya?ml|plist|xml)$/i.test(path) && /["'>\s]scopeName["'<:]|^scopeName:/.test(text);
  return /^scopeName:/m.test(text) || (/^\s*\{/.test(text) && text.includes('"scopeName"'));
}

export async function outlineSyntax(context: WorkerContext, input: AuthoredFile): Promise<OutlineEntry[]> {
  const { linter, resource } = await openSyntax(context, input);
  return outlineOf(linter.syntaxes.get(resource).file);
}

export async function findDefinition(
  context: WorkerContext,
  input: AuthoredFile & { readonly position: Position },
): Promise<DefinitionLink | undefined> {
  const { linter, resource, pathOf } = await openSyntax(context, input);
  const syntax = linter.syntaxes.get(resource);
  const link = linkAt(syntax, new LineIndex(syntax.file.text).offsetAt(input.position), linter.syntaxes);
  return (
    link && {
      origin: syntaxRangeOf(link.origin, pathOf),
      targets: link.targets.map((place) => syntaxRangeOf(place, pathOf)),
    }
  );
}

async function lintTest(context: WorkerContext, path: string | undefined, lines: Lines): Promise<LintProblem[]> {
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

function listed(all: readonly LintProblem[], lines: Lines): Pick<LintRun, "problems" | "notes" | "excerpts"> {
  const mostSevere = new Set(
    SEVERITIES.flatMap((level) => all.filter(({ severity }) => severity === level)).slice(0, MAX_PROBLEMS),
  );
  const problems = all.filter((problem) => mostSevere.has(problem));
  return {
    problems,
    notes:
      all.length > MAX_PROBLEMS ? [`Only the most severe ${MAX_PROBLEMS} of ${all.length} problems are listed.`] : [],
    excerpts: Object.fromEntries(problems.map(({ start: { line } }) => [line, lines[line] ?? ""])),
  };
}

export interface OpenSyntax {
  readonly packages: PackageSet;
  readonly linter: SyntaxLinter;
  readonly resource: ResourcePath;
  readonly pathOf: PathOf;
}

const linters = new WeakMap<PackageSet, SyntaxLinter>();

export function linterOf(packages: PackageSet): SyntaxLinter {
  return remember(linters, packages, () => new SyntaxLinter(new SyntaxIndex(packages, new DiskCache())));
}

/** Puts the text among the packages, under the name that its file has or would have. */
export async function openSyntax(context: WorkerContext, { path, text }: AuthoredFile): Promise<OpenSyntax> {
  const syntaxFile = path === undefined || namesResource(path) ? undefined : resolve(path);
  let { packages } = await context.sublime({ syntaxFile });
  const known = syntaxFile === undefined ? path : packages.resourceOf(syntaxFile);
  const resource = known ?? `Packages/Inline/${inlineName(path, text)}`;
  if (text === undefined) packages.resolve(resource);
  else if (text !== ifReadable(() => packages.read(resource))) {
    ({ packages } = await context.sublime({ syntaxFile, overlays: new Map([[resource, text]]) }));
  }
  return { packages, linter: linterOf(packages), resource, pathOf: (other) => packages.pathOf(other) };
}

function inlineName(path: string | undefined, text = ""): string {
  if (path !== undefined && isSyntaxFile(path)) return basename(path);
  return /^\s*<(?:\?xml|plist|!DOCTYPE)/.test(text) ? "Inline.tmLanguage" : "Inline.sublime-syntax";
}

/** A syntax or a test. At least one field is given. */
export interface AuthoredFile {
  /** A file, which need not exist if there is `text`, or a `Packages/` path. */
  readonly path?: string;
  readonly text?: string;
}
