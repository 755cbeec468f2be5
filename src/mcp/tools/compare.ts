import * as z from "zod";
import { compareJson, type CompareJson } from "../../report/json";
import { definitionSentences } from "../../report/provenance";
import { comparedOnly, summarySentences } from "../../report/summary";
import { notesSaidOnce } from "../../report/text-style";
import { plural } from "../../report/wording";
import { compareFiles } from "../../service/compare";
import { documentInput, documentOf, language, outcomeOf, syntax, syntaxOf, withoutEscapes } from "../shared/documents";
import { byFile } from "../shared/pages";
import { comparisonOutput } from "../shared/schemas";
import type { ReadingTools } from "../shared/tool";

/** Every page starts with these, so they must leave room for the files. */
const MAX_GROUPS = 20;
const MAX_HABITS = 5;
const SUMMARIZED_GROUPS = 5;
const SUMMARIZED_NOTES = 5;

export function addCompareTool(tools: ReadingTools): void {
  tools.add({
    name: "compare_scopes",
    title: "Compare VS Code's and Sublime's reading",
    description:
      "Lists where VS Code's TextMate grammar and Sublime's syntax read the same text differently, with both scope " +
      "stacks and the rule behind each. Use it to find grammar bugs, or to check a port. Read `groups` first: it has each " +
      "distinct disagreement once, the most severe first, with the editor that is probably wrong. For one position, use scope_at. Lines and columns count from 1.",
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
      const json = compareJson(files);
      const report = { ...json, groups: json.groups.slice(0, MAX_GROUPS), habits: json.habits.slice(0, MAX_HABITS) };
      const lead = json.groups.slice(0, SUMMARIZED_GROUPS).map(groupSentence);
      if (json.groups.length > MAX_GROUPS) lead.push(`\`groups\` has the first ${MAX_GROUPS}.`);
      const compared = comparedOnly(files);
      const notes = notesSaidOnce(compared).slice(0, SUMMARIZED_NOTES);
      const basis = [...definitionSentences(compared), ...notes.map(({ path, note }) => `${path}: ${note.message}`)];
      return {
        ...outcomeOf(files, [...summarySentences(files), ...lead, ...basis, ...leftOut, ...warnings]),
        ...byFile(report, "divergences"),
      };
    },
  });
}

function groupSentence({ severity, count, message, example }: CompareJson["groups"][number]): string {
  const { path, start } = example;
  return `${path}:${start.line}:${start.column}: ${severity}, ${plural(count, "time")}: ${message}`;
}
