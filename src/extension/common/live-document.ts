import * as vscode from "vscode";
import { unavailable } from "../../core/errors";
import type { Finding } from "../../core/finding";
import type { Lines } from "../../core/lines";
import type { DocumentComparison } from "../../core/results";
import { OpenDocument, type DocumentDescription } from "../../service/open-document";
import type { Service } from "../../service/service";
import { underlineOf } from "./diagnostic";
import { isTestDocument } from "./documents";
import type { GrammarWorkspace } from "./grammar-workspace";
import { LatestRun } from "./latest-run";
import { lineEditOf } from "./line-edit";
import { inEditorWords } from "./next-steps";
import { showsFindingsWhileTyping } from "./settings";
import { withholdNewFindings } from "./since-save";

/** Longer than the gap between keystrokes, so that a string that is still being typed is not reported. */
const EDIT_DELAY_MS = 350;

interface Result {
  readonly comparison: DocumentComparison;
  readonly isInGrammarWorkspace: boolean;
}

/** An editor's document, its copy in the service, and its latest comparison. */
export class LiveDocument {
  /** Always has the editor's text. */
  readonly copy: OpenDocument;
  private readonly identity: Omit<DocumentDescription, "text">;
  private readonly runs: LatestRun<Result>;
  private latest: (Result & { readonly version: number }) | undefined;
  /** The text when it was last saved, or first seen. It lacks findings until it has been compared. */
  private saved: { readonly lines: Lines; findings?: readonly Finding[] };
  private shown: { readonly comparison: DocumentComparison; readonly withheld: number } | undefined;
  private following = false;
  /** Auto Save on a timer writes half-typed code too, so its saves count only once the user moves to another file. */
  private isSavedByTimer = false;

  constructor(
    readonly document: vscode.TextDocument,
    private readonly service: Service,
    private readonly workspace: GrammarWorkspace,
    { text, ...identity }: DocumentDescription,
    private readonly onChange: () => void,
  ) {
    this.identity = identity;
    this.copy = new OpenDocument(service, { ...identity, text });
    this.saved = { lines: [...this.copy.lines] };
    this.runs = new LatestRun({
      run: (signal) => this.compare(signal),
      publish: (result) => this.publish(result),
      fail: (error) => this.publish({ comparison: unavailable(error), isInGrammarWorkspace: false }),
    });
  }

  /** Whether it is compared again whenever it changes. */
  get isFollowed(): boolean {
    return this.following;
  }

  /** Undefined until the first result, and while it is not followed. It lags behind typing. */
  get comparison(): DocumentComparison | undefined {
    return this.shown?.comparison;
  }

  /** How many findings `comparison` leaves out until the document is saved. */
  get withheld(): number {
    return this.shown?.withheld ?? 0;
  }

  /** Whether scopes are what the user is working on: in a syntax test, or in a workspace with a grammar or a syntax. */
  get isAuthorsFile(): boolean {
    return this.latest?.isInGrammarWorkspace === true || isTestDocument(this.document);
  }

  /** None while the text has changed since, because their positions may be wrong. */
  get currentFindings(): readonly Finding[] {
    const { comparison } = this;
    const isCurrent = this.latest?.version === this.document.version;
    return isCurrent && comparison?.status === "compared" ? comparison.findings : [];
  }

  findingUnderlinedAt(place: vscode.Position | vscode.Range): Finding | undefined {
    const range = place instanceof vscode.Range ? place : new vscode.Range(place, place);
    return this.currentFindings.find((finding) => underlineOf(finding).intersection(range));
  }

  follow(following: boolean): void {
    if (following === this.following) return;
    this.following = following;
    this.latest = this.shown = undefined;
    if (following) this.runs.request(0);
    else this.runs.cancel();
    this.onChange();
  }

  edit(event: vscode.TextDocumentChangeEvent): void {
    this.copy.edit(lineEditOf(event, this.copy.lines.length));
    if (this.following) this.runs.request(EDIT_DELAY_MS);
  }

  noteSaving(reason: vscode.TextDocumentSaveReason): void {
    this.isSavedByTimer = reason === vscode.TextDocumentSaveReason.AfterDelay;
  }

  noteLeft(): void {
    if (!this.isSavedByTimer) return;
    this.isSavedByTimer = false;
    this.noteSaved();
  }

  /** Call it when the text may have become what is on disk: after a save, a revert or an undo. */
  noteSaved(): void {
    if (this.isBeingEdited) return;
    this.saved = { lines: [...this.copy.lines] };
    if (this.latest?.version === this.document.version) this.publish(this.latest);
    else if (this.following) this.runs.request(0);
  }

  /** Compares it again, because a syntax, a grammar or a setting has changed. */
  refresh(delay: number): void {
    this.saved = { lines: this.saved.lines };
    if (this.following) this.runs.request(delay);
  }

  dispose(): void {
    this.follow(false);
    this.copy.close();
  }

  private get isBeingEdited(): boolean {
    return this.document.isDirty || this.isSavedByTimer;
  }

  private async compare(signal: AbortSignal): Promise<Result> {
    const comparison = await this.copy.compare({ signal });
    const result = { comparison, isInGrammarWorkspace: await this.workspace.hasDefinitions() };
    const { saved } = this;
    // Typing began before the saved text had a result.
    if (!saved.findings && comparison.status === "compared" && this.waitsForSave(result)) {
      const copy = new OpenDocument(this.service, { ...this.identity, text: saved.lines.join("\n") });
      const before = await copy.compare({ signal }).finally(() => copy.close());
      saved.findings = before.status === "compared" ? before.findings : [];
    }
    return result;
  }

  private waitsForSave({ isInGrammarWorkspace }: Result): boolean {
    const { document } = this;
    const isAlwaysLive = isInGrammarWorkspace || document.isUntitled || isTestDocument(document);
    return this.isBeingEdited && !isAlwaysLive && !showsFindingsWhileTyping(document);
  }

  private publish(result: Result): void {
    const { comparison } = result;
    const { lines } = this.copy;
    this.latest = { ...result, version: this.document.version };
    if (comparison.status !== "compared") {
      this.shown = {
        comparison: { ...comparison, reason: inEditorWords(comparison.reason, comparison.code) },
        withheld: 0,
      };
    } else if (this.waitsForSave(result)) {
      this.shown = withholdNewFindings({ findings: [], ...this.saved }, comparison, lines);
    } else {
      if (!this.isBeingEdited) this.saved = { lines: [...lines], findings: comparison.findings };
      this.shown = { comparison, withheld: 0 };
    }
    this.onChange();
  }
}
