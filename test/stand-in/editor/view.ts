import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { tokenAt, type LiveReading } from "../../../src/core/reading";
import { findSymbols, namesOf } from "../../../src/syntax-test/find-symbols";
import type { Application } from "./application";
import { TextBuffer } from "./buffer";
import { LAG_MS } from "./installation";
import { PLAIN_TEXT } from "./syntaxes";

export type Arguments = Record<string, unknown>;

let lastId = 0;

/** Every public method can be called by the plugin host. */
export class View {
  readonly id = ++lastId;
  private buffer = new TextBuffer("");
  private saved = "";
  private newline = "\n";
  private changes = 0;
  private readonly undoSteps: TextBuffer[] = [];
  private readonly settings = new Map<string, unknown>();
  private regions: [number, number][] = [[0, 0]];
  private loading = false;
  private readOnly = false;
  private scratch = false;
  private reportedSyntax: string | null = PLAIN_TEXT;
  private activeSyntax = PLAIN_TEXT;
  private cached: { key: unknown[]; reading: LiveReading } | undefined;

  constructor(
    private readonly application: Application,
    private readonly path: string | null = null,
  ) {}

  loadInBackground(): void {
    this.loading = true;
    setTimeout(() => this.load(), LAG_MS);
  }

  load(): void {
    const text = this.path !== null && existsSync(this.path) ? readFileSync(this.path, "utf8") : "";
    this.newline = text.includes("\r\n") ? "\r\n" : "\n";
    this.buffer = new TextBuffer((this.saved = text.replaceAll("\r\n", "\n")));
    this.reportedSyntax = this.activeSyntax = this.application.syntaxForFile(this.path ?? "", this.buffer.lines[0]!);
    this.loading = false;
  }

  fileName = () => this.path;
  isLoading = () => this.loading;
  isDirty = () => !this.scratch && this.buffer.text !== this.saved;
  isReadOnly = () => this.readOnly;
  setReadOnly = (readOnly: boolean) => void (this.readOnly = readOnly);
  setScratch = (scratch: boolean) => void (this.scratch = scratch);
  changeCount = () => this.changes;
  size = () => this.buffer.size;
  substr = (start: number, end: number) => this.buffer.slice(start, end);
  rowCol = (point: number) => this.buffer.rowCol(point);
  textPoint = (row: number, column: number) => this.buffer.pointAt(row, column);
  selection = () => this.regions;
  select = (regions: [number, number][]) => void (this.regions = regions);
  setting = (key: string) => this.settings.get(key) ?? this.application.setting("Preferences.sublime-settings", key);
  setSetting = (key: string, value: unknown) => void this.settings.set(key, value);
  syntaxPath = () => this.reportedSyntax;
  startUndoStep = () => void this.undoSteps.push(this.buffer);

  /** The syntax that is reported and the one that is used change late, and in turns one before the other. */
  assignSyntax(path: string): void {
    if (!this.application.syntaxes.has(path)) return this.application.faults.showDialog();
    const [reportAfter, useAfter] = this.id % 2 ? [LAG_MS / 4, LAG_MS / 2] : [LAG_MS / 2, LAG_MS / 4];
    this.reportedSyntax = null;
    setTimeout(() => (this.reportedSyntax = path), reportAfter);
    setTimeout(() => (this.activeSyntax = path), useAfter);
  }

  replace(start: number, end: number, text: string): void {
    if (this.readOnly || this.loading) return;
    const inserted = this.setting("translate_tabs_to_spaces") ? text.replaceAll("\t", "    ") : text;
    this.buffer = new TextBuffer(this.buffer.slice(0, start) + inserted + this.buffer.slice(end));
    this.changes++;
  }

  /** A command that does not exist does nothing. */
  runCommand(name: string, args: Arguments): void {
    if (name === "append") {
      this.startUndoStep();
      this.replace(this.size(), this.size(), String(args.characters));
    } else if (name === "undo") {
      this.buffer = this.undoSteps.pop() ?? this.buffer;
      this.changes++;
    } else if (name === "save") {
      setTimeout(() => this.save(), LAG_MS);
    }
  }

  scopeName(point: number): string {
    const { line, column } = this.buffer.positionOf(point);
    const tokens = this.reading().tokens[line];
    const base = this.application.syntaxes.listed.find(({ path }) => path === this.activeSyntax)?.scope;
    return `${(tokenAt(tokens, column) ?? tokens?.at(-1))?.stack.toString() ?? base} `;
  }

  /** Equal neighbours are not joined across lines, and the last token overhangs the text. */
  tokens(start: number, end: number): [number, number, string][] {
    return this.reading().tokens.flatMap((tokens, line) =>
      tokens.flatMap((token): [number, number, string][] => {
        const from = this.buffer.pointOf({ line, column: token.start });
        const to = this.buffer.pointOf({ line, column: token.end });
        return to > start && from < end ? [[from, to, `${token.stack.toString()} `]] : [];
      }),
    );
  }

  backtrace(point: number) {
    return this.reading()
      .explain(this.buffer.positionOf(point))
      .contexts.map(({ name, source, position: at }) => [name, source, at ? [at.line + 1, at.column + 1] : [-1, -1]]);
  }

  /** Those of the index, or else those of the symbol list. */
  symbols(indexed: boolean) {
    const { preferences } = this.application.syntaxes;
    return findSymbols(this.reading().tokens, preferences)
      .filter(({ kind }) => kind !== (indexed ? "local-definition" : "reference"))
      .map((symbol) => ({
        name: namesOf(symbol, this.buffer.lines, preferences).at(indexed ? -1 : 0),
        start: this.buffer.pointOf(symbol.start),
        end: this.buffer.pointOf(symbol.end),
        type: symbol.kind === "reference" ? 2 : 1,
        kind: /\.function/.test(symbol.stack.name) ? [3, "f", "Function"] : [2, "t", "Type"],
      }));
  }

  private save(): void {
    try {
      writeFileSync(this.path ?? "", this.buffer.text.replaceAll("\n", this.newline));
      this.saved = this.buffer.text;
    } catch {
      this.application.showStatus("Unable to save");
    }
  }

  private reading(): LiveReading {
    const { syntaxes, faults } = this.application;
    const key = [this.buffer, this.activeSyntax, syntaxes.version];
    if (!this.cached || key.some((part, index) => part !== this.cached?.key[index])) {
      const isNew = this.buffer !== this.cached?.key[0] || this.activeSyntax !== this.cached.key[1];
      if (isNew && this.activeSyntax !== PLAIN_TEXT) faults.obey(this.buffer.text);
      this.cached = { key, reading: syntaxes.read(this.activeSyntax, this.buffer.lines) };
    }
    return this.cached.reading;
  }
}
