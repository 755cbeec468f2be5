import * as vscode from "vscode";
import type { Finding } from "../../core/finding";
import { isTestFile } from "../../packages/file-kinds";
import { findTests, hasSnapshot } from "../../service/find-tests";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import { SNAPSHOT_SUFFIX } from "../../syntax-test/snapshot";
import { registerFindingFixes } from "../common/code-actions";
import { visibleDocuments, workspacePaths } from "../common/documents";
import { registerCommand, type FeatureContext } from "../common/feature";
import { newFilesAt } from "../sources/new-files";
import { Explorer } from "./explorer";
import { generateAssertions, testDivergence, testFixes } from "./generate";
import * as highlight from "./highlight";
import { runCurrentFile, runCurrentSyntax, runWorkspace, updateSnapshots, type TestTarget } from "./run-commands";
import { isRunnable } from "./test-documents";

/** As long as the editor gives a `workspaceContains` search. In a larger workspace, opening a test is the sign. */
const PROBE_MS = 7_000;

/** vscode-tmgrammar-test's files have no name to be found by, so the search is for a grammar that may have some. */
const GRAMMARS = "{**/*.tm[Ll]anguage*,**/*.tm[Gg]rammar*,**/syntaxes/*,**/grammars/*.json}";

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
    registerFindingFixes(context, testFixes),
    registerCommand(context, "scopediff.runTestsInFile", () => runCurrentFile(context, explorer)),
    registerCommand(context, "scopediff.runTestsOfSyntax", () => runCurrentSyntax(context, explorer)),
    registerCommand(context, "scopediff.runTestsInWorkspace", () => runWorkspace(context, explorer)),
    registerCommand(context, "scopediff.updateSnapshots", (...targets: TestTarget[]) =>
      updateSnapshots(context, explorer, targets),
    ),
    registerCommand(context, "scopediff.generateAssertions", () => generateAssertions(context)),
    registerCommand(context, "scopediff.testDivergence", (document: vscode.TextDocument, finding: Finding) =>
      testDivergence(context, explorer, document, finding),
    ),
  );
}

/** Calls back when a test is in the workspace, appears there, or is in sight, but never before it has returned. */
function onSignOfTests(listener: () => void): vscode.Disposable {
  const { window, workspace } = vscode;
  const life = new AbortController();
  const notify = () => life.signal.aborted || listener();
  const look = () => visibleDocuments().some(isRunnable) && notify();

  // The editor's search process does this, and stops at the first file.
  const exists = async (glob: string) => {
    const search = new vscode.CancellationTokenSource();
    const timer = setTimeout(() => search.cancel(), PROBE_MS);
    const files = await workspace.findFiles(glob, "**/{node_modules,.git}/**", 1, search.token);
    clearTimeout(timer);
    search.dispose();
    return files.length > 0;
  };
  const probe = async () => {
    if (await exists(`**/${TEST_FILE_PREFIX}*`)) notify();
    else if (await exists(GRAMMARS)) {
      // A failure is left for the commands, which search again and report it.
      const tests = await findTests(workspacePaths(), life.signal).catch(() => []);
      if (tests.some(({ found }) => found)) notify();
    }
  };
  const isSign = (path: string) =>
    isTestFile(path) || (path.endsWith(SNAPSHOT_SUFFIX) && hasSnapshot(path.slice(0, -SNAPSHOT_SUFFIX.length)));

  const watcher = workspace.createFileSystemWatcher("**/*", false, true, true);
  queueMicrotask(look);
  void probe();
  return vscode.Disposable.from(
    { dispose: () => life.abort() },
    watcher,
    watcher.onDidCreate(async ({ fsPath }) => (await newFilesAt(fsPath, isSign)).length > 0 && notify()),
    window.onDidChangeVisibleTextEditors(look),
    workspace.onDidChangeTextDocument(({ contentChanges }) => contentChanges[0]?.range.start.line === 0 && look()),
    workspace.onDidChangeWorkspaceFolders(probe),
  );
}
