import { sep } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import { adoptOwnPackages } from "../../service/own-packages";
import type { TestReport } from "../../syntax-test/report";
import type { TestSide } from "../../worker/tests";
import { diskPathOf, isTestDocument, urisInTabs, workspacePaths } from "../common/documents";
import { showFailure, signalOf, type FeatureContext } from "../common/feature";
import { ContinuousRun } from "./continuous-run";
import { FoundTests } from "./found-tests";
import { perform } from "./run";
import { homeOnDisk, sourceOf } from "./test-documents";
import { TestTree } from "./test-tree";

type ProfileSide = Exclude<TestSide, "vscode">;

const PROFILE_LABELS: Readonly<Record<ProfileSide, string>> = { sublime: "Sublime", both: "Sublime and VS Code" };

/** The syntax tests in the Test Explorer: those in the workspace, and any others that the user has open. */
export class Explorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("scopediff.syntaxTests", "Sublime Syntax Tests");
  private readonly tree = new TestTree(this.controller);
  private readonly profiles = { sublime: this.addProfile("sublime"), both: this.addProfile("both") };
  /** Tests that a search need not find, by URI. */
  private readonly opened = new Map<string, vscode.Uri>();
  private readonly watching = new Set<ContinuousRun<vscode.TestItem>>();
  private readonly life = new AbortController();
  private readonly found: FoundTests;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly context: FeatureContext) {
    const { service } = context;
    const warn = (message: string) => service.log.write("WARNING", "editor", message);
    const found = (this.found = new FoundTests({ roots: workspacePaths, onChange: () => this.update(), warn }));
    this.controller.resolveHandler = this.controller.refreshHandler = () => found.search();

    const { window, workspace } = vscode;
    const watcher = workspace.createFileSystemWatcher("**/*");
    this.subscriptions = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate((uri) => this.written(uri, true)),
      watcher.onDidChange((uri) => this.written(uri, false)),
      watcher.onDidDelete((uri) => this.deleted(uri)),
      window.onDidChangeVisibleTextEditors(() => this.noteVisible()),
      window.tabGroups.onDidChangeTabs(({ closed }) => closed.length > 0 && this.forgetClosed()),
      // A change of language closes the document and opens it again.
      workspace.onDidOpenTextDocument(() => this.noteVisible()),
      workspace.onDidCloseTextDocument(({ uri }) => this.opened.delete(uri.toString()) && this.update()),
      workspace.onDidChangeTextDocument((event) => this.edited(event)),
      workspace.onDidChangeWorkspaceFolders(() => {
        this.tree.show([]);
        this.update();
        found.invalidate();
      }),
      { dispose: service.sources.onDidChange(() => this.sourcesChanged()) },
    );
    this.noteVisible();
  }

  /** Every test that there is now. */
  async search(): Promise<vscode.Uri[]> {
    await this.found.search();
    return this.tree.files.flatMap(({ uri }) => uri ?? []);
  }

  /** Runs these files, as their buttons would. With no side, the user's default profile decides. */
  run(uris: readonly vscode.Uri[], side?: ProfileSide): Promise<TestReport | undefined> {
    for (const uri of uris) if (!this.tree.itemOf(uri)) this.opened.set(uri.toString(), uri);
    this.update();
    const chosen = side ?? (this.profiles.both.isDefault ? "both" : "sublime");
    const items = uris.flatMap((uri) => this.tree.itemOf(uri) ?? []);
    const request = new vscode.TestRunRequest(items, undefined, this.profiles[chosen], false, false);
    return this.execute(request, items, chosen, this.life.signal);
  }

  dispose(): void {
    this.life.abort();
    vscode.Disposable.from(...this.watching, this.found, this.subscriptions, this.controller).dispose();
  }

  private addProfile(side: ProfileSide): vscode.TestRunProfile {
    const handler = (request: vscode.TestRunRequest, token: vscode.CancellationToken) =>
      this.handle(request, side, signalOf(token)).catch((error: unknown) => void showFailure(this.context, error));
    const { Run } = vscode.TestRunProfileKind;
    return this.controller.createRunProfile(PROFILE_LABELS[side], Run, handler, side === "sublime", undefined, true);
  }

  private async handle(request: vscode.TestRunRequest, side: ProfileSide, signal: AbortSignal): Promise<void> {
    if (request.include?.every(({ uri }) => uri) !== true) await this.found.search();
    if (signal.aborted) return;
    if (!request.continuous) {
      await this.execute(request, this.tree.filesOf(request), side, signal);
      return;
    }
    const watch = new ContinuousRun<vscode.TestItem>({
      tests: () => this.tree.filesOf(request),
      run: (items, round) =>
        this.execute(new vscode.TestRunRequest(items, undefined, request.profile, true, true), items, side, round),
      fail: (error) => void showFailure(this.context, error),
    });
    this.watching.add(watch);
    signal.addEventListener("abort", () => this.watching.delete(watch) && watch.dispose());
  }

  private async execute(
    request: vscode.TestRunRequest,
    items: readonly vscode.TestItem[],
    side: TestSide,
    signal: AbortSignal,
  ): Promise<TestReport | undefined> {
    const { service } = this.context;
    const uris = items.flatMap(({ uri }) => uri ?? []);
    const outsideWorkspace = uris.filter((uri) => this.opened.has(uri.toString()) && homeOnDisk(uri) !== undefined);
    // Done before the run is created, because a change of packages marks results as out of date. Bad input is left
    // for the run to report, test by test.
    await adoptOwnPackages(service, outsideWorkspace.map(sourceOf), []).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
    });

    // `found` makes a test for which VS Code has no grammar count as skipped, not as an error.
    const tests = items.flatMap((item) => (item.uri ? { item, source: { ...sourceOf(item.uri), found: true } } : []));
    return perform(service, this.controller.createTestRun(request), { tests, side, signal });
  }

  private update(): void {
    // For the title button and the key. A context key's path is `fsPath` on this machine, and `path` on a remote one.
    const paths = [...this.opened.values()].flatMap(({ path, fsPath }) => [path, fsPath]);
    void vscode.commands.executeCommand("setContext", "scopediff.openTests", paths);
    this.testsChanged(
      this.tree.show([...this.found.paths.map((path) => vscode.Uri.file(path)), ...this.opened.values()]),
    );
  }

  private noteVisible(): void {
    for (const { document } of vscode.window.visibleTextEditors) this.note(document);
  }

  private note(document: vscode.TextDocument): void {
    const id = document.uri.toString();
    const isTest = !document.isClosed && isTestDocument(document);
    if (isTest === this.opened.has(id)) return;
    if (isTest) this.opened.set(id, document.uri);
    else this.opened.delete(id);
    this.update();
  }

  /** The editor can keep a document open for minutes after its last tab has closed. */
  private forgetClosed(): void {
    const shown = urisInTabs();
    for (const id of this.opened.keys()) if (!shown.has(id)) this.opened.delete(id);
    this.update();
  }

  private edited({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (contentChanges.some(({ range }) => range.start.line === 0)) this.note(document);
    const item = contentChanges.length > 0 && this.tree.itemOf(document.uri);
    if (item) this.testsChanged([item]);
  }

  private written(uri: vscode.Uri, isNew: boolean): void {
    if (isNew) void this.found.created(uri.fsPath);
    else this.found.changed(uri.fsPath);
    // Saving an open test changes nothing: its unsaved text counted already, and other programs' changes come as edits.
    const item = this.tree.itemOf(uri);
    if (item && !this.opened.has(item.id)) this.testsChanged([item]);
  }

  private deleted({ fsPath }: vscode.Uri): void {
    this.found.deleted(fsPath);
    for (const [id, uri] of this.opened) {
      if (!`${diskPathOf(uri) ?? ""}${sep}`.startsWith(fsPath + sep)) continue;
      this.opened.delete(id);
      this.update();
    }
  }

  private testsChanged(items: readonly vscode.TestItem[]): void {
    if (items.length === 0) return;
    this.controller.invalidateTestResults(items);
    for (const watch of this.watching) watch.testsChanged(items);
  }

  private sourcesChanged(): void {
    this.controller.invalidateTestResults();
    for (const watch of this.watching) watch.sourcesChanged();
  }
}
