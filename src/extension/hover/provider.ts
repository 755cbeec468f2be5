import * as vscode from "vscode";
import { isCancellation } from "../../core/errors";
import { fromEditorPosition, toEditorRange, USER_DOCUMENTS } from "../common/documents";
import { registerCommand, signalOf, type FeatureContext } from "../common/feature";
import type { LiveDocument } from "../common/live-documents";
import { changeSetting, hoverChoice, type HoverChoice } from "../common/settings";
import { findingAt } from "../findings/diagnostics";
import { HOVER_COMMANDS, hoverMarkdown } from "./markdown";

const CHOICES: readonly { label: string; choice: HoverChoice }[] = [
  { label: "On any text", choice: "always" },
  { label: "Only on findings", choice: "divergences" },
  { label: "Never", choice: "off" },
];

export function register(context: FeatureContext): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerHoverProvider(USER_DOCUMENTS, {
      provideHover(document, position, token) {
        const live = context.documents.followed(document);
        if (!live || !isWanted(live, position)) return undefined;
        return hover(live, position, signalOf(token)).catch((error: unknown) => {
          if (isCancellation(error)) return undefined;
          throw error;
        });
      },
    }),
    registerCommand(context, "scopediff.chooseHover", chooseHover),
  );
}

/** Decided without the worker, so that a hover that will not show never holds up those of other extensions. */
function isWanted({ document, comparison, currentFindings }: LiveDocument, position: vscode.Position): boolean {
  const choice = hoverChoice(document);
  // The status item says why a file is not compared; a hover on its every word would only nag.
  if (choice === "off" || comparison?.status !== "compared") return false;
  return choice === "always" || currentFindings.some((finding) => toEditorRange(finding).contains(position));
}

async function hover(
  live: LiveDocument,
  position: vscode.Position,
  signal: AbortSignal,
): Promise<vscode.Hover | undefined> {
  const inspection = await live.copy.inspect(fromEditorPosition(position), signal);
  const tokens = [inspection.vscode, inspection.sublime].flatMap((side) =>
    side.status === "read" ? toEditorRange(side.token) : [],
  );
  const [first, second = first] = tokens;
  if (!first || !second) return undefined;
  const isUnderlined = findingAt(live, new vscode.Range(position, position)) !== undefined;
  const markdown = new vscode.MarkdownString(hoverMarkdown(inspection, { isUnderlined }));
  markdown.supportHtml = true;
  markdown.isTrusted = { enabledCommands: HOVER_COMMANDS };
  return new vscode.Hover(markdown, first.intersection(second));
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
