import { SIDES, type Side } from "../../src/core/finding";
import type { Position } from "../../src/core/position";
import { EDITOR_NAMES } from "../../src/report/wording";
import { element, visible } from "./dom";
import { covers, type ShownFinding } from "./findings";
import type { HighlightedText } from "./highlighted-text";

/** Lines kept round each end of a finding when the rest is folded. */
const CONTEXT_LINES = 3;
/** Folding would gain little in a file this short. */
const SHORT_FILE_LINES = 60;
/** Rows are made a block at a time, when the block nears the screen. */
const BLOCK_LINES = 100;
const ESTIMATED_ROW_PIXELS = 20;

interface Block {
  readonly node: HTMLElement;
  readonly start: number;
  readonly end: number;
  state: "folded" | "waiting" | "drawn";
}

/** The side-by-side text of one file. */
export class CodeView {
  private readonly blocks: Block[] = [];
  private readonly rowOfFinding = new Map<ShownFinding, HTMLElement>();
  private readonly observer: IntersectionObserver;

  constructor(
    private readonly container: HTMLElement,
    readonly text: HighlightedText,
    private readonly findings: readonly ShownFinding[],
    allLines: boolean,
  ) {
    this.observer = new IntersectionObserver(
      (entries) => {
        const near = new Set(entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target));
        for (const block of this.blocks) if (near.has(block.node)) this.draw(block);
      },
      { root: container, rootMargin: "600px" },
    );
    const { lines, theme } = text.data;
    const shown = lines.map(() => allLines || lines.length <= SHORT_FILE_LINES || findings.length === 0);
    for (const { line, end } of findings) {
      for (const middle of [line, end.line]) {
        shown.fill(true, Math.max(0, middle - CONTEXT_LINES), middle + CONTEXT_LINES + 1);
      }
    }
    container.replaceChildren();
    container.style.setProperty("--code-background", theme?.background ?? "");
    container.style.setProperty("--code-text", theme?.foreground ?? "");
    for (let start = 0, end = 1; start < lines.length; start = end++) {
      while (shown[end] === shown[start]) end++;
      container.append(...(shown[start] ? this.waitingBlocks(start, end) : [this.foldedBlock(start, end)]));
    }
  }

  dispose(): void {
    this.observer.disconnect();
  }

  /** The twin pieces of text at a place, drawn and unfolded if they were not. */
  piecesAt({ line, column }: Position): HTMLElement[] {
    const blockOfLine = () => this.blocks.findLast(({ start, end }) => start <= line && line < end);
    this.unfold(blockOfLine());
    this.draw(blockOfLine());
    return [...this.container.querySelectorAll(`[data-line="${line}"] code`)].flatMap(
      (cell) => [...cell.querySelectorAll("span")].findLast((piece) => Number(piece.dataset.column) <= column) ?? [],
    );
  }

  select(finding: ShownFinding): void {
    this.piecesAt(finding);
    this.container.querySelector(".selected")?.classList.remove("selected");
    const row = this.rowOfFinding.get(finding);
    row?.classList.add("selected");
    row?.scrollIntoView({ block: "center" });
  }

  findingOf(target: Node): ShownFinding | undefined {
    return [...this.rowOfFinding].find(([, row]) => row.contains(target))?.[0];
  }

  private waitingBlocks(from: number, to: number): HTMLElement[] {
    const nodes: HTMLElement[] = [];
    for (let start = from; start < to; start += BLOCK_LINES) {
      const end = Math.min(to, start + BLOCK_LINES);
      const node = element("div", "");
      node.style.height = `${(end - start) * ESTIMATED_ROW_PIXELS}px`;
      this.blocks.push({ node, start, end, state: "waiting" });
      this.observer.observe(node);
      nodes.push(node);
    }
    return nodes;
  }

  private foldedBlock(start: number, end: number): HTMLElement {
    const node = element("button", "fold", end - start === 1 ? `Show line ${end}` : `Show lines ${start + 1}–${end}`);
    const block: Block = { node, start, end, state: "folded" };
    node.addEventListener("click", () => {
      this.unfold(block);
      this.container.focus();
    });
    this.blocks.push(block);
    return node;
  }

  private unfold(block: Block | undefined): void {
    if (block?.state !== "folded") return;
    block.state = "drawn";
    block.node.replaceWith(...this.waitingBlocks(block.start, block.end));
  }

  private draw(block: Block | undefined): void {
    if (block?.state !== "waiting") return;
    block.state = "drawn";
    this.observer.unobserve(block.node);
    block.node.style.height = "";
    const near = this.findings.filter(({ line, end }) => line < block.end && end.line >= block.start);
    for (let line = block.start; line < block.end; line++) {
      const here = near.filter((finding) => finding.line <= line && line <= finding.end.line);
      block.node.append(lineRow(this.text, line, here));
      for (const finding of here.filter((candidate) => candidate.line === line)) {
        const row = findingRow(finding);
        this.rowOfFinding.set(finding, row);
        block.node.append(row);
      }
    }
  }
}

/** One line in both highlightings. Both are cut at the same columns, so that each piece has a twin. */
function lineRow(text: HighlightedText, line: number, findings: readonly ShownFinding[]): HTMLElement {
  const source = text.data.lines[line] ?? "";
  const runs = { vscode: text.runs("vscode", line), sublime: text.runs("sublime", line) };
  const cuts = new Set([...runs.vscode, ...runs.sublime].map(({ end }) => end)).add(source.length);
  for (const finding of findings) {
    if (finding.line === line) cuts.add(finding.column).add(finding.causeEnd);
    if (finding.end.line === line) cuts.add(finding.end.column);
  }
  const ends = [...cuts].filter((column) => column > 0 && column <= source.length).sort((a, b) => a - b);

  const cell = (side: Side) => {
    const node = element("code", side);
    let run = 0;
    ends.forEach((end, index) => {
      const column = ends[index - 1] ?? 0;
      while ((runs[side][run]?.end ?? Infinity) <= column) run++;
      const piece = element("span", "", visible(source.slice(column, end)));
      piece.dataset.column = String(column);
      text.paint(piece, runs[side][run]?.stack ?? -1);
      const finding = findings.findLast((candidate) => covers(candidate, { line, column }));
      const isCause = finding?.kind !== "runaway" || (line === finding.line && column < finding.causeEnd);
      if (finding) piece.classList.add(finding.kind, isCause ? "marked" : "carried");
      node.append(piece);
    });
    return node;
  };
  const row = element("div", "row", element("span", "number", String(line + 1)), ...SIDES.map(cell));
  if (findings[0]) row.classList.add("affected", findings[0].kind);
  row.dataset.line = String(line);
  return row;
}

function findingRow(finding: ShownFinding): HTMLElement {
  const { kind, severity, line, column, message, rules } = finding;
  const label = element("b", "label", `${severity} · ${kind}`);
  const place = element("span", "place", `${line + 1}:${column + 1}`);
  const row = element("div", `finding ${kind}`, element("p", "", label, " ", place, " ", message));
  for (const side of SIDES) {
    if (rules[side]) row.append(element("p", `rule ${side}`, `${EDITOR_NAMES[side]}: ${rules[side]}`));
  }
  return row;
}

/** The place of the piece of text that an event hit. */
export function placeOf(target: EventTarget | null): Position | undefined {
  if (!(target instanceof HTMLElement) || target.dataset.column === undefined) return undefined;
  const line = target.closest<HTMLElement>("[data-line]")?.dataset.line;
  return { line: Number(line), column: Number(target.dataset.column) };
}

/** Where an arrow key leads: to the next place where either editor starts a token, or to the next line with text. */
export function placeAfterKey({ text }: CodeView, { line, column }: Position, key: string): Position | undefined {
  const { lines } = text.data;
  const startsOf = (index: number) =>
    SIDES.flatMap((side) => text.runs(side, index).map(({ start }) => start)).sort((a, b) => a - b);
  const onLine = (step: 1 | -1, wanted: number): Position | undefined => {
    let next = line + step;
    while (lines[next] === "") next += step;
    const start = startsOf(next).findLast((candidate) => candidate <= wanted);
    return start === undefined ? undefined : { line: next, column: start };
  };
  if (key === "ArrowDown") return onLine(1, column);
  if (key === "ArrowUp") return onLine(-1, column);
  if (key === "ArrowRight") {
    const next = startsOf(line).find((start) => start > column);
    return next === undefined ? onLine(1, 0) : { line, column: next };
  }
  if (key !== "ArrowLeft") return undefined;
  const previous = startsOf(line).findLast((start) => start < column);
  return previous === undefined ? onLine(-1, Infinity) : { line, column: previous };
}
