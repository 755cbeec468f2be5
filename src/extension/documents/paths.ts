import { posix } from "node:path";
import * as vscode from "vscode";

/** Chat inputs, output channels, the old side of a diff and the like are documents too. */
const USER_SCHEMES = ["file", "untitled", "vscode-local", "vscode-remote", "vscode-vfs"];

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
