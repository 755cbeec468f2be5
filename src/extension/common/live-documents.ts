import * as vscode from "vscode";
import { unavailable } from "../../core/errors";
import type { Finding } from "../../core/finding";
import type { DocumentComparison } from "../../core/results";
import { OpenDocument, type DocumentDescription } from "../../service/open-document";
import type { Service } from "../../service/service";
import { diskPathOf, fileNameOf, isUserDocument, urisInTabs } from "./documents";
import { LatestRun } from "./latest-run";
import { lineEditOf } from "./line-edit";
import { isComparisonOn } from "./settings";

/** Longer than the gap between keystrokes, so that a string that is still being typed is not reported. */
const EDIT_DELAY_MS = 350;

/** An editor's document, its copy in the service, and its latest comparison. */
export class LiveDocument {
  /** Always has the editor's text. */
  readonly copy: OpenDocument;
  private latest: { readonly comparison: DocumentComparison; readonly version: number } | undefined;
  private readonly runs: LatestRun<DocumentComparison>;
  private following = false;

  constructor(
    readonly document: vscode.TextDocument,
    service: Service,
    description: DocumentDescription,
    private readonly onChange: () => void,
  ) {
    this.copy = new OpenDocument(service, description);
    this.runs = new LatestRun({
      run: (signal) => this.copy.compare({ signal }),
      publish: (comparison) => this.publish(comparison),
      fail: (error) => this.publish(unavailable(error)),
    });
  }

  /** Whether it is compared again whenever it changes. */
  get isFollowed(): boolean {
    return this.following;
  }

  /** Undefined until the first result, and while it is not followed. It lags behind typing. */
  get comparison(): DocumentComparison | undefined {
    return this.latest?.comparison;
  }

  /** None while the text has changed since, because their positions may be wrong. */
  get currentFindings(): readonly Finding[] {
    const { latest } = this;
    const isCurrent = latest?.version === this.document.version;
    return isCurrent && latest.comparison.status === "compared" ? latest.comparison.findings : [];
  }

  follow(following: boolean): void {
    if (following === this.following) return;
    this.following = following;
    this.latest = undefined;
    if (following) this.runs.request(0);
    else this.runs.cancel();
    this.onChange();
  }

  edit(event: vscode.TextDocumentChangeEvent): void {
    this.copy.edit(lineEditOf(event, this.copy.lines.length));
    if (this.following) this.runs.request(EDIT_DELAY_MS);
  }

  /** Compares it again, because a syntax, a grammar or a setting has changed. */
  refresh(delay: number): void {
    if (this.following) this.runs.request(delay);
  }

  dispose(): void {
    this.follow(false);
    this.copy.close();
  }

  private publish(comparison: DocumentComparison): void {
    this.latest = { comparison, version: this.document.version };
    this.onChange();
  }
}

/** After a syntax or a grammar changes, every document starts afresh, so the ones in sight go first. */
const REFRESH_DELAY_MS = { visible: 350, hidden: 1_000 };

/**
 * The documents that the service has a copy of. One is followed from when it is first seen until its last tab closes:
 * documents that other extensions open, and restored tabs that nobody has looked at, cost nothing.
 */
export class LiveDocuments implements vscode.Disposable {
  private readonly live = new Map<vscode.TextDocument, LiveDocument>();
  private readonly chosenSyntaxes = new WeakMap<vscode.TextDocument, string>();
  private readonly changes = new vscode.EventEmitter<LiveDocument>();
  private readonly choices = new vscode.EventEmitter<vscode.TextDocument>();
  private readonly subscriptions: vscode.Disposable;

  /** Fires when a document has a new comparison, and when it starts or stops being followed. */
  readonly onDidChange = this.changes.event;
  readonly onDidChooseSyntax = this.choices.event;

  constructor(private readonly service: Service) {
    const { window, workspace } = vscode;
    this.subscriptions = vscode.Disposable.from(
      window.onDidChangeVisibleTextEditors(() => this.followVisible()),
      window.tabGroups.onDidChangeTabs(({ closed }) => closed.length > 0 && this.releaseClosed()),
      // A change of language closes the document and opens it again.
      workspace.onDidCloseTextDocument((document) => this.release(document)),
      workspace.onDidOpenTextDocument(() => this.followVisible()),
      workspace.onDidChangeTextDocument((event) => {
        if (event.contentChanges.length > 0) this.live.get(event.document)?.edit(event);
      }),
      workspace.onDidChangeConfiguration((event) => {
        if (!event.affectsConfiguration("scopediff.enabled")) return;
        for (const document of this.live.keys()) if (!isComparisonOn(document)) this.release(document);
        this.followVisible();
      }),
      { dispose: service.sources.onDidChange(() => this.refresh()) },
    );
  }

  /** Makes a copy if there is none, whether comparison is on or off. Do not keep it: ask again. */
  of(document: vscode.TextDocument): LiveDocument {
    const known = this.live.get(document);
    if (known) return known;
    const live: LiveDocument = new LiveDocument(document, this.service, this.describe(document), () =>
      this.changes.fire(live),
    );
    this.live.set(document, live);
    return live;
  }

  followed(document: vscode.TextDocument): LiveDocument | undefined {
    const live = this.live.get(document);
    return live?.isFollowed ? live : undefined;
  }

  /** Overrides the choice of Sublime syntax while the document is open. */
  chooseSyntax(document: vscode.TextDocument, syntax: string | undefined): void {
    if (syntax === undefined) this.chosenSyntaxes.delete(document);
    else this.chosenSyntaxes.set(document, syntax);
    this.release(document);
    this.followVisible();
    this.choices.fire(document);
  }

  followVisible(): void {
    for (const document of visibleDocuments()) {
      if (isUserDocument(document) && !document.isClosed && isComparisonOn(document)) this.of(document).follow(true);
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
    for (const document of this.live.keys()) this.release(document);
    this.changes.dispose();
    this.choices.dispose();
  }

  private describe(document: vscode.TextDocument): DocumentDescription {
    const { uri, languageId: language } = document;
    // Sublime chooses a syntax by file name, which a file that is not on this disk also has.
    const path = document.isUntitled ? undefined : (diskPathOf(uri) ?? fileNameOf(uri));
    return { text: document.getText(), path, language, syntax: this.chosenSyntaxes.get(document) };
  }

  private refresh(): void {
    const visible = visibleDocuments();
    for (const [document, live] of this.live) {
      live.refresh(REFRESH_DELAY_MS[visible.includes(document) ? "visible" : "hidden"]);
    }
  }

  /** The editor can keep a document open for minutes after its last tab has closed. */
  private releaseClosed(): void {
    const shown = urisInTabs();
    for (const document of this.live.keys()) if (!shown.has(document.uri.toString())) this.release(document);
  }

  private release(document: vscode.TextDocument): void {
    const live = this.live.get(document);
    this.live.delete(document);
    live?.dispose();
  }
}

function visibleDocuments(): vscode.TextDocument[] {
  return vscode.window.visibleTextEditors.map(({ document }) => document);
}
