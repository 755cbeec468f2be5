import type { SelectorPair } from "./divergence";

/** A difference between the editors that comes from how they name things, not from how they read them. */
export interface Convention extends SelectorPair {
  readonly reason: string;
}

export const LEXICAL_CONVENTIONS: readonly Convention[] = [
  {
    vscode: "string.quoted.docstring",
    sublime: "comment.block.documentation",
    reason: "A docstring is a string to VS Code and a comment to Sublime.",
  },
  {
    vscode: "string",
    sublime: "meta.string (meta.interpolation | source)",
    reason: "Sublime clears the string scope from code inside a string, which a TextMate grammar cannot do.",
  },
];

export const CATEGORY_CONVENTIONS: readonly Convention[] = [];

export const NAMING_CONVENTIONS: readonly Convention[] = [];
