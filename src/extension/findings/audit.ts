// Audit and diff in the palette. Each opens the command's report as a read-only document, with its places as links.
import { basename, sep } from "node:path";
import * as vscode from "vscode";
import type { AuditResult } from "../../audit/results";
import { InputError } from "../../core/errors";
import { auditMarkdown, auditText } from "../../report/audit";
import { diffMarkdown, diffText } from "../../report/diff";
import { formatPlace } from "../../report/wording";
import { audit } from "../../service/audit";
import { diff } from "../../service/diff";
import { currentEditor, workspacePaths } from "../common/documents";
import { registerCommand, showFailure, withProgress, type FeatureContext } from "../common/feature";
import { inEditorWords } from "../common/next-steps";
import { commandQuery } from "../common/plain-text";
import { OPEN_RULE, placeIn, placeOf, type RulePlace } from "../common/rule-place";

const REPORT_SCHEME = "scopediff-report";
const REPORT_LANGUAGE = "scopediff-report";

interface Report {
  readonly text: string;
  readonly markdown: string;
  /** Those that `text` names. */
  readonly places: readonly (RulePlace | undefined)[];
}

export function register(context: FeatureContext): vscode.Disposable {
  const reports = new Map<string, Report>();
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const show = async (title: string, report: Report) => {
    const uri = vscode.Uri.from({ scheme: REPORT_SCHEME, path: `/${title}` });
    reports.set(uri.path, { ...report, text: withRelativePaths(report.text) });
    changed.fire(uri);
    const document = await vscode.workspace.openTextDocument(uri);
    await vscode.languages.setTextDocumentLanguage(document, REPORT_LANGUAGE);
    await vscode.window.showTextDocument(document, { preview: false });
  };
  return vscode.Disposable.from(
    changed,
    vscode.workspace.registerTextDocumentContentProvider(REPORT_SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: ({ path }) => reports.get(path)?.text ?? "Run the command again for this report.",
    }),
    vscode.languages.registerDocumentLinkProvider(
      { scheme: REPORT_SCHEME },
      { provideDocumentLinks: (document) => linksIn(document, reports.get(document.uri.path)?.places ?? []) },
    ),
    registerCommand(context, "scopediff.audit", async () => {
      const report = await auditReport(context);
      if (report) await show("Scopediff Audit", report);
    }),
    registerCommand(context, "scopediff.diff", async () => {
      const base = await askForBase();
      if (base !== undefined) await show("Scopediff Diff", await diffReport(context, base));
    }),
    registerCommand(context, "scopediff.copyReport", async (uri = vscode.window.activeTextEditor?.document.uri) => {
      const report = uri?.scheme === REPORT_SCHEME ? reports.get(uri.path) : undefined;
      if (!report) throw new InputError("no-report", "Run Audit Grammar or Judge Grammar Change first.");
      await vscode.env.clipboard.writeText(report.markdown);
      void vscode.window.showInformationMessage("Copied the report as Markdown.");
    }),
  );
}

/** Of the workspace's own languages, or else of the current file's. Undefined once a notification has said why not. */
async function auditReport(context: FeatureContext): Promise<Report | undefined> {
  const { service } = context;
  const { used } = await service.workers.run("describeOwnDefinitions", undefined, {});
  const language = used.length > 0 ? undefined : currentEditor().document.languageId;
  const result = await withProgress("Auditing", (onProgress, signal) =>
    audit(service, [], { language, signal, onProgress }).then(withEditorAdvice),
  );
  const [unread] = result.leftOut;
  if (unread && result.languages.length === 0) {
    // What is left out here is a language, and its `path` the language's id.
    void showFailure(context, new InputError(unread.code ?? "", unread.reason), {
      languageId: unread.path,
      fileName: "",
    });
    return undefined;
  }
  const places = result.languages
    .flatMap(({ groups }) => groups)
    .flatMap(({ finding: { rules }, origin }) => [rules?.vscode, rules?.sublime, placeIn(origin.path, origin)]);
  return { text: auditText(result, { all: true }), markdown: auditMarkdown(result), places };
}

async function askForBase(): Promise<string | undefined> {
  if (workspacePaths().length === 0) throw new InputError("no-workspace", "Open a grammar's repository first.");
  // A repository's own settings can make Git run programs.
  if (!vscode.workspace.isTrusted) {
    throw new InputError("untrusted", "This command runs Git. Trust the workspace first.");
  }
  const base = await vscode.window.showInputBox({
    title: "Judge Grammar Change",
    prompt: "The earlier version: a Git revision, such as HEAD or origin/main, or a folder's full path.",
    value: "HEAD",
    validateInput: (text) => (text.trim() === "" ? "Give a revision or a folder." : undefined),
  });
  return base?.trim();
}

async function diffReport({ service }: FeatureContext, base: string): Promise<Report> {
  // The watcher may not have seen a checkout or a build yet, and the answer would then be that nothing has changed.
  service.sources.filesChanged();
  const result = await withProgress("Judging the change", (onProgress, signal) =>
    diff(service, [], { base, signal, onProgress }).then(withEditorAdvice),
  );
  const places = result.changes.flatMap(({ rule, path, start }) => [rule, placeIn(path, start)]);
  return { text: diffText(result, { all: true }), markdown: diffMarkdown(result), places };
}

function withRelativePaths(text: string): string {
  const roots = workspacePaths();
  // With several roots, a path keeps its root's name.
  return roots.reduce(
    (rest, root) => rest.replaceAll(root + sep, () => (roots.length > 1 ? basename(root) + sep : "")),
    text,
  );
}

function withEditorAdvice<Result extends Pick<AuditResult, "notes" | "leftOut">>(result: Result): Result {
  const leftOut = result.leftOut.map((file) => ({ ...file, reason: inEditorWords(file.reason, file.code) }));
  return { ...result, leftOut, notes: result.notes.map((note) => inEditorWords(note)) };
}

function linksIn(document: vscode.TextDocument, places: Report["places"]): vscode.DocumentLink[] {
  const byName = new Map(
    places.flatMap((place) => (place ? [[withRelativePaths(formatPlace(place.source, place.position)), place]] : [])),
  );
  // A place starts its line or follows "at", and its path may have spaces.
  return [...document.getText().matchAll(/(?<=^(?=\S)| at )(?=(.+?:\d+:\d+))/gm)].flatMap(({ 1: name = "", index }) => {
    const place = byName.get(name);
    if (!place) return [];
    const range = new vscode.Range(document.positionAt(index), document.positionAt(index + name.length));
    const query = commandQuery([placeOf(place)]);
    return [new vscode.DocumentLink(range, vscode.Uri.from({ scheme: "command", path: OPEN_RULE, query }))];
  });
}
