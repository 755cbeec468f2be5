// The language features of an assertion line: completion, a hover, and Go to Definition.
import * as vscode from "vscode";
import { decidingRule } from "../../core/reading";
import { isAssertionLine } from "../../syntax-test/assertions";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import type { AssertionReading } from "../../worker/authoring";
import { fromEditorPosition, headerOfDocument, toEditorRange, USER_DOCUMENTS } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { markdownText, shortened } from "../common/plain-text";
import { locationOf } from "../common/rule-links";
import { OPEN_RULE, ruleLink } from "../common/rule-place";
import { hoverChoice } from "../common/settings";
import { completionItems, orNothing } from "./answers";

/** By name, since a space triggers completion, and other files must not pay for that. */
const TEST_DOCUMENTS: vscode.DocumentSelector = [{ pattern: `**/${TEST_FILE_PREFIX}*` }, { scheme: "untitled" }];

const MAX_SCOPES = 12;
const MAX_QUOTED = 40;

export function register({ service, documents }: FeatureContext): vscode.Disposable {
  const copyIfAssertion = (document: vscode.TextDocument, { line }: vscode.Position) => {
    const header = headerOfDocument(document);
    return header && line > 0 && isAssertionLine(document.lineAt(line).text, header)
      ? documents.of(document).copy
      : undefined;
  };
  const read = async (document: vscode.TextDocument, position: vscode.Position) => {
    const copy = copyIfAssertion(document, position);
    return copy && orNothing(service, copy.run("readAssertion", { line: position.line }));
  };

  const completion: vscode.CompletionItemProvider = {
    async provideCompletionItems(document, position) {
      const copy = copyIfAssertion(document, position);
      const found =
        copy && (await orNothing(service, copy.run("completeAssertion", { position: fromEditorPosition(position) })));
      return found && completionItems(found, position);
    },
  };
  return vscode.Disposable.from(
    vscode.languages.registerCompletionItemProvider(TEST_DOCUMENTS, completion, "^", " "),
    vscode.languages.registerHoverProvider(USER_DOCUMENTS, {
      async provideHover(document, position) {
        const reading = hoverChoice(document) === "off" ? undefined : await read(document, position);
        return reading && new vscode.Hover(markdownOf(reading, document), document.lineAt(position.line).range);
      },
    }),
    vscode.languages.registerDefinitionProvider(USER_DOCUMENTS, {
      async provideDefinition(document, position) {
        const rule = decidingRule((await read(document, position))?.explanation);
        return rule && locationOf(rule);
      },
    }),
  );
}

function markdownOf({ holds, tested, scopes, explanation }: AssertionReading, document: vscode.TextDocument) {
  const text = JSON.stringify(shortened(document.getText(toEditorRange(tested)), MAX_QUOTED));
  const rule = decidingRule(explanation);
  const origin = rule ? `, from ${explanation.rule ? "the rule at" : "the context at"} ${ruleLink(rule)}` : "";
  const markdown = new vscode.MarkdownString(
    `**${holds ? "Holds" : "Fails"}.** Sublime's scopes at ${markdownText(text)}${origin}:`,
  );
  markdown.isTrusted = { enabledCommands: [OPEN_RULE] };
  const innermost = scopes.toReversed().slice(0, MAX_SCOPES);
  return markdown.appendCodeblock([...innermost, ...(scopes.length > MAX_SCOPES ? ["…"] : [])].join("\n"), "plaintext");
}
