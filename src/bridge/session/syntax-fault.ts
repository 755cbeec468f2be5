import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";
import { loadOniguruma } from "../../files/installation";
import { Library } from "../../lint/library";
import type { LintCode } from "../../lint/problem";
import { SyntaxLinter } from "../../lint/syntax-linter";
import type { Packages } from "../../packages/packages";

const HANGS_SUBLIME = new Set<string>([
  "empty-loop",
  "undone-push",
  "repeated-include",
  "prototype-recursion",
] satisfies LintCode[]);

/** What would keep Sublime from loading a syntax, or else hang it, with its place. The linter reads no document. */
export async function firstFault(packages: Packages, syntax: ResourcePath): Promise<string | undefined> {
  await loadOniguruma();
  const linter = new SyntaxLinter(new Library(packages));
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
