// Paints documents in the editor as Sublime reads them.
import * as vscode from "vscode";
import { remember } from "../../core/cache";
import { isCancellation, unavailable } from "../../core/errors";
import type { Painting, PaintLayer } from "../../worker/paint";
import { registerFindingFixes } from "../common/code-actions";
import { currentEditor, isUserDocument } from "../common/documents";
import { registerCommand, showFailure, type FeatureContext } from "../common/feature";
import { LatestRun } from "../common/latest-run";
import { syntaxName } from "../common/plain-text";
import { isComparisonOn, settingsOf } from "../common/settings";
import { editorHasGrammar } from "../sources/extensions";

const TOGGLE = "scopediff.toggleSublimeColors";

/** Lines above and below those in sight, so that slow scrolling shows no unpainted text. */
const MARGIN = 60;

/** Typing in a syntax makes the whole document start afresh, so that waits for a pause. */
const DELAY_MS = { now: 0, edited: 20, sourcesChanged: 350 };

/** Just left of Scopediff's status item. */
const STATUS_PRIORITY = 100.16;

export function register(context: FeatureContext): vscode.Disposable {
  const { window, workspace } = vscode;
  const colors = new SublimeColors(context);
  colors.update();
  return vscode.Disposable.from(
    registerCommand(context, TOGGLE, () => colors.toggle(currentEditor().document)),
    registerFindingFixes(context, ({ runaway, suspect }, { document }) => {
      // Where it is Sublime that has run away, its colours are the broken ones.
      const helps = runaway && suspect !== "sublime" && !colors.isOn(document);
      return helps ? [{ title: "Show Sublime's colours", command: TOGGLE }] : [];
    }),
    window.onDidChangeVisibleTextEditors(() => colors.update()),
    window.onDidChangeActiveTextEditor(() => colors.showStatus()),
    window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => colors.scrolled(textEditor)),
    workspace.onDidChangeTextDocument((event) => colors.edited(event)),
    // A change of language closes the document and opens it again.
    workspace.onDidOpenTextDocument((document) => colors.restart(DELAY_MS.now, document)),
    context.documents.onDidChooseSyntax((document) => colors.restart(DELAY_MS.now, document)),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("scopediff") && colors.update()),
    { dispose: context.service.sources.onDidChange(() => colors.restart(DELAY_MS.sourcesChanged)) },
    colors,
  );
}

/** One editor that is being painted. */
interface Canvas {
  readonly runs: LatestRun<Painting>;
  /** Undefined before the first answer, and after a failure. */
  painting?: Painting;
  /** Sublime has no syntax for it, which only its first line can change. */
  isPlain?: boolean;
}

class SublimeColors implements vscode.Disposable {
  private readonly canvases = new Map<vscode.TextEditor, Canvas>();
  /** What the user has toggled, which wins over the setting. */
  private readonly chosen = new WeakMap<vscode.TextDocument, boolean>();
  /** Toggled on and not painted yet. Only then is a failure shown: later ones come from a half-typed syntax. */
  private readonly awaited = new WeakSet<vscode.TextDocument>();
  private readonly types = new Map<string, vscode.TextEditorDecorationType>();
  private readonly status = vscode.window.createStatusBarItem(
    "colors",
    vscode.StatusBarAlignment.Right,
    STATUS_PRIORITY,
  );

  constructor(private readonly context: FeatureContext) {
    Object.assign(this.status, { name: "Sublime's Colours", text: "$(paintcan) Sublime's colours", command: TOGGLE });
  }

  isOn(document: vscode.TextDocument): boolean {
    if (!isUserDocument(document) || document.isClosed) return false;
    return this.chosen.get(document) ?? isOnByDefault(document);
  }

  /** Turns painting off only where it shows. Where it is on but has failed, this tries again and says why. */
  toggle(document: vscode.TextDocument): void {
    const isPainted = this.canvasesOf(document).some(({ painting }) => painting);
    const turnsOn = !isPainted && !this.awaited.has(document);
    this.chosen.set(document, turnsOn);
    if (turnsOn) this.awaited.add(document);
    else this.awaited.delete(document);
    this.restart(DELAY_MS.now, document);
  }

  /** Starts and stops painting, as the editors in sight and the settings say. */
  update(): void {
    const wanted = vscode.window.visibleTextEditors.filter(({ document }) => this.isOn(document));
    for (const [editor, canvas] of this.canvases) {
      if (wanted.includes(editor)) continue;
      canvas.runs.cancel();
      this.canvases.delete(editor);
      if (vscode.window.visibleTextEditors.includes(editor)) this.draw(editor, canvas, undefined);
    }
    for (const editor of wanted) remember(this.canvases, editor, () => this.start(editor));
    this.showStatus();
  }

  /** Paints one document again, or all. */
  restart(delay: number, document?: vscode.TextDocument): void {
    this.update();
    for (const { runs } of document ? this.canvasesOf(document) : this.canvases.values()) runs.request(delay);
  }

  edited({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    for (const { runs, isPlain } of this.canvasesOf(document)) {
      if (contentChanges.some(({ range }) => !isPlain || range.start.line === 0)) runs.request(DELAY_MS.edited);
    }
  }

  scrolled(editor: vscode.TextEditor): void {
    const canvas = this.canvases.get(editor);
    if (canvas?.painting && !covers(canvas.painting, linesAround(editor, MARGIN / 2))) {
      canvas.runs.request(DELAY_MS.now);
    }
  }

  showStatus(): void {
    const editor = vscode.window.activeTextEditor;
    const painting = editor && this.canvases.get(editor)?.painting;
    if (!painting) {
      this.status.hide();
      return;
    }
    this.status.tooltip = `Painted as Sublime's ${syntaxName(painting.syntax)} syntax reads it. Click to turn this off.`;
    this.status.show();
  }

  dispose(): void {
    for (const { runs } of this.canvases.values()) runs.cancel();
    vscode.Disposable.from(this.status, ...this.types.values()).dispose();
  }

  private canvasesOf(document: vscode.TextDocument): Canvas[] {
    return [...this.canvases].flatMap(([editor, canvas]) => (editor.document === document ? canvas : []));
  }

  private start(editor: vscode.TextEditor): Canvas {
    const { document } = editor;
    let lines: number[] = [];
    const runs = new LatestRun<Painting>({
      run: (signal) => {
        lines = linesAround(editor, MARGIN);
        return this.context.documents.of(document).copy.run("paintDocument", { lines }, signal);
      },
      publish: (painting) => {
        this.awaited.delete(document);
        canvas.isPlain = false;
        this.draw(editor, canvas, painting);
        // `scrolled` ignores an editor that has no painting yet.
        if (!covers({ lines }, linesAround(editor, 0))) runs.request(DELAY_MS.now);
      },
      fail: (error) => {
        // The document's copy was replaced meanwhile.
        if (isCancellation(error)) runs.request(DELAY_MS.edited);
        else this.failed(editor, canvas, error);
      },
    });
    const canvas: Canvas = { runs };
    runs.request(DELAY_MS.now);
    return canvas;
  }

  private failed(editor: vscode.TextEditor, canvas: Canvas, error: unknown): void {
    canvas.isPlain = ["no-syntax", "no-packages"].includes(unavailable(error).code);
    this.draw(editor, canvas, undefined);
    if (this.awaited.delete(editor.document)) void showFailure(this.context, error);
  }

  private draw(editor: vscode.TextEditor, canvas: Canvas, painting: Painting | undefined): void {
    const ranges = new Map<vscode.TextEditorDecorationType, vscode.Range[]>();
    for (const layer of canvas.painting?.layers ?? []) ranges.set(this.typeOf(layer), []);
    for (const layer of painting?.layers ?? []) ranges.set(this.typeOf(layer), rangesOf(layer));
    for (const [type, list] of ranges) editor.setDecorations(type, list);
    const changesStatus = canvas.painting?.syntax !== painting?.syntax;
    canvas.painting = painting;
    if (changesStatus) this.showStatus();
  }

  /** Every property is given, so that nothing of VS Code's own style shows through. */
  private typeOf({ foreground, fontStyle }: PaintLayer): vscode.TextEditorDecorationType {
    return remember(this.types, `${foreground} ${fontStyle}`, () => {
      const has = (word: string) => fontStyle.includes(word);
      const strokes = [has("underline") ? "underline" : "", has("strikethrough") ? "line-through" : ""];
      return vscode.window.createTextEditorDecorationType({
        color: foreground,
        fontStyle: has("italic") ? "italic" : "normal",
        fontWeight: has("bold") ? "bold" : "normal",
        textDecoration: strokes.join(" ").trim() || "none",
        // Until the next painting, what is typed takes the colour of the text before it.
        rangeBehavior: vscode.DecorationRangeBehavior.ClosedOpen,
      });
    });
  }
}

function isOnByDefault(document: vscode.TextDocument): boolean {
  const choice = settingsOf(document).get<unknown>("sublimeColors");
  if (choice === "always" || choice === "off") return choice === "always";
  return isComparisonOn(document) && !editorHasGrammar(document.languageId);
}

/** The lines in sight, then those within `margin` of them, nearest first. Folded lines are left out. */
function linesAround({ visibleRanges, document }: vscode.TextEditor, margin: number): number[] {
  const lines = visibleRanges.flatMap(({ start, end }) =>
    Array.from({ length: end.line - start.line + 1 }, (_, index) => start.line + index),
  );
  const [first = 0, last = 0] = [lines[0], lines.at(-1)];
  for (let distance = 1; distance <= margin; distance++) lines.push(last + distance, first - distance);
  return lines.filter((line) => line >= 0 && line < document.lineCount);
}

function covers({ lines }: Pick<Painting, "lines">, wanted: readonly number[]): boolean {
  const painted = new Set(lines);
  return wanted.every((line) => painted.has(line));
}

function rangesOf({ spans }: PaintLayer): vscode.Range[] {
  return Array.from({ length: spans.length / 3 }, (_, index) => {
    const [line = 0, start = 0, end = 0] = spans.slice(3 * index, 3 * index + 3);
    return new vscode.Range(line, start, line, end);
  });
}
