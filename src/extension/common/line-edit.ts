import type * as vscode from "vscode";
import type { LineEdit } from "../../core/lines";

/**
 * One edit that covers all the changes of an event, read from the document as it is now. A thousand cursors then
 * cost one splice, and only the lines between the first and the last are read.
 */
export function lineEditOf(
  { document, contentChanges }: Pick<vscode.TextDocumentChangeEvent, "document" | "contentChanges">,
  oldLineCount: number,
): LineEdit {
  // The changes apply one after another, so what they leave alone is counted from both ends.
  let lineCount = oldLineCount;
  let head = lineCount;
  let tail = lineCount;
  for (const { range, text } of contentChanges) {
    head = Math.min(head, range.start.line);
    tail = Math.min(tail, lineCount - 1 - range.end.line);
    lineCount += (text.match(/\r\n?|\n/g)?.length ?? 0) - (range.end.line - range.start.line);
  }
  const lines: string[] = [];
  for (let line = head; line < document.lineCount - tail; line++) lines.push(document.lineAt(line).text);
  return { start: head, removed: oldLineCount - head - tail, lines };
}
