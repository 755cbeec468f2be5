// What Sublime would make of a syntax, found without asking it. No document is read.
import type { FaultSearch, SyntaxFaults } from "../bridge/session/syntax-checks";
import { InputError } from "../core/errors";
import type { ResourcePath } from "../core/reading";
import { SyntaxSet } from "../engine/syntax-set";
import { DiskCache } from "../files/disk-cache";
import type { LintCode } from "../lint/problem";
import { SyntaxIndex } from "../lint/syntax-index";
import { SyntaxLinter } from "../lint/syntax-linter";
import type { WorkerContext } from "./context";

const HANGS_SUBLIME = new Set<string>([
  "empty-loop",
  "undone-push",
  "repeated-include",
  "prototype-recursion",
] satisfies LintCode[]);

/** One entry for each syntax, in their order. */
export async function findFaults(context: WorkerContext, search: FaultSearch): Promise<SyntaxFaults[]> {
  const { packages } = await context.sublime({ overlays: search.texts });
  const cache = new DiskCache();
  const linter = new SyntaxLinter(new SyntaxIndex(packages, cache));
  const engine = new SyntaxSet({ source: packages, cache });
  // Real Sublime has its default packages even where this machine has none.
  const excused = packages.sources.searchedInVain ? "unknown-parent" : undefined;
  // The engine's verdicts are cached on disk, and linting is slow. The linter has the last word, because it knows
  // that a base which only works once it is extended is not broken.
  return search.syntaxes.map((syntax) =>
    search.quick && loads(engine, syntax) ? {} : lintForFaults(linter, syntax, excused),
  );
}

function loads(engine: SyntaxSet, syntax: ResourcePath): boolean {
  try {
    engine.load(syntax).requireCompilable();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** In the syntax or in those that it extends. */
function lintForFaults(linter: SyntaxLinter, syntax: ResourcePath, excused: string | undefined): SyntaxFaults {
  try {
    const own = linter.lint(syntax);
    const problems = [own, ...own.brokenParents.map((parent) => linter.lint(parent))].flatMap((lint) => lint.problems);
    const [error, hang] = [
      problems.find(({ severity, code }) => severity === "error" && code !== excused),
      problems.find(({ code }) => HANGS_SUBLIME.has(code)),
    ].map((problem) => problem && `${problem.file.describe(problem)}: ${problem.message}`);
    return { error, hang };
  } catch (error) {
    if (error instanceof InputError) return { error: error.message };
    throw error;
  }
}
