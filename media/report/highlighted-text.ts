import type { Side } from "../../src/core/finding";
import type { Position } from "../../src/core/position";
import type { Highlighting } from "../../src/core/results";

interface TokenRun {
  readonly start: number;
  readonly end: number;
  readonly stack: number;
}

/** Without a theme, the innermost scope that fits a row gives its class. The style sheet has the colours. */
const CLASSES: readonly (readonly [RegExp, string])[] = [
  [/^invalid\b/, "invalid"],
  [/^comment\b/, "comment"],
  [/^(string\.regexp|constant\.character)\b/, "escape"],
  [/^(string|markup\.(raw|inline\.raw))\b/, "string"],
  [/^(keyword\.operator|meta\.(embedded|interpolation|template\.expression)|source)\b/, "plain"],
  [/^(keyword|storage|entity\.name\.tag|markup\.heading)\b/, "keyword"],
  [/^(constant|support\.constant)\b/, "constant"],
  [/^(entity\.name\.(function|command)|variable\.function|support\.function)\b/, "function"],
  [/^(entity|support)\b/, "type"],
  [/^variable\b/, "variable"],
];

/** A file's text and both readings of it. */
export class HighlightedText {
  private readonly classes: string[] = [];

  private constructor(readonly data: Highlighting) {
    const ofScope = data.scopes.map((scope) => CLASSES.find(([pattern]) => pattern.test(scope))?.[1]);
    for (let stack = 0; stack * 2 < data.stacks.length; stack++) {
      this.classes.push(ofScope[this.scopeOf(stack)] ?? this.classes[this.parentOf(stack)] ?? "plain");
    }
  }

  static async unpack(packed: Highlighting | string): Promise<HighlightedText> {
    if (typeof packed !== "string") return new HighlightedText(packed);
    const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new HighlightedText((await new Response(stream).json()) as Highlighting);
  }

  /** What suits the theme's background; empty without a theme. */
  get colorScheme(): "light" | "dark" | "" {
    const green = this.data.theme?.background.slice(3, 5);
    if (green === undefined) return "";
    return parseInt(green, 16) < 0x80 ? "dark" : "light";
  }

  runs(side: Side, line: number): TokenRun[] {
    const packed = this.data[side][line] ?? [];
    const runs: TokenRun[] = [];
    for (let index = 0, start = 0; index < packed.length; index += 2) {
      runs.push({ start, end: (start += packed[index] ?? 0), stack: packed[index + 1] ?? -1 });
    }
    return runs;
  }

  stackAt(side: Side, { line, column }: Position): number {
    return this.runs(side, line).find(({ end }) => column < end)?.stack ?? -1;
  }

  /** Outermost first. */
  namesOf(stack: number): string[] {
    const names: string[] = [];
    for (; stack >= 0; stack = this.parentOf(stack)) names.push(this.data.scopes[this.scopeOf(stack)] ?? "");
    return names.reverse();
  }

  styleOf(stack: number): readonly [foreground: string, fontStyle: string, selector: string] | undefined {
    const { theme } = this.data;
    return theme?.styles[theme.styleOfStack[stack] ?? -1];
  }

  paint(node: HTMLElement, stack: number): void {
    const [foreground, fontStyle] = this.styleOf(stack) ?? [];
    if (foreground === undefined) node.classList.add(`as-${this.classes[stack] ?? "plain"}`);
    else node.style.color = foreground;
    if (fontStyle) node.classList.add(...fontStyle.split(" "));
  }

  private parentOf(stack: number): number {
    return this.data.stacks[stack * 2] ?? -1;
  }

  private scopeOf(stack: number): number {
    return this.data.stacks[stack * 2 + 1] ?? -1;
  }
}
