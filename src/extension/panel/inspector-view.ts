import * as vscode from "vscode";
import { isCancellation, unavailable } from "../../core/errors";
import type { Range } from "../../core/position";
import type { Inspection } from "../../core/results";
import { fileNameOf, fromEditorPosition, isUserDocument, toEditorRange } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { LatestRun } from "../common/latest-run";
import { MARKS, type Block } from "./content";
import { inspectorBlocks } from "./inspector";
import type { ViewSource } from "./presenter";

/** Longer than the repeat interval of a held arrow key, and than the gap between keystrokes. */
const DELAY_MS = { move: 60, edit: 350 };

interface Inspected {
  readonly editor: vscode.TextEditor;
  readonly version: number;
  readonly inspection: Inspection;
}

/** Follows the cursor, and shows a scope's extent in the editor. */
export class InspectorView implements ViewSource, vscode.Disposable {
  private editor: vscode.TextEditor | undefined;
  private shown: Inspected | undefined;
  private readonly extent = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.hoverHighlightBackground"),
    outline: "1px dashed",
    outlineColor: new vscode.ThemeColor("focusBorder"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.rangeHighlightForeground"),
  });

  constructor(private readonly context: FeatureContext) {}

  blocks(): Block[] {
    const { editor, shown } = this;
    if (!editor) return [{ kind: "notice", key: "none", text: "Open a file to see the scopes at its cursor." }];
    if (!shown) return [{ kind: "notice", key: "wait", mark: MARKS.busy, text: "Reading…" }];
    return inspectorBlocks(fileNameOf(editor.document.uri), shown.inspection, editor.document.languageId);
  }

  watch(changed: () => void): () => void {
    const { service, documents } = this.context;
    const show = (shown: Inspected | undefined) => {
      this.endPreview();
      this.shown = shown;
      changed();
    };
    const runs = new LatestRun({
      run: (signal) => this.inspect(signal),
      publish: show,
      // The document's copy was closed under it, as when its language or its syntax is changed.
      fail: (error) =>
        isCancellation(error)
          ? runs.request(DELAY_MS.edit)
          : service.log.write("ERROR", "panel", unavailable(error).reason),
    });
    const follow = () => {
      const editor = editorToFollow(this.editor);
      if (editor === this.editor) return;
      this.editor = editor;
      show(undefined);
      runs.request(0);
    };
    const again = (document: vscode.TextDocument, delay: number) => {
      if (document === this.editor?.document) runs.request(delay);
    };
    const { window, workspace } = vscode;
    const subscriptions = vscode.Disposable.from(
      window.onDidChangeActiveTextEditor(follow),
      window.onDidChangeVisibleTextEditors(follow),
      window.onDidChangeTextEditorSelection(({ textEditor: { document } }) =>
        again(document, DELAY_MS[document.version === this.shown?.version ? "move" : "edit"]),
      ),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) again(document, DELAY_MS.edit);
      }),
      workspace.onDidOpenTextDocument((document) => again(document, 0)),
      documents.onDidChooseSyntax((document) => again(document, 0)),
      documents.onDidChange(({ document, comparison }) => {
        // A Sublime that did not answer has come back.
        if (comparison?.status === "compared" && this.shown?.inspection.sublime.status === "error") again(document, 0);
      }),
      { dispose: service.sources.onDidChange(() => runs.request(DELAY_MS.edit)) },
    );
    follow();
    return () => {
      subscriptions.dispose();
      runs.cancel();
      this.endPreview();
      this.editor = this.shown = undefined;
    };
  }

  /** Not after an edit, which may have moved the text. */
  highlight(range: Range): void {
    const { shown } = this;
    if (shown?.editor.document.version === shown?.version) {
      shown?.editor.setDecorations(this.extent, [toEditorRange(range)]);
    }
  }

  /** The cursor stays, or the inspector would follow it to another token. */
  reveal({ start }: Range): void {
    const { InCenterIfOutsideViewport } = vscode.TextEditorRevealType;
    this.shown?.editor.revealRange(toEditorRange({ start, end: start }), InCenterIfOutsideViewport);
  }

  endPreview(): void {
    const editor = this.shown?.editor;
    if (editor && vscode.window.visibleTextEditors.includes(editor)) editor.setDecorations(this.extent, []);
  }

  dispose(): void {
    this.extent.dispose();
  }

  private async inspect(signal: AbortSignal): Promise<Inspected | undefined> {
    const { editor } = this;
    if (!editor || editor.document.isClosed) return undefined;
    const { document, selection } = editor;
    const { version } = document;
    // The start, so that a word chosen by a double click is inspected, not the character after it.
    const position = fromEditorPosition(selection.start);
    return { editor, version, inspection: await this.context.documents.of(document).copy.inspect(position, signal) };
  }
}

/** While the focus is in an output channel or another kind of tab, the last editor stays, if it is in sight. */
function editorToFollow(last: vscode.TextEditor | undefined): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return [activeTextEditor, last, ...visibleTextEditors].find(
    (editor) => editor && visibleTextEditors.includes(editor) && isUserDocument(editor.document),
  );
}
