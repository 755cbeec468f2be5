import { SIDES, type Side } from "../../src/core/finding";
import type { Position } from "../../src/core/position";
import { EDITOR_NAMES } from "../../src/report/wording";
import { element } from "./dom";
import type { ShownFinding } from "./findings";
import type { HighlightedText } from "./highlighted-text";

const GAP_PIXELS = 6;

/** The box that shows both stacks at one place. */
export class StacksBox {
  private pieces: readonly HTMLElement[] = [];

  constructor(private readonly node: HTMLElement) {}

  show(
    text: HighlightedText,
    place: Position,
    pieces: readonly HTMLElement[],
    finding: ShownFinding | undefined,
  ): void {
    this.hide();
    const [anchor] = pieces;
    if (!anchor) return;
    this.pieces = pieces;
    for (const piece of pieces) piece.classList.add("current");

    const stacks = { vscode: text.stackAt("vscode", place), sublime: text.stackAt("sublime", place) };
    const column = (side: Side) => {
      const others = new Set(text.namesOf(stacks[side === "vscode" ? "sublime" : "vscode"]));
      const scopes = text.namesOf(stacks[side]).map((name) => element("li", others.has(name) ? "" : "only", name));
      const list = element("ol", "", ...scopes);
      return element("section", side, element("h3", "", EDITOR_NAMES[side]), list, ...styleLine(text, stacks[side]));
    };
    const title = `${place.line + 1}:${place.column + 1}${finding ? ` ${finding.message}` : ""}`;
    this.node.replaceChildren(element("p", "title", title), ...SIDES.map(column));
    this.node.hidden = false;
    this.placeNear(anchor.getBoundingClientRect());
  }

  hide(): void {
    for (const piece of this.pieces) piece.classList.remove("current");
    this.pieces = [];
    this.node.hidden = true;
  }

  private placeNear({ left, top, bottom }: DOMRect): void {
    const { style } = this.node;
    style.left = "0";
    const { offsetWidth: width, offsetHeight: height } = this.node;
    const fitsBelow = bottom + GAP_PIXELS + height <= innerHeight;
    style.left = `${Math.max(0, Math.min(left, innerWidth - width - GAP_PIXELS))}px`;
    style.top = `${fitsBelow ? bottom + GAP_PIXELS : Math.max(0, top - GAP_PIXELS - height)}px`;
  }
}

function styleLine(text: HighlightedText, stack: number): HTMLElement[] {
  const style = text.styleOf(stack);
  if (!style) return [];
  const [foreground, fontStyle, selector] = style;
  const swatch = element("i", "swatch");
  swatch.style.background = foreground;
  return [element("p", "style", swatch, `${foreground} ${fontStyle} by ${selector || "the theme's default"}`)];
}
