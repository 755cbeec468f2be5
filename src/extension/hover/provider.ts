import * as vscode from "vscode";
import { isCancellation } from "../../core/errors";
import { isAssertionLine } from "../../syntax-test/assertions";
import {
  fromEditorPosition,
  headerOfDocument,
  isTestDocument,
  reveal,
  toEditorRange,
  USER_DOCUMENTS,
} from "../common/documents";
import { registerCommand, signalOf, type FeatureContext } from "../common/feature";
import type { LiveDocument } from "../common/live-document";
import { changeSetting, hoverChoice, type HoverChoice } from "../common/settings";
import { isListed } from "../findings/diagnostics";
import { comparisonMarkdown, HOVER_COMMANDS, linkMarkdown, stacksMarkdown } from "./markdown";

const CHOICES: readonly { label: string; choice: HoverChoice }[] = [
  { label: "On findings, in syntax tests and in a grammar's workspace", choice: "auto" },
  { label: "On any text", choice: "always" },
  { label: "Only on findings", choice: "divergences" },
  { label: "Never", choice: "off" },
];

/** What the hover shows at a place, and whether it comes before or after the hovers of other extensions. */
type Form = "comparison-first" | "comparison-last" | "link-last";

export function register(context: FeatureContext): vscode.Disposable {
  const provider = (forms: readonly Form[]): vscode.HoverProvider => ({
    provideHover(document, position, token) {
      const live = context.documents.followed(document);
      const form = live && formAt(live, position);
      if (!form || !forms.includes(form)) return undefined;
      if (form === "link-last") return linkHover(document, position);
      return comparisonHover(live, position, signalOf(token)).catch((error: unknown) => {
        if (isCancellation(error)) return undefined;
        throw error;
      });
    },
  });
  return vscode.Disposable.from(
    vscode.languages.registerHoverProvider(USER_DOCUMENTS, provider(["comparison-first"])),
    // The editor orders hovers by how closely their selectors match, and `*` is the loosest match.
    vscode.languages.registerHoverProvider("*", provider(["comparison-last", "link-last"])),
    registerCommand(context, "scopediff.chooseHover", chooseHover),
    registerCommand(context, "scopediff.inspectAt", inspectAt),
  );
}

/** Decided without the worker, so that a hover that will not show never holds up those of other extensions. */
function formAt(live: LiveDocument, position: vscode.Position): Form | undefined {
  const { document, comparison, currentFindings } = live;
  const choice = hoverChoice(document);
  if (choice === "off" || !comparison) return undefined;
  // An assertion line has a hover of its own, about the text that it tests.
  const header = headerOfDocument(document);
  if (header && isAssertionLine(document.lineAt(position).text, header)) return undefined;
  if (comparison.status !== "compared") {
    // A syntax's author still wants the side that can answer. For anyone else, the status item says what is missing.
    const lacksOneSide = comparison.code === "no-grammar" || comparison.code === "no-syntax";
    return lacksOneSide && live.isAuthorsFile && choice !== "divergences" ? "comparison-last" : undefined;
  }
  if (choice === "always" || live.findingUnderlinedAt(position)) return "comparison-first";
  // A runaway is underlined only where it starts, and can cover the rest of the file.
  const isInFinding = currentFindings.some((finding) => toEditorRange(finding).contains(position));
  if (choice === "divergences") return isInFinding ? "comparison-first" : undefined;
  return isInFinding || live.isAuthorsFile ? "comparison-last" : "link-last";
}

function linkHover(document: vscode.TextDocument, position: vscode.Position): vscode.Hover | undefined {
  const word = document.getWordRangeAtPosition(position);
  return word && new vscode.Hover(trusted(linkMarkdown(document.uri.toString(), fromEditorPosition(position))), word);
}

async function comparisonHover(
  live: LiveDocument,
  position: vscode.Position,
  signal: AbortSignal,
): Promise<vscode.Hover | undefined> {
  const { document } = live;
  const inspection = await live.copy.inspect(fromEditorPosition(position), signal);
  const tokens = [inspection.vscode, inspection.sublime].flatMap((side) =>
    side.status === "read" ? toEditorRange(side.token) : [],
  );
  const [first, second = first] = tokens;
  if (!first || !second) return undefined;
  const underlined = isTestDocument(document) ? undefined : live.findingUnderlinedAt(position);
  const isBelowDiagnostic = underlined !== undefined && isListed(underlined, live.currentFindings);
  const markdown = (isBelowDiagnostic ? stacksMarkdown : comparisonMarkdown)(document.uri.toString(), inspection);
  return new vscode.Hover(trusted(markdown), first.intersection(second));
}

function trusted(text: string): vscode.MarkdownString {
  const markdown = new vscode.MarkdownString(text);
  markdown.supportHtml = true;
  markdown.isTrusted = { enabledCommands: HOVER_COMMANDS };
  return markdown;
}

/** The inspector follows the cursor, which may be far from the pointer. */
async function inspectAt(uri: string, line: number, column: number): Promise<void> {
  await reveal(vscode.Uri.parse(uri), { selection: new vscode.Range(line, column, line, column) });
  await vscode.commands.executeCommand("scopediff.inspector.focus", { preserveFocus: true });
}

async function chooseHover(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  const current = hoverChoice(document);
  const picked = await vscode.window.showQuickPick(
    CHOICES.map((item) => ({ ...item, description: item.choice === current ? "current" : undefined })),
    { placeHolder: "When should the hover show both editors' scopes?" },
  );
  if (picked) await changeSetting("hover", picked.choice, document);
}
