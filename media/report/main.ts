import { FINDING_KINDS, SIDES } from "../../src/core/finding";
import type { Position } from "../../src/core/position";
import type { PageData } from "../../src/report/html/page-data";
import { EDITOR_NAMES } from "../../src/report/wording";
import { CodeView, placeAfterKey, placeOf } from "./code-view";
import { byId, element, visible } from "./dom";
import { covers, filesOf, matchesQuery, type ReportFile, type ShownFinding } from "./findings";
import { HighlightedText } from "./highlighted-text";
import { StacksBox } from "./stacks";

import "./report.css";

/** Defined only in a VS Code webview. */
declare const acquireVsCodeApi: undefined | (() => { postMessage(message: unknown): void });

class Report {
  private readonly editor = typeof acquireVsCodeApi === "function" ? acquireVsCodeApi() : undefined;
  private readonly code = byId("code", HTMLElement);
  private readonly fileList = byId("files", HTMLElement);
  private readonly search = byId("search", HTMLInputElement);
  private readonly allLines = byId("all-lines", HTMLInputElement);
  private readonly kinds = [...byId("kinds", HTMLElement).querySelectorAll("input")];
  private readonly stacks = new StacksBox(byId("stacks", HTMLElement));

  /** The findings that pass the filters, and the button, of each listed file. */
  private listed = new Map<ReportFile, { readonly findings: readonly ShownFinding[]; readonly button: HTMLElement }>();
  private file: ReportFile | undefined;
  private view: CodeView | undefined;
  private selected: ShownFinding | undefined;
  private caret: Position | undefined;
  private openings = 0;

  constructor(private readonly files: readonly ReportFile[]) {}

  start(): void {
    const { files } = this;
    for (const box of this.kinds) {
      const count = files.reduce((sum, file) => sum + file.findings.filter(({ kind }) => kind === box.value).length, 0);
      box.nextElementSibling?.append(String(count));
      // Naming differences are listed only on request, so a count of none would mislead.
      if (count === 0 && box.value === "naming") box.parentElement?.remove();
    }
    // Beside the editor, the room is better spent on the text.
    if (this.editor) byId("groups", HTMLDetailsElement).open = false;
    this.fileList.hidden = files.length <= 1;
    this.file = files.find((file) => file.findings.length > 0) ?? files.find((file) => file.status !== "skipped");
    this.listen();
    this.filter();
  }

  private listen(): void {
    const { code } = this;
    byId("toolbar", HTMLElement).addEventListener("input", () => this.filter());
    byId("groups", HTMLElement).addEventListener("click", ({ target }) => {
      const button = target instanceof Element ? target.closest("button") : undefined;
      const [file = -1, line = 0, column = 0] = button?.value.split(" ").map(Number) ?? [];
      void this.goTo(this.files[file], { line, column });
    });
    byId("next", HTMLElement).addEventListener("click", () => void this.step(1));
    byId("previous", HTMLElement).addEventListener("click", () => void this.step(-1));
    document.addEventListener("keydown", (event) => this.press(event));
    code.addEventListener("mouseover", ({ target }) => this.inspect(placeOf(target)));
    code.addEventListener("mouseleave", () => this.stacks.hide());
    code.addEventListener("wheel", () => this.stacks.hide(), { passive: true });
    code.addEventListener("click", ({ target }) => {
      const place = placeOf(target) ?? (target instanceof Node ? this.view?.findingOf(target) : undefined);
      if (place && getSelection()?.isCollapsed !== false) this.reveal((this.caret = place));
    });
  }

  private filter(): void {
    const kinds = new Set(this.kinds.filter((box) => box.checked).map((box) => box.value));
    const query = this.search.value.trim().toLowerCase();
    this.listed = new Map();
    for (const file of this.files) {
      const findings = file.findings.filter(
        (finding) => kinds.has(finding.kind) && (query === "" || matchesQuery(file, finding, query)),
      );
      if (findings.length === 0 && !file.path.toLowerCase().includes(query)) continue;
      const button = fileButton(file, findings);
      button.addEventListener("click", () => void this.open(file));
      this.listed.set(file, { findings, button });
    }
    this.fileList.replaceChildren();
    for (const { button } of this.listed.values()) this.fileList.append(button);
    const [first = this.file] = this.listed.keys();
    void this.open(this.file && this.listed.has(this.file) ? this.file : first);
  }

  private findingsOf(file: ReportFile | undefined): readonly ShownFinding[] {
    return (file && this.listed.get(file)?.findings) ?? [];
  }

  private async open(file: ReportFile | undefined): Promise<void> {
    if (!file) return;
    const opening = ++this.openings;
    const kept = file === this.file ? this.view?.text : undefined;
    const text = kept ?? (file.highlighting && (await HighlightedText.unpack(file.highlighting)));
    if (opening !== this.openings) return;

    this.stacks.hide();
    this.view?.dispose();
    this.code.replaceChildren();
    this.code.scrollTop = 0;
    if (text && !this.editor) document.body.style.colorScheme = text.colorScheme;
    this.view = text ? new CodeView(this.code, text, this.findingsOf(file), this.allLines.checked) : undefined;
    [this.file, this.selected, this.caret] = [file, undefined, undefined];
    byId("heading", HTMLElement).replaceChildren(...headingOf(file));
    for (const [other, { button }] of this.listed) button.ariaCurrent = String(other === file);
    this.listed.get(file)?.button.scrollIntoView({ block: "nearest" });
    this.count();
  }

  /** Goes on into the next file, and round from the last. */
  private async step(direction: 1 | -1): Promise<void> {
    const all = [...this.listed].flatMap(([file, { findings }]) => findings.map((finding) => ({ file, finding })));
    const current = all.findIndex(({ finding }) => finding === this.selected);
    const firstHere = all.findIndex(({ file }) => file === this.file);
    const index = current >= 0 ? current + direction : Math.max(0, firstHere) + Math.min(0, direction);
    const next = all.at(index % all.length);
    if (next) await this.goTo(next.file, next.finding);
  }

  /** Selects the finding at a place. Where there is none, as for a habit, it shows both stacks. */
  private async goTo(file: ReportFile | undefined, place: Position): Promise<void> {
    if (!file) return;
    if (file !== this.file) await this.open(file);
    this.caret = place;
    this.selected = this.findingsOf(file).find(({ line, column }) => line === place.line && column === place.column);
    this.stacks.hide();
    if (this.selected) this.view?.select(this.selected);
    else {
      this.view?.piecesAt(place)[0]?.scrollIntoView({ block: "center" });
      this.inspect(place);
    }
    this.code.focus();
    this.count();
  }

  private count(): void {
    const all = [...this.listed.values()].flatMap(({ findings }) => findings);
    byId("counter", HTMLElement).textContent = this.selected
      ? `${all.indexOf(this.selected) + 1} of ${all.length}`
      : `${all.length} shown`;
  }

  private inspect(place: Position | undefined): void {
    this.stacks.hide();
    if (!place || !this.view) return;
    const finding = this.findingsOf(this.file).findLast((candidate) => covers(candidate, place));
    this.stacks.show(this.view.text, place, this.view.piecesAt(place), finding);
  }

  private press(event: KeyboardEvent): void {
    const { key, target } = event;
    if (key === "Escape") this.stacks.hide();
    if (event.ctrlKey || event.metaKey || event.altKey || target === this.search) return;
    if (key === "n" || key === "p") void this.step(key === "n" ? 1 : -1);
    if (target !== this.code || !this.view) return;
    if (key === "Enter" && this.caret) {
      this.inspect(this.caret);
      this.reveal(this.caret);
    }
    if (!key.startsWith("Arrow")) return;
    event.preventDefault();
    const start = this.findingsOf(this.file)[0] ?? { line: 0, column: 0 };
    this.caret = this.caret ? (placeAfterKey(this.view, this.caret, key) ?? this.caret) : start;
    this.view.piecesAt(this.caret)[0]?.scrollIntoView({ block: "nearest" });
    this.inspect(this.caret);
  }

  private reveal({ line, column }: Position): void {
    this.editor?.postMessage({ kind: "reveal", path: this.file?.path, line, column });
  }
}

function fileButton(file: ReportFile, findings: readonly ShownFinding[]): HTMLButtonElement {
  const mostSevere = FINDING_KINDS.find((kind) => findings.some((finding) => finding.kind === kind)) ?? "none";
  const badge =
    file.status === "compared"
      ? element("span", `badge ${mostSevere}`, String(findings.length))
      : element("span", `badge ${file.status}`, file.status);
  const path = visible(file.path);
  const nameStart = Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1;
  const label = element("span", "path", `${path.slice(nameStart)} `, element("small", "", path.slice(0, nameStart)));
  const button = element("button", "", label, badge);
  button.title = path;
  return button;
}

function headingOf({ path, status, notes, readers }: ReportFile): HTMLElement[] {
  const label = { compared: "Note", skipped: "Skipped", error: "Not compared" }[status];
  const reader = (name: string, index: number) =>
    Object.assign(element("div", "", element("b", "", name), " ", readers?.[index] ?? ""), {
      title: readers?.[index] ?? "",
    });
  const names = SIDES.map((side) => EDITOR_NAMES[side]);
  return [
    element("h2", "", visible(path)),
    ...notes.map((note) => element("p", `note ${status}`, element("b", "", `${label}: `), note)),
    ...(readers ? [element("div", "readers", element("span", ""), ...names.map(reader))] : []),
  ];
}

new Report(filesOf(JSON.parse(byId("data", HTMLScriptElement).text) as PageData)).start();
