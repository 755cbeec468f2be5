import * as vscode from "vscode";
import { unavailable } from "../core/errors";
import { escapeMarkup } from "../report/escape";
import { unlessStale } from "../service/open-document";
import { currentEditor, fileNameOf, isDefinition, isUserDocument, reveal } from "./common/documents";
import { registerCommand, type FeatureContext } from "./common/feature";
import { LatestRun } from "./common/latest-run";
import { inEditorWords } from "./common/next-steps";

/** The whole page is made again, so it waits for a longer pause in typing than findings do. */
const REDRAW_DELAY_MS = 800;

/** The HTML report of the active editor's document, beside it. */
export function register(context: FeatureContext): vscode.Disposable {
  let panel: vscode.WebviewPanel | undefined;
  return vscode.Disposable.from(
    registerCommand(context, "scopediff.openSideBySide", () => {
      panel ??= openPanel(context, currentEditor().document, () => (panel = undefined));
      panel.reveal(panel.viewColumn ?? vscode.ViewColumn.Beside, true);
    }),
    { dispose: () => void panel?.dispose() },
  );
}

function openPanel(context: FeatureContext, first: vscode.TextDocument, onClose: () => void): vscode.WebviewPanel {
  const panel = vscode.window.createWebviewPanel(
    "scopediff.sideBySide",
    "VS Code and Sublime",
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, localResourceRoots: [] },
  );
  panel.iconPath = vscode.Uri.joinPath(context.extension.extensionUri, "media", "icon.png");

  let document = first;
  let isStale = false;
  const runs = new LatestRun({
    run: (signal) =>
      unlessStale(context.service, (stale) =>
        context.documents.of(document).copy.html({ signal: AbortSignal.any([signal, stale]) }),
      ),
    publish: (page) => page && (panel.webview.html = page.result),
    fail: (error) => {
      const { reason, code } = unavailable(error);
      panel.webview.html = messagePage(`Not compared. ${inEditorWords(reason, code)}`);
    },
  });
  const redraw = (delay = REDRAW_DELAY_MS) => {
    isStale = !panel.visible;
    if (panel.visible && !document.isClosed) runs.request(delay);
  };
  const show = (next: vscode.TextDocument) => {
    document = next;
    runs.cancel();
    panel.title = `${fileNameOf(document.uri)}: VS Code and Sublime`;
    panel.webview.html = messagePage("Comparing…");
    redraw(0);
  };
  show(first);

  const subscriptions = vscode.Disposable.from(
    { dispose: context.service.sources.onDidChange(() => redraw()) },
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      const next = editor?.document;
      // Whoever edits a grammar wants to go on watching the sample.
      if (next && next !== document && isUserDocument(next) && !isDefinition(next)) show(next);
    }),
    vscode.workspace.onDidChangeTextDocument((event) => {
      if (event.document === document && event.contentChanges.length > 0) redraw();
    }),
    context.documents.onDidChooseSyntax((changed) => changed === document && redraw(0)),
    vscode.workspace.onDidCloseTextDocument((closed) => {
      if (closed !== document) return;
      // A change of language is announced as a close too.
      redraw(0);
      if (!document.isClosed) return;
      runs.cancel();
      panel.title = "VS Code and Sublime";
      panel.webview.html = messagePage("Open a file to see it as each editor reads it.");
    }),
    panel.onDidChangeViewState(() => isStale && redraw(0)),
    panel.webview.onDidReceiveMessage((message: unknown) => goToToken(document, message)),
  );
  panel.onDidDispose(() => {
    runs.cancel();
    subscriptions.dispose();
    onClose();
  });
  return panel;
}

async function goToToken(document: vscode.TextDocument, message: unknown): Promise<void> {
  const { kind, line, column } = (message ?? {}) as Record<string, unknown>;
  if (kind !== "reveal" || typeof line !== "number" || typeof column !== "number") return;
  const selection = document.validateRange(new vscode.Range(line, column, line, column));
  await reveal(document.uri, { selection, viewColumn: vscode.ViewColumn.One });
}

function messagePage(message: string): string {
  const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'none'">`;
  const paragraphs = message.split("\n").map((line) => `<p>${escapeMarkup(line)}</p>`);
  return `<!doctype html><html lang="en"><head>${policy}</head><body>${paragraphs.join("")}</body></html>`;
}
