import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { type Files, writeFiles } from "../../support/folders";
import { type HostFunction, launchEditor, type LaunchOptions, type RunningEditor } from "./launch";
import { watcherHasCaughtUp } from "./watcher";

/** A diagnostic as plain data. Positions are "line:column", 1-based. */
export interface Problem {
  readonly severity: "Error" | "Warning" | "Information" | "Hint";
  readonly source?: string;
  readonly code?: string;
  readonly message: string;
  readonly start: string;
  readonly end: string;
  readonly related: readonly { readonly uri: string; readonly start: string; readonly message: string }[];
}

/** Only ends a hang. */
export const PATIENCE_MS = 1000 * Number(process.env.SCOPEDIFF_TEST_PATIENCE ?? 60);

const MAY_DEFINE_A_LANGUAGE = /(\.sublime-syntax|\.json|syntaxes)$/;

export const POLL_MS = 100;

const RETRY_MS = 3_000;

/**
 * Drives one VS Code, as a user does through `page`, and as an extension does through `run`. A file is named by its
 * path, absolute or within the first root, or by its URI. Lines and columns are 1-based.
 */
export class Editor {
  private running?: RunningEditor;
  private readonly changedSettings = new Map<string, unknown>();
  /** The extension may not know yet that a definition was written or deleted. One wait then serves for all. */
  private hasUnheardChanges = false;

  async start(options: LaunchOptions): Promise<void> {
    this.running = await launchEditor(options);
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.run(async (vscode) => void (await vscode.extensions.getExtension("scopediff.scopediff")?.activate()));
    // The watcher starts later, and would miss the first case's files.
    await this.catchUp();
  }

  async stop(): Promise<void> {
    await this.running?.stop();
    this.running = undefined;
  }

  private get editor(): RunningEditor {
    if (!this.running) throw new Error("The editor has not started.");
    return this.running;
  }

  get page(): Page {
    return this.editor.page;
  }

  get folders(): readonly [string, string] {
    return this.editor.folders;
  }

  run<Args extends unknown[], Result>(body: HostFunction<Args, Result>, ...args: Args): Promise<Awaited<Result>> {
    return this.editor.run(body, ...args);
  }

  command<Result = unknown>(id: string, ...args: unknown[]): Promise<Result> {
    return this.run((vscode, id, args) => vscode.commands.executeCommand<Result>(id, ...args), id, args);
  }

  /**
   * Returns once the page and the extension host each have what the other has sent so far: keys as edits, a moved cursor,
   * the status item's text. A command makes the round trip behind them.
   */
  sync(): Promise<void> {
    return this.run(async ({ commands }) => {
      // The status item is sent on a timer.
      await new Promise((resolve) => setTimeout(resolve));
      await commands.executeCommand("noop");
    });
  }

  /**
   * Finds a visible element and clicks it in one step. The editor redraws hovers, lists, toolbars and notifications at
   * any time, and a pointer's click is lost if that happens between the press and the release.
   */
  click(target: Locator): Promise<void> {
    return target.filter({ visible: true }).first().dispatchEvent("click");
  }

  /** Runs a command by its title. Does not wait for it to end. */
  async palette(title: string): Promise<void> {
    await this.command("workbench.action.quickOpen", `>${title}`);
    await this.pick(title);
  }

  /** Chooses from the open quick pick, by what a screen reader hears: a reused row can keep hidden text of another. */
  pick(label: string): Promise<void> {
    return this.click(this.page.locator(`.quick-input-list .monaco-list-row[aria-label*=${JSON.stringify(label)}]`));
  }

  path(file: string): string {
    return resolve(this.folders[0], file);
  }

  uri(file: string): Promise<string> {
    if (/^[a-z-]{2,}:/.test(file)) return Promise.resolve(file);
    return this.run((vscode, path) => vscode.Uri.file(path).toString(), this.path(file));
  }

  /** Returns once the extension has heard of the files, so that it does not start afresh in the middle of a case. */
  async write(files: Files, folder = this.folders[0]): Promise<void> {
    writeFiles(folder, files);
    await this.catchUp();
  }

  /** Shows a file, after writing `text` to it if given. The status item is then this file's. */
  async open(file: string, text?: string): Promise<void> {
    if (text !== undefined && text !== this.textOnDisk(file)) {
      writeFiles("", { [this.path(file)]: text });
      this.hasUnheardChanges ||= MAY_DEFINE_A_LANGUAGE.test(file);
    }
    if (this.hasUnheardChanges) await this.catchUp();
    await this.run(
      async ({ commands, window, Uri }, uri, saved) => {
        const { document } = await window.showTextDocument(Uri.parse(uri), { preview: false });
        // The editor may still hold an earlier case's file of the same name.
        const isStale = saved !== null && !document.isDirty && document.getText() !== saved;
        if (isStale) await commands.executeCommand("workbench.action.files.revert");
      },
      await this.uri(file),
      this.textOnDisk(file),
    );
    await this.sync();
  }

  /** Replaces the first `search` in a document, and does not save. */
  async replace(file: string, search: string, replacement: string): Promise<void> {
    await this.sync();
    await this.run(
      async (vscode, uri, saved, search, replacement) => {
        const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
        // The editor is still loading the file, if it held an earlier case's of the same name.
        while (saved !== null && !document.isDirty && document.getText() !== saved) {
          await new Promise((resolve) => setTimeout(resolve, 20));
        }
        const offset = document.getText().indexOf(search);
        if (offset < 0) throw new Error(`${uri} does not hold ${search}`);
        const range = new vscode.Range(document.positionAt(offset), document.positionAt(offset + search.length));
        const edit = new vscode.WorkspaceEdit();
        edit.replace(document.uri, range, replacement);
        if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`The editor refused the edit of ${uri}`);
      },
      await this.uri(file),
      this.textOnDisk(file),
      search,
      replacement,
    );
  }

  /** Gives the active editor the focus, and puts its cursor, or selects from there to the second position. */
  async select(line: number, column: number, endLine = line, endColumn = column): Promise<void> {
    await this.run(
      async ({ commands, window, Selection }, at) => {
        await commands.executeCommand("workbench.action.focusActiveEditorGroup");
        if (!window.activeTextEditor) throw new Error("No editor is active.");
        window.activeTextEditor.selection = new Selection(at[0] - 1, at[1] - 1, at[2] - 1, at[3] - 1);
      },
      [line, column, endLine, endColumn],
    );
    await this.sync();
  }

  /** The active editor's document and cursor. */
  active(): Promise<{ uri: string; text: string; line: number; column: number } | undefined> {
    return this.run((vscode) => {
      const editor = vscode.window.activeTextEditor;
      if (!editor) return undefined;
      const { line, character } = editor.selection.start;
      const { document } = editor;
      return { uri: document.uri.toString(), text: document.getText(), line: line + 1, column: character + 1 };
    });
  }

  /** A file's diagnostics, apart from those of VS Code's own extensions. */
  async problems(file: string): Promise<Problem[]> {
    const all = await this.run(
      (vscode, uri) => {
        const at = (position: { line: number; character: number }) => `${position.line + 1}:${position.character + 1}`;
        return vscode.languages.getDiagnostics(vscode.Uri.parse(uri)).map((each) => ({
          severity: vscode.DiagnosticSeverity[each.severity] as Problem["severity"],
          source: each.source,
          code: (typeof each.code === "object" ? each.code.value : each.code)?.toString(),
          message: each.message,
          start: at(each.range.start),
          end: at(each.range.end),
          related: (each.relatedInformation ?? []).map(({ location, message }) => ({
            uri: location.uri.toString(),
            start: at(location.range.start),
            message,
          })),
        }));
      },
      await this.uri(file),
    );
    return all.filter((each) => /^scopediff/i.test(each.source ?? ""));
  }

  filesWithProblems(): Promise<string[]> {
    return this.run(({ languages }) =>
      languages
        .getDiagnostics()
        .filter(([, diagnostics]) => diagnostics.some(({ source }) => source === "Scopediff"))
        .map(([uri]) => uri.toString()),
    );
  }

  /** The Markdown of every hover at a position. */
  async hoverText(file: string, line: number, column: number): Promise<string> {
    return this.run(
      async (vscode, uri, line, column) => {
        const at = [vscode.Uri.parse(uri), new vscode.Position(line - 1, column - 1)];
        type Hovers = { contents: { value: string }[] }[];
        const hovers = await vscode.commands.executeCommand<Hovers>("vscode.executeHoverProvider", ...at);
        return hovers.flatMap((hover) => hover.contents.map((part) => part.value)).join("\n");
      },
      await this.uri(file),
      line,
      column,
    );
  }

  /** Opens the hover on the page, in the active editor. It asks once, so wait first for what it is to show. */
  async showHover(line: number, column: number): Promise<Locator> {
    await this.select(line, column);
    await this.command("editor.action.showHover");
    return this.page.locator(".monaco-resizable-hover .monaco-hover:visible");
  }

  /** Opens the quick fixes at a position of the active editor once they have this one, and chooses it. */
  async quickFix(line: number, column: number, title: string): Promise<void> {
    await this.select(line, column);
    const isOffered = () =>
      this.run(async ({ commands, window }, title) => {
        const at = [window.activeTextEditor?.document.uri, window.activeTextEditor?.selection, "quickfix"];
        const actions = await commands.executeCommand<{ title: string }[]>("vscode.executeCodeActionProvider", ...at);
        return actions.some((action) => action.title.includes(title));
      }, title);
    const row = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    // The editor drops its request for the list whenever a diagnostic of the file arrives.
    for (const deadline = Date.now() + PATIENCE_MS; !(await row.isVisible());) {
      if (Date.now() > deadline) throw new Error(`The quick fix "${title}" is not in the list.`);
      if (await isOffered()) {
        await this.command("hideCodeActionWidget");
        await this.command("editor.action.quickFix");
        await row.waitFor({ timeout: RETRY_MS }).catch(() => undefined);
      } else await this.page.waitForTimeout(POLL_MS);
    }
    await this.click(row);
  }

  /** Opens the Problems panel, and gives its rows. */
  async problemRows(): Promise<Locator> {
    await this.command("workbench.panel.markers.view.focus");
    return this.page.locator(".markers-panel .monaco-list-row");
  }

  /** Scopediff's item in the status bar. */
  statusItem(): Locator {
    return this.page.locator('[id="scopediff.scopediff.status"]');
  }

  readonly status = (): Promise<string> => this.statusItem().innerText();

  openStatusMenu(): Promise<void> {
    return this.click(this.statusItem().getByRole("button"));
  }

  notifications(): Locator {
    return this.page.locator(".notifications-toasts .notification-list-item");
  }

  /** The content of a visible webview. */
  webview(index = 0): FrameLocator {
    return this.page.locator("iframe.webview.ready:visible").nth(index).contentFrame().frameLocator("#active-frame");
  }

  /** Changes a user setting until `reset`. */
  async configure(key: string, value: unknown): Promise<void> {
    const before = await this.setUserSetting(key, value);
    if (!this.changedSettings.has(key)) this.changedSettings.set(key, before);
  }

  async useTheme(kind: "light" | "dark" | "high-contrast"): Promise<void> {
    const themes = {
      light: ["Light Modern", "vs"],
      dark: ["Dark Modern", "vs-dark"],
      "high-contrast": ["Default High Contrast", "hc-black"],
    };
    await this.configure("workbench.colorTheme", themes[kind][0]);
    await this.page.locator(`.monaco-workbench.${themes[kind][1]}`).waitFor();
  }

  /** Saves a picture of the window in the folder that SCOPEDIFF_TEST_SCREENSHOTS names, if it names one. */
  async screenshot(name: string): Promise<void> {
    const folder = process.env.SCOPEDIFF_TEST_SCREENSHOTS;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    await this.page.screenshot({ path: join(folder, `${name}.png`) });
  }

  /** Closes everything, puts settings back and empties the workspace. */
  async reset(): Promise<void> {
    await this.page.keyboard.press("Escape");
    // A pointer that is left lying opens a hover on whatever is drawn under it.
    await this.page.mouse.move(0, 0);
    await this.run(async (vscode) => {
      const { executeCommand } = vscode.commands;
      await executeCommand("workbench.action.closeQuickOpen");
      for (const document of vscode.workspace.textDocuments.filter((each) => each.isDirty || each.isUntitled)) {
        await vscode.window.showTextDocument(document);
        await executeCommand("workbench.action.revertAndCloseActiveEditor");
      }
      for (const action of ["closeAllEditors", "closePanel", "closeSidebar"]) {
        await executeCommand(`workbench.action.${action}`);
      }
    });
    const paths = this.folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
    for (const path of paths) rmSync(path, { recursive: true, force: true });
    this.hasUnheardChanges ||= paths.some((path) => MAY_DEFINE_A_LANGUAGE.test(path));
    for (const [key, value] of this.changedSettings) await this.setUserSetting(key, value);
    this.changedSettings.clear();
    await this.command("notifications.clearAll");
  }

  private catchUp(): Promise<void> {
    this.hasUnheardChanges = false;
    return this.run(watcherHasCaughtUp, this.folders);
  }

  /** Null for a document that is not a file. */
  private textOnDisk(file: string): string | null {
    return existsSync(this.path(file)) ? readFileSync(this.path(file), "utf8") : null;
  }

  private setUserSetting(key: string, value: unknown): Promise<unknown> {
    return this.run(
      async (vscode, key, { value }) => {
        const before = vscode.workspace.getConfiguration().inspect(key)?.globalValue;
        await vscode.workspace.getConfiguration().update(key, value, vscode.ConfigurationTarget.Global);
        return before;
      },
      key,
      { value },
    );
  }
}
