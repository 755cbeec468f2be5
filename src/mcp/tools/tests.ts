import { summaryOf } from "../../report/tests";
import { colorsOf } from "../../report/text-style";
import { adoptOwnPackages } from "../../service/own-packages";
import { findTests, runTests } from "../../service/tests";
import {
  documentInput,
  documentOf,
  language,
  outcomeOf,
  runnableSyntaxOf,
  side,
  syntax,
  syntaxYaml,
  withoutEscapes,
} from "../shared/documents";
import { byFile } from "../shared/pages";
import { testsOutput } from "../shared/schemas";
import type { ReadingTools } from "../shared/tool";

const INLINE_TEST = "syntax_test_inline";

export function addTestTool(tools: ReadingTools): void {
  tools.add({
    name: "run_syntax_tests",
    title: "Run syntax tests",
    description:
      "Runs Sublime syntax tests, and lists each failed assertion with the scopes that were really there. Use it after " +
      'every change to a syntax. A test starts with a header such as `# SYNTAX TEST "Packages/P/P.sublime-syntax"`; ' +
      "syntax or syntax_yaml replaces the syntax that it names. It also runs vscode-tmgrammar-test's unit tests, whose " +
      "header names a scope, and checks its .snap snapshots. Failed assertions are a result, not a tool error.",
    input: {
      ...documentInput("A test file, or a folder to search for tests."),
      syntax,
      syntax_yaml: syntaxYaml,
      side: side.describe("Default: sublime. `both` says of each failure whether only VS Code's grammar fails."),
      language,
    },
    output: testsOutput,
    async run(input, call) {
      const { service, signal } = call;
      const document = documentOf(input, call);
      const paths = typeof document === "string" ? [document] : [];
      const found =
        typeof document === "string"
          ? await findTests(paths, signal)
          : [{ path: document.path ?? INLINE_TEST, text: document.text }];
      const [tests, leftOut] = withoutEscapes(found, document, call);
      await adoptOwnPackages(service, tests, paths);
      const report = await runTests(service, tests, {
        ...(await runnableSyntaxOf(input, call)),
        side: input.side,
        language: input.language,
        signal,
        onFile: ({ path }, done, total) => call.progress(done, total, path),
      });
      return {
        ...outcomeOf(report.files, [...summaryOf(report.files, colorsOf({})), ...leftOut]),
        ...byFile(report, "failures"),
      };
    },
  });
}
