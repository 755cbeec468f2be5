import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";
import { loadOniguruma } from "../../files/installation";
import type { LintCode } from "../../lint/problem";
import { SyntaxIndex } from "../../lint/syntax-index";
import { SyntaxLinter } from "../../lint/syntax-linter";
import type { PackageSet } from "../../packages/package-set";

const HANGS_SUBLIME = new Set<string>([
  "empty-loop",
  "undone-push",
  "repeated-include",
  "prototype-recursion",
] satisfies LintCode[]);

/** What would keep Sublime from loading a syntax, or else hang it, with its place. The linter reads no document. */
export async function firstFault(packages: PackageSet, syntax: ResourcePath): Promise<string | undefined> {
  await loadOniguruma();
  const linter = new SyntaxLinter(new SyntaxIndex(packages));
  try {
    const own = linter.lint(syntax);
    const problems = [own, ...own.brokenParents.map((parent) => linter.lint(parent))].flatMap((lint) => lint.problems);
    const fault =
      problems.find(({ severity }) => severity === "error") ?? problems.find(({ code }) => HANGS_SUBLIME.has(code));
    return fault && `${fault.file.describe(fault)}: ${fault.message}`;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
