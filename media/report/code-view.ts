import { element } from "./dom";
import type { Finding, Place } from "./findings";
import type { HighlightedText } from "./highlighted-text";
import { findingRow, lineRow } from "./rows";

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
  private readonly rowOfFinding = new Map<Finding, HTMLElement>();
  private readonly observer: IntersectionObserver;

  constructor(
    private readonly container: HTMLElement,
    readonly text: HighlightedText,
    private readonly findings: readonly Finding[],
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
  piecesAt({ line, column }: Place): HTMLElement[] {
    const blockOfLine = () => this.blocks.findLast(({ start, end }) => start <= line && line < end);
    this.unfold(blockOfLine());
    this.draw(blockOfLine());
    return [...this.container.querySelectorAll(`[data-line="${line}"] code`)].flatMap(
      (cell) => [...cell.querySelectorAll("span")].findLast((piece) => Number(piece.dataset.column) <= column) ?? [],
    );
  }

  select(finding: Finding): void {
    this.piecesAt(finding);
    this.container.querySelector(".selected")?.classList.remove("selected");
    const row = this.rowOfFinding.get(finding);
    row?.classList.add("selected");
    row?.scrollIntoView({ block: "center" });
  }

  findingOf(target: Node): Finding | undefined {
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
