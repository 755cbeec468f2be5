import * as vscode from "vscode";
import { unavailable } from "../core/errors";
import { escapeMarkup } from "../report/escape";
import { fileNameOf } from "./common/documents";
import { currentEditor, registerCommand, type FeatureContext } from "./common/feature";
import { LatestRun } from "./common/latest-run";

/** The whole page is made again, so it waits for a longer pause in typing than findings do. */
const REDRAW_DELAY_MS = 800;

/** The HTML report of one document, beside it. */
export function register(context: FeatureContext): vscode.Disposable {
  const panels = new Map<string, vscode.WebviewPanel>();
  return vscode.Disposable.from(
    registerCommand(context, "scopediff.openSideBySide", () => {
      const { document } = currentEditor();
      const key = document.uri.toString();
      const panel = panels.get(key) ?? openPanel(context, document, () => panels.delete(key));
      panels.set(key, panel);
      panel.reveal(panel.viewColumn ?? vscode.ViewColumn.Beside, true);
    }),
    { dispose: () => void vscode.Disposable.from(...panels.values()).dispose() },
  );
}

function openPanel(context: FeatureContext, document: vscode.TextDocument, onClose: () => void): vscode.WebviewPanel {
  const panel = vscode.window.createWebviewPanel(
    "scopediff.sideBySide",
    `${fileNameOf(document.uri)}: VS Code and Sublime`,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, localResourceRoots: [] },
  );
  panel.iconPath = vscode.Uri.joinPath(context.extension.extensionUri, "media", "icon.png");
  panel.webview.html = messagePage("Comparing…");

  const runs = new LatestRun<string>({
    run: (signal) => context.documents.of(document).copy.html({ signal }),
    publish: (html) => (panel.webview.html = html),
    fail: (error) => (panel.webview.html = messagePage(`Not compared. ${unavailable(error).reason}`)),
  });
  let isStale = false;
  const redraw = (delay = REDRAW_DELAY_MS) => {
    isStale = !panel.visible;
    if (panel.visible) runs.request(delay);
  };
  runs.request(0);

  const subscriptions = vscode.Disposable.from(
    { dispose: context.service.sources.onDidChange(redraw) },
    vscode.workspace.onDidChangeTextDocument((event) => {
      if (event.document === document && event.contentChanges.length > 0) redraw();
    }),
    context.documents.onDidChooseSyntax((changed) => changed === document && redraw(0)),
    vscode.workspace.onDidCloseTextDocument((closed) => {
      // A change of language is announced as a close too.
      if (closed !== document) return;
      if (document.isClosed) panel.dispose();
      else redraw(0);
    }),
    panel.onDidChangeViewState(() => isStale && redraw(0)),
    panel.webview.onDidReceiveMessage((message: unknown) => reveal(document, message)),
  );
  panel.onDidDispose(() => {
    runs.cancel();
    subscriptions.dispose();
    onClose();
  });
  return panel;
}

async function reveal(document: vscode.TextDocument, message: unknown): Promise<void> {
  const { kind, line, column } = (message ?? {}) as Record<string, unknown>;
  if (kind !== "reveal" || typeof line !== "number" || typeof column !== "number") return;
  const selection = document.validateRange(new vscode.Range(line, column, line, column));
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  await vscode.window.showTextDocument(document, { selection, viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One });
}

function messagePage(message: string): string {
  const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'">`;
  const paragraphs = message.split("\n").map((line) => `<p>${escapeMarkup(line)}</p>`);
  return `<!doctype html><html lang="en"><head>${policy}</head><body>${paragraphs.join("")}</body></html>`;
}
