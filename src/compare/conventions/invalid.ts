import type { Convention } from "./convention";

/** Why one editor alone can call text invalid while neither has misread it. */
export const INVALID_CONVENTIONS: readonly Convention[] = [
  {
    vscode: "source.sql text.bracketed",
    sublime: "invalid.illegal.stray",
    reason: "VS Code reads SQL as T-SQL, which has square brackets. Sublime reads it as MySQL, which has none.",
  },
  {
    vscode: "invalid.illegal.line-too-long",
    sublime: "text.git",
    reason: "Only VS Code enforces a length for the subject of a commit.",
  },
  {
    vscode: "meta.tag invalid.illegal.character-not-allowed-here",
    sublime: "punctuation.definition.tag.end",
    reason: "Only VS Code objects to XHTML's self-closing tags on elements that HTML does not close so.",
  },
];
