import * as vscode from "vscode";
import { registerCommand } from "../commands";
import type { Context } from "../context";
import { isUserDocument } from "../documents/paths";
import { labelText, markdownText } from "../plain-text";
import { lacksBuiltInGrammars } from "../sources/options";
import { showMenu } from "./menu";
import { summarize, type FileState } from "./summary";

/** Just left of the editor's own item for the language. */
const PRIORITY = 100.15;

const REMOTE_CAVEAT = "The editor's built-in grammars are not on this remote machine, so tm-grammars' copies stand in.";

export function register(context: Context): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, PRIORITY);
  item.name = "Scopediff";
  item.command = "scopediff.showMenu";

  const update = () => {
    const state = currentState(context);
    if (!state) {
      item.hide();
      return;
    }
    const { icon, text, details } = summarize(state);
    const caveats = state.status === "compared" && lacksBuiltInGrammars() ? [REMOTE_CAVEAT] : [];
    const lines = ["**Scopediff**", ...[...details, ...caveats].map(markdownText)];
    item.text = `$(${icon}) ${labelText(text)}`;
    item.tooltip = new vscode.MarkdownString(lines.join("  \n"));
    item.accessibilityInformation = { label: `Scopediff: ${text}` };
    item.show();
  };

  update();
  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeActiveTextEditor(update),
    context.documents.onDidChange(update),
    registerCommand(context, "scopediff.showMenu", () => showMenu(currentState(context))),
  );
}

function currentState({ documents }: Context): FileState | undefined {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || !isUserDocument(document)) return undefined;
  const live = documents.followed(document);
  return live ? (live.comparison ?? { status: "pending" }) : { status: "off" };
}
