import * as vscode from "vscode";
import { installedPath } from "../../files/installation";
import type { DocumentDescription } from "../../service/open-document";
import type { Service } from "../../service/service";
import {
  diskPathOf,
  EXAMPLE_SCHEME,
  fileNameOf,
  isUserDocument,
  onDidChangeUrisInUse,
  urisInUse,
  visibleDocuments,
} from "./documents";
import { GrammarWorkspace } from "./grammar-workspace";
import { LiveDocument } from "./live-document";
import { isComparisonOn } from "./settings";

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
  private readonly workspace: GrammarWorkspace;
  private readonly subscriptions: vscode.Disposable;

  /** Fires when a document has a new comparison, and when it starts or stops being followed. */
  readonly onDidChange = this.changes.event;
  readonly onDidChooseSyntax = this.choices.event;

  constructor(private readonly service: Service) {
    this.workspace = new GrammarWorkspace(service);
    const { window, workspace } = vscode;
    this.subscriptions = vscode.Disposable.from(
      onDidChangeUrisInUse(() => {
        this.releaseUnused();
        this.followVisible();
      }),
      // A change of language closes the document and opens it again.
      workspace.onDidCloseTextDocument((document) => this.release(document)),
      workspace.onDidOpenTextDocument(() => this.followVisible()),
      workspace.onDidChangeTextDocument((event) => {
        const live = this.live.get(event.document);
        if (event.contentChanges.length > 0) live?.edit(event);
        else live?.noteSaved();
      }),
      workspace.onWillSaveTextDocument(({ document, reason }) => {
        // A timer that fires after the user has moved on saves a finished edit.
        const isActive = document === window.activeTextEditor?.document;
        this.live.get(document)?.noteSaving(isActive ? reason : vscode.TextDocumentSaveReason.FocusOut);
      }),
      workspace.onDidSaveTextDocument((document) => this.live.get(document)?.noteSaved()),
      window.onDidChangeActiveTextEditor((editor) => {
        for (const [document, live] of this.live) if (document !== editor?.document) live.noteLeft();
      }),
      workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("scopediff.findingsWhileTyping")) this.refresh();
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
    const live: LiveDocument = new LiveDocument(document, this.service, this.workspace, this.describe(document), () =>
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
    const syntax = this.chosenSyntaxes.get(document) ?? (uri.scheme === EXAMPLE_SCHEME ? exampleSyntax() : undefined);
    return { text: document.getText(), path, language, languageDecides: true, syntax };
  }

  private refresh(): void {
    const visible = visibleDocuments();
    for (const [document, live] of this.live) {
      live.refresh(REFRESH_DELAY_MS[visible.includes(document) ? "visible" : "hidden"]);
    }
  }

  private releaseUnused(): void {
    const inUse = urisInUse();
    for (const document of this.live.keys()) if (!inUse.has(document.uri.toString())) this.release(document);
  }

  private release(document: vscode.TextDocument): void {
    const live = this.live.get(document);
    this.live.delete(document);
    live?.dispose();
  }
}

function exampleSyntax(): string {
  return installedPath("examples", "Kiln.sublime-syntax");
}
