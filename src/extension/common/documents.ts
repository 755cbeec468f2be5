// Which of the editor's documents are the user's, and conversions between the editor's positions and ours.
import { posix } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import type { Position, Range } from "../../core/position";
import { isSyntaxFile, isTestFile } from "../../packages/file-kinds";
import { isGrammarTestHeader } from "../../syntax-test/grammar-test";
import { tryParseTestHeader, type TestHeader } from "../../syntax-test/header";
import { mayBeGrammar } from "../../textmate/file-kinds";

/** The read-only document of Open an Example. */
export const EXAMPLE_SCHEME = "scopediff-example";

/** Chat inputs, output channels, the old side of a diff and the like are documents too. */
const USER_SCHEMES = ["file", "untitled", "vscode-local", "vscode-remote", "vscode-vfs", EXAMPLE_SCHEME];

export const USER_DOCUMENTS: vscode.DocumentSelector = USER_SCHEMES.map((scheme) => ({ scheme }));

export function isUserDocument({ uri }: vscode.TextDocument): boolean {
  return USER_SCHEMES.includes(uri.scheme);
}

/** Undefined unless the file is on this machine's disk. */
export function diskPathOf(uri: vscode.Uri): string | undefined {
  return uri.scheme === "file" ? uri.fsPath : undefined;
}

export function fileNameOf(uri: vscode.Uri): string {
  return posix.basename(uri.path);
}

export function workspacePaths(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => diskPathOf(uri) ?? []);
}

export function isInWorkspace(uri: vscode.Uri): boolean {
  return vscode.workspace.getWorkspaceFolder(uri) !== undefined;
}

/** Undefined unless the editor holds the file already. */
export function documentAt(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
}

/** The editor that a command is meant for, also while the focus is in an output channel or a webview. */
export function currentEditor(): vscode.TextEditor {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  const editor = editors.find((each) => each && isUserDocument(each.document));
  if (!editor) throw new InputError("no-editor", "Open a file first: this command works on the current one.");
  return editor;
}

export function visibleDocuments(): vscode.TextDocument[] {
  return vscode.window.visibleTextEditors.map(({ document }) => document);
}

/** Shows a document where it is in sight already, or else in `viewColumn`. */
export async function reveal(uri: vscode.Uri, options: vscode.TextDocumentShowOptions): Promise<void> {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const shown = [activeTextEditor, ...visibleTextEditors].find((each) => each?.document.uri.toString() === String(uri));
  await vscode.window.showTextDocument(uri, { ...options, viewColumn: shown?.viewColumn ?? options.viewColumn });
}

/** The documents that the user has open, as opposed to those that the editor or an extension holds. */
export function urisInTabs(): Set<string> {
  const uris = vscode.window.tabGroups.all.flatMap(({ tabs }) =>
    tabs.flatMap(({ input }) => {
      if (input instanceof vscode.TabInputText) return input.uri;
      return input instanceof vscode.TabInputTextDiff ? input.modified : [];
    }),
  );
  return new Set(uris.map(String));
}

/** Those in tabs, and those in sight that have no tab of their own, such as the left side of a diff. */
export function urisInUse(): Set<string> {
  return new Set([...urisInTabs(), ...visibleDocuments().map(({ uri }) => uri.toString())]);
}

/** The editor's own event for a closed document can come minutes after its last tab has closed. */
export function onDidChangeUrisInUse(listener: () => void): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.window.onDidChangeVisibleTextEditors(listener),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => closed.length > 0 && listener()),
  );
}

export function toEditorPosition({ line, column }: Position): vscode.Position {
  return new vscode.Position(line, column);
}

export function toEditorRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.column, end.line, end.column);
}

export function fromEditorPosition({ line, character }: vscode.Position): Position {
  return { line, column: character };
}

export function headerOfDocument(document: vscode.TextDocument): TestHeader | undefined {
  return isUserDocument(document) ? tryParseTestHeader(document.lineAt(0).text) : undefined;
}

/** Whether it starts with a header of either dialect: Sublime's, or vscode-tmgrammar-test's. */
export function hasTestHeader(document: vscode.TextDocument): boolean {
  return headerOfDocument(document) !== undefined || isGrammarTestHeader(document.lineAt(0).text);
}

/** A file that is named like a test but has no header counts too: running it reports the missing header. */
export function isTestDocument(document: vscode.TextDocument): boolean {
  return isUserDocument(document) && (isTestFile(fileNameOf(document.uri)) || hasTestHeader(document));
}

/** Whether its name is that of a syntax or a grammar. */
export function isDefinition({ uri }: vscode.TextDocument): boolean {
  return isSyntaxFile(uri.path) || mayBeGrammar(uri.path);
}
