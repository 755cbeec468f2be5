import * as z from "zod";
import { InputError } from "../../core/errors";
import { SIDES } from "../../core/finding";
import type { ScopesResult } from "../../core/results";
import { scopesJson } from "../../report/json";
import { describeReference, plural } from "../../report/wording";
import { readScopes } from "../../service/compare";
import { documentInput, documentOf, language, runnableSyntaxOf, side, syntax, syntaxYaml } from "../shared/documents";
import type { PagedAnswer } from "../shared/pages";
import { scopesOutput } from "../shared/schemas";
import type { ReadingTools } from "../shared/tool";

const line = z.int().min(1).describe("Counts from 1.");
const column = z.int().min(1).describe("Counts from 1, in UTF-16 units. One past the line's end is its newline.");
const zeroBased = (number: number | undefined) => (number === undefined ? undefined : number - 1);

export function addScopesTools(tools: ReadingTools): void {
  tools.add({
    name: "scope_at",
    title: "Scopes at a position",
    description:
      "Gives the raw scope stack at one position in both editors, the rule and contexts behind each, and the syntax " +
      "that was really used. Start here when text is highlighted wrongly or an assertion fails.",
    input: {
      ...documentInput("A file."),
      line: line.optional(),
      column: column.optional(),
      side: side.describe("Default: both, or Sublime alone if VS Code has no grammar for the text."),
      language,
      syntax,
    },
    output: scopesOutput,
    async run(input, call) {
      if (input.line === undefined) throw new InputError("no-position", "Give `line`, and `column` for one character.");
      const document = documentOf(input, call);
      const place = { line: zeroBased(input.line), column: zeroBased(input.column) };
      const options = {
        ...place,
        ...(await runnableSyntaxOf(input, call)),
        language: input.language,
        signal: call.signal,
      };
      try {
        return answerOf(await readScopes(call.service, document, { ...options, side: input.side }));
      } catch (error) {
        const hasNoGrammar = error instanceof InputError && error.code === "no-grammar";
        if (!hasNoGrammar || input.side !== undefined || input.language !== undefined) throw error;
        return answerOf(await readScopes(call.service, document, { ...options, side: "sublime" }), error.message);
      }
    },
  });

  tools.add({
    name: "probe_scopes",
    title: "Tokenize a snippet",
    description:
      'Answers "what would Sublime do with this?": every token of a text, with its raw scopes. With syntax_yaml it ' +
      "runs a syntax that is in no file, so a rule can be tried in one call. Keep the text short.",
    input: {
      ...documentInput("A file."),
      syntax,
      syntax_yaml: syntaxYaml,
      line: line.optional().describe("Only this line. Counts from 1."),
      side: side.describe("Default: sublime."),
      language,
    },
    output: scopesOutput,
    async run(input, call) {
      const { language, side = "sublime" } = input;
      const usable = await runnableSyntaxOf(input, call);
      const options = { ...usable, line: zeroBased(input.line), language, side, signal: call.signal };
      return answerOf(await readScopes(call.service, documentOf(input, call), options));
    },
  });
}

/** Each token also gets its text, which spares an agent counting columns. */
function answerOf(result: ScopesResult, ...remarks: string[]): PagedAnswer<{ side: string; token: object }> {
  const json = scopesJson(result);
  const { sublime, vscode, divergence } = result;
  const sentences = [
    sublime && `${plural(sublime.tokens.length, "token")} from ${describeReference(sublime)}, with ${sublime.syntax}.`,
    vscode &&
      `${plural(vscode.tokens.length, "token")} from VS Code's grammar ${vscode.grammar}, in ${vscode.source} (${vscode.origin}).`,
    divergence && `${divergence.kind}: ${divergence.message}`,
    ...SIDES.flatMap((side) => result[side]?.notes.map(({ message }) => message) ?? []),
    ...remarks,
  ];
  const items = SIDES.flatMap(
    (side) =>
      json[side]?.tokens.map((token, at) => ({ side, token: { ...token, text: result[side]?.tokens[at]?.text } })) ??
      [],
  );
  return {
    summary: sentences.filter(Boolean).join("\n"),
    items: items.sort((a, b) => a.token.line - b.token.line),
    assemble(page) {
      const sides = SIDES.filter((side) => json[side]).map((side) => {
        const tokens = page.filter((item) => item.side === side).map(({ token }) => token);
        return [side, { ...json[side], tokens }] as const;
      });
      return { ...json, ...Object.fromEntries(sides) };
    },
  };
}
