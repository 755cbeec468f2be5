import * as vscode from "vscode";
import { assertionAt, testedRange } from "../../syntax-test/assertions";
import { headerOfDocument, toEditorRange } from "../common/documents";

const BACKGROUND = new vscode.ThemeColor("editor.findMatchHighlightBackground");
const BORDER = new vscode.ThemeColor("focusBorder");

/** With the cursor on an assertion, highlights the text that it tests. */
export function register(): vscode.Disposable {
  const { window, workspace } = vscode;
  const text = window.createTextEditorDecorationType({
    backgroundColor: BACKGROUND,
    outline: "1px solid",
    outlineColor: BORDER,
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  // A newline can be tested too, and has no width of its own.
  const newline = window.createTextEditorDecorationType({
    after: { contentText: "↵", backgroundColor: BACKGROUND, border: "1px solid", borderColor: BORDER },
  });
  const marked = new WeakSet<vscode.TextEditor>();

  const update = (editor: vscode.TextEditor | undefined) => {
    if (!editor) return;
    const { document, selection } = editor;
    const header = headerOfDocument(document);
    // The cursor is reported after the edit, so it may still be on a line that is gone.
    const line = Math.min(selection.active.line, document.lineCount - 1);
    const textOf = (at: number) => document.lineAt(at).text;
    const assertion = header && assertionAt(textOf, header, line);
    const tested = assertion && testedRange(textOf, assertion);
    if (!tested && !marked.delete(editor)) return;
    if (tested) marked.add(editor);
    const newlines =
      tested && tested.end.line > tested.start.line ? [document.lineAt(tested.start.line).range.end] : [];
    // A range that ends at the start of a line would leave a sliver there.
    const range = tested && toEditorRange(tested);
    const drawn =
      range?.end.character === 0 ? range.with({ end: document.lineAt(range.end.line - 1).range.end }) : range;
    editor.setDecorations(text, drawn && !drawn.isEmpty ? [drawn] : []);
    editor.setDecorations(
      newline,
      newlines.map((end) => new vscode.Range(end, end)),
    );
  };

  update(window.activeTextEditor);
  return vscode.Disposable.from(
    text,
    newline,
    window.onDidChangeActiveTextEditor(update),
    window.onDidChangeTextEditorSelection(({ textEditor }) => update(textEditor)),
    workspace.onDidChangeTextDocument(({ document }) => {
      for (const editor of window.visibleTextEditors) if (editor.document === document) update(editor);
    }),
  );
}
