import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import { isWithin } from "../../files/paths";
import { adoptOwnPackages } from "../../service/own-packages";
import type { TestReport } from "../../syntax-test/report";
import { SNAPSHOT_SUFFIX } from "../../syntax-test/snapshot";
import { diskPathOf, urisInTabs, visibleDocuments, workspacePaths } from "../common/documents";
import { showFailure, signalOf, type FeatureContext } from "../common/feature";
import { ContinuousRun } from "./continuous-run";
import { detailsOfCoverage } from "./coverage";
import { FoundTests } from "./found-tests";
import { perform, type RunMode } from "./run";
import { homeOnDisk, isRunnable, sourceOf } from "./test-documents";
import { TestTree } from "./test-tree";

/** By default each test asks the editor that it was written for. */
const PROFILES = {
  own: { label: "Run Syntax Tests", mode: {} },
  both: { label: "Sublime and VS Code", mode: { side: "both" } },
  coverage: { label: "Rule Coverage", mode: { coverage: true } },
} satisfies Record<string, { label: string; mode: RunMode }>;

type ProfileName = keyof typeof PROFILES;

/** The syntax tests in the Test Explorer: those in the workspace, and any others that the user has open. */
export class Explorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("scopediff.syntaxTests", "Syntax Tests");
  private readonly tree = new TestTree(this.controller);
  private readonly profiles = { own: this.addProfile("own"), both: this.addProfile("both") };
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
    this.addProfile("coverage").loadDetailedCoverage = (_run, file) => Promise.resolve(detailsOfCoverage(file));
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
        // Files are grouped by root only when there are several, so every item is made again.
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

  /** The files of vscode-tmgrammar-test among the tests under these items. */
  grammarTestsUnder(include: readonly vscode.TestItem[]): vscode.Uri[] {
    const uris = this.tree.filesOf({ include, exclude: [] }).flatMap(({ uri }) => uri ?? []);
    return uris.filter(({ fsPath }) => this.found.dialectOf(fsPath));
  }

  /** Runs these files, as their buttons would. With no side, the user's default profile decides. */
  run(uris: readonly vscode.Uri[], mode: RunMode = {}): Promise<TestReport | undefined> {
    for (const uri of uris) if (!this.tree.itemOf(uri)) this.opened.set(uri.toString(), uri);
    this.update();
    const chosen = mode.side === "both" || this.profiles.both.isDefault ? "both" : "own";
    const items = uris.flatMap((uri) => this.tree.itemOf(uri) ?? []);
    const request = new vscode.TestRunRequest(items, undefined, this.profiles[chosen], false, false);
    return this.execute(request, items, { ...PROFILES[chosen].mode, ...mode }, this.life.signal);
  }

  dispose(): void {
    this.life.abort();
    vscode.Disposable.from(...this.watching, this.found, this.subscriptions, this.controller).dispose();
  }

  private addProfile(name: ProfileName): vscode.TestRunProfile {
    const { label, mode } = PROFILES[name];
    const handler = (request: vscode.TestRunRequest, token: vscode.CancellationToken) =>
      this.handle(request, mode, signalOf(token)).catch((error: unknown) => void showFailure(this.context, error));
    const { Run, Coverage } = vscode.TestRunProfileKind;
    // A continuous run repeats only the tests that changed, whose coverage would pass for that of all.
    const kind = name === "coverage" ? Coverage : Run;
    return this.controller.createRunProfile(label, kind, handler, name !== "both", undefined, kind === Run);
  }

  private async handle(request: vscode.TestRunRequest, mode: RunMode, signal: AbortSignal): Promise<void> {
    if (request.include?.every(({ uri }) => uri) !== true) await this.found.search();
    if (signal.aborted) return;
    if (!request.continuous) {
      await this.execute(request, this.tree.filesOf(request), mode, signal);
      return;
    }
    const watch = new ContinuousRun<vscode.TestItem>({
      tests: () => this.tree.filesOf(request),
      run: (items, round) =>
        this.execute(new vscode.TestRunRequest(items, undefined, request.profile, true, true), items, mode, round),
      fail: (error) => void showFailure(this.context, error),
    });
    this.watching.add(watch);
    signal.addEventListener("abort", () => this.watching.delete(watch) && watch.dispose());
  }

  private async execute(
    request: vscode.TestRunRequest,
    items: readonly vscode.TestItem[],
    mode: RunMode,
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
    const tests = items.flatMap((item) => {
      const { uri } = item;
      return uri ? { item, source: { ...sourceOf(uri), found: true, dialect: this.found.dialectOf(uri.fsPath) } } : [];
    });
    return perform(service, this.controller.createTestRun(request), { tests, mode, signal });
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
    for (const document of visibleDocuments()) this.note(document);
  }

  private note(document: vscode.TextDocument): void {
    const id = document.uri.toString();
    const isTest = !document.isClosed && isRunnable(document);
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
    const isSnapshot = uri.path.endsWith(SNAPSHOT_SUFFIX);
    const sample = isSnapshot && this.tree.itemOf(uri.with({ path: uri.path.slice(0, -SNAPSHOT_SUFFIX.length) }));
    if (sample) this.testsChanged([sample]);
  }

  private deleted({ fsPath }: vscode.Uri): void {
    this.found.deleted(fsPath);
    for (const [id, uri] of this.opened) {
      const path = diskPathOf(uri);
      if (path === undefined || !isWithin(fsPath, path)) continue;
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
