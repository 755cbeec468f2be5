import type * as vscode from "vscode";
import type { OpenDocument } from "../../service/documents/open-document";
import type { DocumentComparison, DocumentFinding } from "../../service/documents/results";
import type { Service } from "../../service/service";
import { unavailable } from "../../service/unavailable";
import { LatestRun } from "../latest-run";
import { lineEditOf } from "./line-edit";
import { diskPathOf, fileNameOf } from "./paths";

/** Longer than the gap between keystrokes, so that a string that is still being typed is not reported. */
const EDIT_DELAY_MS = 350;

/** An editor's document, its copy in the service, and its latest comparison. */
export class LiveDocument {
  /** Always has the editor's text. Aborting one of its requests ends the worker, so do that only to cancel a long job. */
  readonly copy: OpenDocument;
  private latest: { readonly comparison: DocumentComparison; readonly version: number } | undefined;
  private readonly runs: LatestRun<DocumentComparison>;
  private following = false;

  constructor(
    readonly document: vscode.TextDocument,
    service: Service,
    /** The syntax that the user chose for it. */
    readonly syntax: string | undefined,
    private readonly onChange: () => void,
  ) {
    const { uri, languageId: language } = document;
    // Sublime chooses a syntax by file name, which a file that is not on this disk also has.
    const path = document.isUntitled ? undefined : (diskPathOf(uri) ?? fileNameOf(uri));
    this.copy = service.open({ text: document.getText(), path, language, syntax });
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
  get currentFindings(): readonly DocumentFinding[] {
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
    if (this.following) this.runs.restart(delay);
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
