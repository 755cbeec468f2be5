import * as vscode from "vscode";
import { isCancellation } from "../../core/errors";
import type { LintProblem } from "../../lint/problem";
import type { FileLint, LintedFile } from "../../lint/results";
import { correctionOf } from "../../lint/spelling";
import { lintFiles } from "../../service/lint";
import type { Service } from "../../service/service";
import { mayBeGrammar } from "../../textmate/file-kinds";
import { createDiagnostic, DIAGNOSTIC_SOURCE, FILE_START } from "../common/diagnostic";
import {
  hasTestHeader,
  isInWorkspace,
  isTestDocument,
  isUserDocument,
  onDidChangeUrisInUse,
  toEditorRange,
  urisInUse,
  visibleDocuments,
} from "../common/documents";
import { registerQuickFixes, showFailure, type FeatureContext } from "../common/feature";
import { LatestRun } from "../common/latest-run";
import { inEditorWords } from "../common/next-steps";
import { locationOf } from "../common/rule-links";
import { placeIn } from "../common/rule-place";
import { settingsOf } from "../common/settings";
import { failureDiagnostics } from "../testing/failures";
import { inputOf, isSyntaxDocument, locate } from "./syntax-documents";

const DELAY_MS = { shown: 0, edited: 400 };

interface Followed {
  readonly runs: LatestRun<Map<string, vscode.Diagnostic[]>>;
  diagnostics: Map<string, vscode.Diagnostic[]>;
  /** A syntax has changed while this document was out of sight. */
  isStale: boolean;
}

/** Lints syntaxes and grammars, and lints and runs syntax tests, from when they are first seen until their last tab closes. */
class LiveLint implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection("scopediff-lint");
  private readonly followed = new Map<vscode.TextDocument, Followed>();

  constructor(private readonly context: FeatureContext) {}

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
    const isTyping = [...visible].some((document) => document.isDirty && isSyntaxDocument(document));
    for (const [document, followed] of this.followed) {
      if (visible.has(document) || !isTyping) this.lint(document, DELAY_MS.edited);
      else followed.isStale = true;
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
    const { context } = this;
    const runs = new LatestRun<Followed["diagnostics"]>({
      run: (signal) => check(context.service, document, signal),
      publish: (diagnostics) => {
        followed.diagnostics = diagnostics;
        this.publish();
      },
      fail: (error) => {
        if (!isCancellation(error)) void showFailure(context, error);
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

async function check(service: Service, document: vscode.TextDocument, signal: AbortSignal) {
  // Not given the signal: ending a worker costs more than letting it finish.
  const files = await lintFiles(service, [inputOf(document)]);
  const byUri = diagnosticsByUri(document.uri, files);
  if (!hasTestHeader(document)) return byUri;
  const linted = byUri.get(document.uri.toString()) ?? [];
  const failures = await failureDiagnostics(service, document, signal);
  // Where lint has said why the test cannot run, the run says the same.
  const isRepeat = ({ range, message }: vscode.Diagnostic) =>
    range.isEqual(FILE_START) && linted.some((each) => message.includes(each.message));
  return byUri.set(document.uri.toString(), [...linted, ...failures.filter((each) => !isRepeat(each))]);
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

export function register(context: FeatureContext): vscode.Disposable {
  const { workspace } = vscode;
  const live = new LiveLint(context);
  live.followVisible();
  return vscode.Disposable.from(
    registerQuickFixes((document, _range, { diagnostics }) =>
      diagnostics.flatMap((each) => correction(document, each)),
    ),
    onDidChangeUrisInUse(() => live.reconsider()),
    // A change of language closes the document and opens it again.
    workspace.onDidCloseTextDocument((document) => live.release(document)),
    workspace.onDidOpenTextDocument(() => live.followVisible()),
    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      // A header makes a test of any file.
      if (contentChanges.some(({ range }) => range.start.line === 0)) live.reconsider();
      if (contentChanges.length > 0) live.lint(document, DELAY_MS.edited);
    }),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("scopediff.lint") && live.reconsider()),
    { dispose: context.service.sources.onDidChange(() => live.refresh()) },
    live,
  );
}

/** The editor fades what these mark. */
const UNUSED = new Set(["unused-context", "unused-variable", "unused-rule"]);

/** By URI: a document's diagnostics, and the errors of the parents that keep it from loading. */
function diagnosticsByUri(document: vscode.Uri, files: readonly FileLint[]): Map<string, vscode.Diagnostic[]> {
  return new Map(
    files.map((file, index) => {
      const uri = index === 0 ? document : locationOf(placeIn(file.path)).uri;
      return [uri.toString(), diagnosticsOf(file, uri)];
    }),
  );
}

function diagnosticsOf(file: FileLint, uri: vscode.Uri): vscode.Diagnostic[] {
  if (file.status === "error") {
    // A file that lies where grammars do need not be one.
    if (file.code === "not-lintable") return [];
    return [createDiagnostic(FILE_START, `Not checked. ${inEditorWords(file.reason, file.code)}`, "info", file.code)];
  }
  return [
    ...file.problems.map((problem) => diagnosticOf(problem, file, uri)),
    ...file.notes.map((note) => createDiagnostic(FILE_START, inEditorWords(note), "info", "note")),
  ];
}

function diagnosticOf(problem: LintProblem, { syntax }: LintedFile, uri: vscode.Uri): vscode.Diagnostic {
  const { code, message, severity, related } = problem;
  const diagnostic = createDiagnostic(toEditorRange(problem), message, severity, code);
  if (UNUSED.has(code)) diagnostic.tags = [vscode.DiagnosticTag.Unnecessary];
  if (related) {
    const location = locate(related, { uri, syntax });
    diagnostic.relatedInformation = [new vscode.DiagnosticRelatedInformation(location, related.message)];
  }
  return diagnostic;
}
