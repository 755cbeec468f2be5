import { resolve } from "node:path";
import * as z from "zod";
import { isFolder } from "../../files/paths";
import { auditJson, auditSummary } from "../../report/audit";
import { diffJson, diffSummary } from "../../report/diff";
import { audit } from "../../service/audit";
import type { CorpusOptions } from "../../service/corpus";
import { diff } from "../../service/diff";
import { documentOf, syntaxOf } from "../shared/documents";
import { auditOutput, diffOutput } from "../shared/schemas";
import type { Call, ReadingTools } from "../shared/tool";

const corpusInput = (path: string) => ({
  path: z.string().optional().describe(path),
  language: z.string().optional().describe("A VS Code language id. Default: those that the workspace defines."),
  syntax: z.string().optional().describe("A Sublime syntax: a scope, a name, a `Packages/` path or a file."),
});

export function addAuditTools(tools: ReadingTools): void {
  tools.add({
    name: "audit_grammar",
    title: "Find a grammar's bugs",
    description:
      "Finds bugs in a TextMate grammar or a Sublime syntax with no samples needed: it compares the two on Sublime's own " +
      "syntax tests. Each disagreement comes once, with a sample of a few lines, the editor that is probably wrong and " +
      "the rule to change. The most serious come first. Positions lie in the sample, and count from 1.",
    input: corpusInput("More samples: a file or a folder."),
    output: auditOutput,
    async run(input, call) {
      const result = await audit(call.service, ...corpusOf(input, call));
      const json = auditJson(result);
      return {
        summary: auditSummary(result).join("\n"),
        failed: result.languages.length === 0,
        items: json.languages.flatMap(({ groups }) => groups),
        assemble: (items) => ({
          ...json,
          languages: json.languages.map((each) => ({
            ...each,
            groups: each.groups.filter((group) => items.includes(group)),
          })),
        }),
      };
    },
  });

  tools.add({
    name: "diff_grammar",
    title: "Judge a change to a grammar",
    description:
      "Says what the workspace's grammar or syntax now reads otherwise than at a Git revision, and whether each change " +
      "is better, worse or neutral by the other editor's reading. Use it after every change to a rule, to see what else " +
      "that did. Repeats are grouped, and the worse come first. Lines and columns count from 1.",
    input: {
      ...corpusInput("The samples: a file or a folder. Default: the language's Sublime syntax tests."),
      base: z.string().optional().describe("A Git revision, or a folder with the earlier version. Default: HEAD."),
    },
    output: diffOutput,
    async run(input, call) {
      const [inputs, options] = corpusOf(input, call);
      const isFolderName = input.base !== undefined && isFolder(resolve(call.roots.folders[0] ?? ".", input.base));
      const base =
        input.base !== undefined && (isFolderName || isFolder(input.base))
          ? call.roots.confine(input.base)
          : input.base;
      const result = await diff(call.service, inputs, { ...options, base });
      // One change to a rule can alter thousands of tokens. Their groups say it all.
      const { groups, ...json } = { ...diffJson(result), changes: undefined };
      return {
        summary: [...diffSummary(result), ...result.notes].join("\n"),
        failed: result.files === 0,
        items: groups,
        assemble: (items) => ({ ...json, groups: items }),
      };
    },
  });
}

function corpusOf(input: { path?: string; language?: string; syntax?: string }, call: Call): [string[], CorpusOptions] {
  const document = input.path === undefined ? undefined : documentOf({ path: input.path }, call);
  return [
    typeof document === "string" ? [document] : [],
    {
      language: input.language,
      syntax: syntaxOf(input, call).syntax ?? input.syntax,
      mayRead: (path) => call.roots.hold(path),
      signal: call.signal,
      onProgress: (text, fraction) => call.progress(fraction, 1, text),
    },
  ];
}
