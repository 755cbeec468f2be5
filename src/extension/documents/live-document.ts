import type * as vscode from "vscode";
import { unavailable } from "../../core/errors";
import type { Finding } from "../../core/finding";
import type { DocumentComparison } from "../../core/results";
import type { DocumentDescription, OpenDocument } from "../../service/open-document";
import type { Service } from "../../service/service";
import { LatestRun } from "../latest-run";
import { lineEditOf } from "./line-edit";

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
    this.copy = service.open(description);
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
