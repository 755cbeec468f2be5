// What a worker does to lint a TextMate grammar among the others that are in use.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import type { Side } from "../core/finding";
import { ifReadable } from "../files/file-error";
import { loadOniguruma } from "../files/installation";
import { pathWithin } from "../files/paths";
import type { OtherGrammars } from "../lint/grammar-includes";
import { includesOf, lintGrammar, type GrammarLint } from "../lint/grammar-linter";
import type { LintProblem } from "../lint/problem";
import { isSyntaxFile } from "../packages/file-kinds";
import { currentFileOf } from "../textmate/built-file";
import type { GrammarContribution, GrammarFields } from "../textmate/catalog";
import { formatOf, isGrammarFileName } from "../textmate/file-kinds";
import { parseGrammar, readGrammarText } from "../textmate/grammar-file";
import { loadEditorOniguruma } from "../textmate/scanner-store";
import { sublimeGrammars } from "../textmate/workspace";
import type { VsCodeSide, WorkerContext } from "./context";
import { isOwnGrammar } from "./test-grammars";

/**
 * The files of the project's own grammars, whatever they are called, with those that they are built from. One that
 * does not exist is among them only if its grammar has no other.
 */
export async function ownGrammarFiles(context: WorkerContext): Promise<string[]> {
  // A Sublime package can be linted where there are no grammars at all.
  const side = await context.vscode().catch((error: unknown) => {
    const isNamed = context.settings.vscode.search.folders.length > 0;
    if (error instanceof InputError && error.code === "no-grammars" && !isNamed) return undefined;
    throw error;
  });
  return (side?.catalog.grammars ?? []).filter(isOwnGrammar).flatMap((grammar) => {
    const present = filesOf(grammar).filter((file) => existsSync(file));
    return present.length > 0 ? present : [grammar.path];
  });
}

/**
 * Whether a file is to be linted as VS Code reads it. Both editors read a `.tmLanguage`, and one that the workspace's
 * search has not seen stays Sublime's.
 * @param side Decides that case.
 */
export async function isGrammar(context: WorkerContext, given: string, side?: Side): Promise<boolean> {
  const path = resolve(given);
  if (!isSyntaxFile(path)) return isGrammarFileName(path) || (await ownGrammarFiles(context)).includes(path);
  if (!isGrammarFileName(path)) return false;
  if (side) return side === "vscode";
  const listing = (await context.listWorkspace()).find(({ files }) => files.includes(path));
  if (listing) return !sublimeGrammars(listing).has(path);
  return (await ownGrammarFiles(context)).includes(path);
}

/**
 * A source and the file built from it have the same problems, so they are listed once, where they can be fixed.
 * @param lintedToo The other files of the run.
 */
export async function lintGrammarFile(
  context: WorkerContext,
  { path: given, text, lintedToo = [] }: { path: string; text: string; lintedToo?: readonly string[] },
): Promise<{ problems: readonly LintProblem[]; notes: string[] }> {
  await Promise.all([loadOniguruma(), loadEditorOniguruma()]);
  const side = await context.vscode();
  const path = resolve(given);
  const { overlays } = context.settings.vscode;
  const others = otherGrammars(context, side, path);
  const readSaved = (file: string) => ifReadable(() => readGrammarText(file, overlays)) ?? "";
  const lintSaved = (file: string) => lintGrammar(readSaved(file), file, others);
  const contributions = side.catalog.grammars.filter((grammar) => filesOf(grammar).includes(path));
  const contribution = contributions.at(-1);
  const own = lintGrammar(
    text,
    path,
    others,
    contributions.map(({ scopeName }) => scopeName),
  );
  const built = contribution?.sourcePath === path ? contribution.path : undefined;

  let sources: GrammarLint[] = [];
  if (formatOf(path, text) === "yaml") {
    const isTemplate = own.ruleCount === 0 && TEMPLATE_LINE.test(text);
    if (isTemplate || (built !== undefined && isPartOf(own, lintSaved(built)))) {
      const whole = built === undefined ? "the grammar that is built from it" : (pathWithin(".", built) ?? built);
      return { problems: [], notes: [`This is not a whole grammar until it is built. Its rules count in ${whole}.`] };
    }
  } else if (own.problems.length > 0) {
    sources = lintedToo
      .filter((file) => ifReadable(() => parseGrammar(readSaved(file), file))?.scopeName === own.scopeName)
      .map(lintSaved)
      .filter((source) => !isPartOf(source, own));
  }
  const listed = new Set(sources.flatMap(({ problems }) => problems.flatMap(({ identity }) => identity ?? [])));
  const problems = own.problems.flatMap(({ identity = "", ...problem }) => (listed.has(identity) ? [] : problem));
  return { problems, notes: [] };
}

/** A line that a build script replaces before it parses the file. */
const TEMPLATE_LINE = /^[ \t-]*\{\{\w+\}\}\s*$/m;

/** Some builds lay a short YAML file over another grammar. Its includes lead nowhere until then. */
function isPartOf(source: GrammarLint, built: GrammarLint): boolean {
  return source.ruleCount > 0 && source.ruleCount < built.ruleCount / 2;
}

function filesOf({ path, sourcePath }: GrammarContribution): string[] {
  return sourcePath === undefined ? [path] : [path, sourcePath];
}

const parsed = new WeakMap<VsCodeSide, Map<GrammarContribution, GrammarFields | undefined>>();

function otherGrammars(context: WorkerContext, side: VsCodeSide, path: string): OtherGrammars {
  const { overlays } = context.settings.vscode;
  const { grammars } = side.catalog;
  const find = (scope: string) => grammars.findLast(({ scopeName }) => scopeName === scope);
  const read = (grammar: GrammarContribution | undefined) =>
    grammar &&
    remember(
      remember(parsed, side, () => new Map<GrammarContribution, GrammarFields | undefined>()),
      grammar,
      () => {
        return ifReadable(() => {
          const file = currentFileOf(grammar, overlays).path;
          return parseGrammar(readGrammarText(file, overlays), file);
        });
      },
    );
  let includes: string[] | undefined;
  return {
    has: (scope) => find(scope) !== undefined,
    read: (scope) => read(find(scope)),
    includes: () =>
      (includes ??= grammars
        .filter((grammar) => isOwnGrammar(grammar) && !filesOf(grammar).includes(path))
        .flatMap((grammar) => includesOf(read(grammar) ?? {}))),
  };
}
