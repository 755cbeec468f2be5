import * as vscode from "vscode";
import type { Finding } from "../../core/finding";
import { isInForeignFolder } from "../../files/walk";
import { isTestFile } from "../../packages/file-kinds";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import { isTestDocument, USER_DOCUMENTS } from "../common/documents";
import { registerCommand, type FeatureContext } from "../common/feature";
import { Explorer } from "./explorer";
import { generateAssertions, testDivergence, testQuickFixes } from "./generate";
import * as highlight from "./highlight";
import { runCurrentFile, runCurrentSyntax, runWorkspace } from "./run-commands";

/** As long as the editor gives a `workspaceContains` search. In a larger workspace, opening a test is the sign. */
const PROBE_MS = 7_000;

export function register(context: FeatureContext): vscode.Disposable {
  // A test controller puts the Testing view in the activity bar, so there is none until there is a sign of a test.
  let made: Explorer | undefined;
  const explorer = () => {
    signs.dispose();
    return (made ??= new Explorer(context));
  };
  const signs = onSignOfTests(explorer);

  return vscode.Disposable.from(
    signs,
    { dispose: () => made?.dispose() },
    highlight.register(),
    vscode.languages.registerCodeActionsProvider(USER_DOCUMENTS, testQuickFixes(context), {
      providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
    }),
    registerCommand(context, "scopediff.runTestsInFile", () => runCurrentFile(context, explorer)),
    registerCommand(context, "scopediff.runTestsOfSyntax", () => runCurrentSyntax(context, explorer)),
    registerCommand(context, "scopediff.runTestsInWorkspace", () => runWorkspace(context, explorer)),
    registerCommand(context, "scopediff.generateAssertions", () => generateAssertions(context)),
    registerCommand(context, "scopediff.testDivergence", (document: vscode.TextDocument, finding: Finding) =>
      testDivergence(context, explorer, document, finding),
    ),
  );
}

/** Calls back, never at once, when a test is in the workspace, appears there, or is in sight. */
function onSignOfTests(listener: () => void): vscode.Disposable {
  const { window, workspace } = vscode;
  const life = new AbortController();
  const signal = () => life.signal.aborted || listener();
  const look = () => window.visibleTextEditors.some(({ document }) => isTestDocument(document)) && signal();

  // The editor's search process does this, and stops at the first file.
  const probe = async () => {
    const search = new vscode.CancellationTokenSource();
    const timer = setTimeout(() => search.cancel(), PROBE_MS);
    const files = await workspace.findFiles(`**/${TEST_FILE_PREFIX}*`, "**/{node_modules,.git}/**", 1, search.token);
    clearTimeout(timer);
    search.dispose();
    if (files.length > 0) signal();
  };

  const watcher = workspace.createFileSystemWatcher("**/*", false, true, true);
  queueMicrotask(look);
  void probe();
  return vscode.Disposable.from(
    { dispose: () => life.abort() },
    watcher,
    watcher.onDidCreate(({ path }) => isTestFile(path) && !isInForeignFolder(path) && signal()),
    window.onDidChangeVisibleTextEditors(look),
    workspace.onDidChangeTextDocument(({ contentChanges }) => contentChanges[0]?.range.start.line === 0 && look()),
    workspace.onDidChangeWorkspaceFolders(probe),
  );
}
