import * as vscode from "vscode";
import type { SyntaxRange } from "../../lint/problem";
import type { InlineText } from "../../service/batch";
import { diskPathOf, fileNameOf, toEditorRange } from "../common/documents";
import { locationOf, RESOURCE_SCHEME } from "../common/rule-links";

/** By name as well as by language, since another extension or the user may call these files YAML. */
export const SYNTAX_DOCUMENTS: vscode.DocumentSelector = [
  { language: "sublime-syntax" },
  { pattern: "**/*.sublime-syntax" },
];

export function isSyntaxDocument(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SYNTAX_DOCUMENTS, document) > 0;
}

/** The document as the service is to see it. This copies the whole text. */
export function inputOf(document: vscode.TextDocument): InlineText {
  const { uri } = document;
  const text = document.getText();
  if (uri.scheme === RESOURCE_SCHEME) return { text, path: uri.path.slice(1) };
  const path = diskPathOf(uri) ?? fileNameOf(uri);
  // Without a name, text is taken for what it looks like.
  const isMisnamed = document.isUntitled || (isSyntaxDocument(document) && !/\.sublime-syntax$/i.test(path));
  return isMisnamed ? { text, name: uri.toString() } : { text, path };
}

/** @param own The document that was asked about, whose text may be in no file. */
export function locate(place: SyntaxRange, own: { uri: vscode.Uri; syntax: string | undefined }): vscode.Location {
  return new vscode.Location(place.source === own.syntax ? own.uri : locationOf(place).uri, toEditorRange(place));
}
