import { existsSync } from "node:fs";
import { lintJson, lintSummary } from "../../report/lint";
import { lintFiles } from "../../service/lint";
import { documentInput, documentOf, outcomeOf, withoutEscapes } from "../shared/documents";
import { byFile } from "../shared/pages";
import { lintOutput } from "../shared/schemas";
import type { ReadingTools } from "../shared/tool";

export function addLintTool(tools: ReadingTools): void {
  tools.add({
    name: "lint_syntax",
    title: "Find problems in a Sublime syntax or a TextMate grammar",
    description:
      "Says what is wrong with a .sublime-syntax, a TextMate grammar or a syntax test, with line and column: bad YAML, " +
      "unknown contexts, includes and variables, invalid regexes, shapes that hang Sublime. Use it when a syntax " +
      "does not load or everything comes out as text.plain, since Sublime itself never says why.",
    input: documentInput("A syntax, a grammar, a test, a folder of them, or a `Packages/` path."),
    output: lintOutput,
    async run(input, call) {
      const confined = documentOf(input, call);
      const isResource = typeof confined === "string" && !existsSync(confined) && input.path?.startsWith("Packages/");
      const document = isResource ? (input.path ?? confined) : confined;
      const all = await lintFiles(call.service, [document], {
        signal: call.signal,
        onFile: (_, done, total) => call.progress(done, total, "Linting"),
      });
      const [files, leftOut] = withoutEscapes(all, document, call);
      return { ...outcomeOf(files, [lintSummary(files), ...leftOut]), ...byFile(lintJson(files), "problems") };
    },
  });
}
