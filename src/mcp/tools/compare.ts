import { z } from "zod";
import { compareJson } from "../../report/json";
import { summarySentences } from "../../report/summary";
import { compareFiles } from "../../service/compare";
import { documentInput, documentOf, language, outcomeOf, syntax, syntaxOf, withoutEscapes } from "../shared/documents";
import { byFile } from "../shared/pages";
import { comparisonOutput } from "../shared/schemas";
import type { ReadingTools } from "../shared/tool";

export function addCompareTool(tools: ReadingTools): void {
  tools.add({
    name: "compare_scopes",
    title: "Compare VS Code's and Sublime's reading",
    description:
      "Lists where VS Code's TextMate grammar and Sublime's syntax read the same text differently, with both scope " +
      "stacks and the rule behind each. Use it to find grammar bugs, or to check a port. Sublime is the reference, but " +
      "either side can be at fault. For one position, use scope_at. Lines and columns count from 1.",
    input: {
      ...documentInput("A file, a folder or a .sublime-project."),
      language,
      syntax,
      all: z.boolean().optional().describe("Also list differences that are only of naming. There are very many."),
    },
    output: comparisonOutput,
    async run(input, call) {
      const document = documentOf(input, call);
      const { files: all, warnings } = await compareFiles(call.service, [document], {
        language: input.language,
        syntax: syntaxOf(input, call).syntax ?? input.syntax,
        all: input.all,
        signal: call.signal,
        onFile: (_, done, total) => call.progress(done, total, "Comparing"),
      });
      const [files, leftOut] = withoutEscapes(all, document, call);
      return {
        ...outcomeOf(files, [...summarySentences(files), ...leftOut, ...warnings]),
        ...byFile(compareJson(files), "divergences"),
      };
    },
  });
}
