import * as vscode from "vscode";
import { isCancellation, unavailable } from "../../core/errors";
import { correctionOf } from "../../lint/spelling";
import type { Service } from "../../service/service";
import { mayBeGrammar } from "../../textmate/file-kinds";
import { registerQuickFixes } from "../common/code-actions";
import { DIAGNOSTIC_SOURCE } from "../common/diagnostic";
import {
  isDefinition,
  isInWorkspace,
  isTestDocument,
  isUserDocument,
  onDidChangeUrisInUse,
  urisInUse,
  visibleDocuments,
} from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { LatestRun } from "../common/latest-run";
import { settingsOf } from "../common/settings";
import { lintDiagnostics, notCheckedDiagnostic, type DiagnosticsByUri } from "./lint-diagnostics";
import { isSyntaxDocument } from "./syntax-documents";

const DELAY_MS = { shown: 0, edited: 400 };

interface Followed {
  readonly runs: LatestRun<DiagnosticsByUri>;
  diagnostics: DiagnosticsByUri;
  /** A syntax has changed while this document was out of sight. */
  isStale: boolean;
}

/** Lints syntaxes and grammars, and lints and runs syntax tests, from when they are first seen until their last tab closes. */
class Linter implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection("scopediff-lint");
  private readonly followed = new Map<vscode.TextDocument, Followed>();

  constructor(private readonly service: Service) {}

  followVisible(): void {
    for (const document of visibleDocuments()) {
      if (isLinted(document) && !this.followed.has(document)) this.follow(document);
      if (this.followed.get(document)?.isStale) this.lint(document, DELAY_MS.shown);
    }
  }

  lint(document: vscode.TextDocument, delay: number): void {
    const followed = this.followed.get(document);
    if (!followed) return;
    followed.isStale = false;
    followed.runs.request(delay);
  }

  /** An edit to one syntax can fix or break another. Those out of sight wait until it is saved, or they are shown. */
  refresh(): void {
    const visible = new Set(visibleDocuments());
    const isTyping = [...visible].some((document) => document.isDirty && isDefinition(document));
    for (const [document, followed] of this.followed) {
      if (visible.has(document) || !isTyping) {
        this.lint(document, DELAY_MS.edited);
      } else {
        // A run that the edit ends would report no failing assertions.
        followed.runs.cancel();
        followed.isStale = true;
      }
    }
  }

  reconsider(): void {
    const inUse = urisInUse();
    for (const document of this.followed.keys()) {
      if (!isLinted(document) || !inUse.has(document.uri.toString())) this.release(document);
    }
    this.followVisible();
  }

  release(document: vscode.TextDocument): void {
    this.followed.get(document)?.runs.cancel();
    if (this.followed.delete(document)) this.publish();
  }

  dispose(): void {
    for (const { runs } of this.followed.values()) runs.cancel();
    this.collection.dispose();
  }

  private follow(document: vscode.TextDocument): void {
    const publish = (diagnostics: DiagnosticsByUri) => {
      followed.diagnostics = diagnostics;
      this.publish();
    };
    const runs = new LatestRun({
      run: (signal) => lintDiagnostics(this.service, document, signal),
      publish,
      // Not a notification, which would come back at every pause in typing.
      fail: (error) => {
        if (isCancellation(error)) return;
        publish(new Map([[document.uri.toString(), [notCheckedDiagnostic(unavailable(error))]]]));
      },
    });
    const followed: Followed = { runs, diagnostics: new Map(), isStale: true };
    this.followed.set(document, followed);
  }

  private publish(): void {
    const byUri = new Map([...this.followed.values()].flatMap(({ diagnostics }) => [...diagnostics]));
    // A parent that is followed itself shows all its problems, not only the errors that its children report.
    for (const [{ uri }, { diagnostics }] of this.followed) {
      const own = diagnostics.get(uri.toString());
      if (own) byUri.set(uri.toString(), own);
    }
    const gone: [vscode.Uri, undefined][] = [];
    this.collection.forEach((uri) => byUri.has(uri.toString()) || gone.push([uri, undefined]));
    const current = [...byUri].map(([uri, list]): [vscode.Uri, vscode.Diagnostic[]] => [vscode.Uri.parse(uri), list]);
    this.collection.set([...gone, ...current]);
  }
}

/** The quick fix for a problem that asks "Did you mean". */
function correction(document: vscode.TextDocument, diagnostic: vscode.Diagnostic): vscode.CodeAction[] {
  const { range, message, source } = diagnostic;
  const meant = source === DIAGNOSTIC_SOURCE && correctionOf(message, document.getText(range));
  if (!meant) return [];
  const at = (offset: number) => document.positionAt(document.offsetAt(range.start) + offset);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, new vscode.Range(at(meant.start), at(meant.end)), meant.text);
  const action = new vscode.CodeAction(`Change to "${meant.text}"`, vscode.CodeActionKind.QuickFix);
  return [Object.assign(action, { edit, diagnostics: [diagnostic], isPreferred: true })];
}

function isLinted(document: vscode.TextDocument): boolean {
  const { uri } = document;
  // Other grammars are only being read, after a link to one of their rules.
  const isOwnGrammar = mayBeGrammar(uri.path) && isInWorkspace(uri);
  const isAuthored =
    isUserDocument(document) && (isSyntaxDocument(document) || isTestDocument(document) || isOwnGrammar);
  return isAuthored && !document.isClosed && settingsOf(document).get<unknown>("lint") !== false;
}

export function register({ service }: FeatureContext): vscode.Disposable {
  const { workspace } = vscode;
  const linter = new Linter(service);
  linter.followVisible();
  return vscode.Disposable.from(
    registerQuickFixes((document, _range, { diagnostics }) =>
      diagnostics.flatMap((each) => correction(document, each)),
    ),
    onDidChangeUrisInUse(() => linter.reconsider()),
    // A change of language closes the document and opens it again.
    workspace.onDidCloseTextDocument((document) => linter.release(document)),
    workspace.onDidOpenTextDocument(() => linter.followVisible()),
    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      // A header makes a test of any file.
      if (contentChanges.some(({ range }) => range.start.line === 0)) linter.reconsider();
      if (contentChanges.length > 0) linter.lint(document, DELAY_MS.edited);
    }),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("scopediff.lint") && linter.reconsider()),
    { dispose: service.sources.onDidChange(() => linter.refresh()) },
    linter,
  );
}
