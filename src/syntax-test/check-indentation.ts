import type { Lines } from "../core/lines";
import type { LineTokens } from "../core/reading";
import { Indenter, traitsOf } from "./indenter";
import type { Preferences } from "./preferences";
import type { ReindentCheck, TestFailure, TestFile, TestOutcome } from "./test-file";

const TAB_WIDTH = 4;

const MESSAGES: Record<ReindentCheck, string> = {
  "reindent-unchanged": "reindenting changes this line",
  "reindent-unindented": "reindenting the unindented file does not restore this line",
};

/**
 * Runs the header's reindent checks. Each line is worked out from the lines above it as they are written, so that one
 * wrong line is reported alone and not with all that follow it.
 */
export function checkIndentation(
  { lines, reindentChecks }: TestFile,
  tokens: readonly LineTokens[],
  tokenize: (lines: Lines) => readonly LineTokens[],
  preferences: Preferences,
): TestOutcome {
  if (reindentChecks.length === 0) return { assertions: 0, failures: [] };
  const traitsIn = (texts: Lines, tokensOfTexts: readonly LineTokens[]) =>
    texts.map((text, line) => traitsOf(text, tokensOfTexts[line] ?? [], preferences));
  const written = traitsIn(lines, tokens);
  const failures = new Map<number, TestFailure>();

  for (const check of reindentChecks) {
    const input = check === "reindent-unchanged" ? lines : lines.map((text) => text.slice(indentOf(text).length));
    const traits = input === lines ? written : traitsIn(input, tokenize(input));
    const indenter = new Indenter(levelOf(lines));
    lines.forEach((text, line) => {
      const [before, after] = [traits[line], written[line]];
      if (!before || !after) return;
      const width = indenter.widthFor(before) ?? widthOf(input[line] ?? "");
      if (width !== widthOf(text) && !failures.has(line)) failures.set(line, failureOf(check, line, text, width));
      indenter.add(after, widthOf(text));
    });
  }
  return { assertions: reindentChecks.length, failures: [...failures.values()] };
}

function failureOf(check: ReindentCheck, line: number, text: string, width: number): TestFailure {
  const end = Math.max(1, indentOf(text).length);
  return {
    check: "reindent",
    range: { start: { line, column: 0 }, end: { line, column: end } },
    expected: describeWidth(widthOf(text)),
    actual: [{ start: 0, end, scopes: [describeWidth(width)] }],
    message: MESSAGES[check],
  };
}

function describeWidth(width: number): string {
  return `indented by ${width} ${width === 1 ? "column" : "columns"}`;
}

/** Sublime detects a file's indentation, and so do we: a level is a tab, or else the most common step inward. */
function levelOf(lines: Lines): number {
  const startingWith = (blank: string) => lines.filter((text) => text.startsWith(blank)).length;
  if (startingWith("\t") > startingWith(" ")) return TAB_WIDTH;
  const steps = new Map([[TAB_WIDTH, 0]]);
  let previous = 0;
  for (const width of lines.filter((text) => text.trim() !== "").map(widthOf)) {
    // A step of one column is the alignment of a block comment or a `<-`.
    if (width > previous + 1) steps.set(width - previous, (steps.get(width - previous) ?? 0) + 1);
    previous = width;
  }
  return [...steps].reduce((best, step) => (step[1] > best[1] ? step : best))[0];
}

function indentOf(text: string): string {
  return text.slice(0, text.search(/[^ \t]|$/));
}

function widthOf(text: string): number {
  let width = 0;
  for (const blank of indentOf(text)) width += blank === "\t" ? TAB_WIDTH - (width % TAB_WIDTH) : 1;
  return width;
}
