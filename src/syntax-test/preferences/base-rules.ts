/** Settings that apply where a selector matches: what one `.tmPreferences` file holds. */
export interface PreferenceRule {
  readonly scope: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

const NAMED = ["function", "type", "class", "enum", "namespace"].map((kind) => `entity.name.${kind}`).join(", ");

const CALLED = [
  "meta.function-call variable.function",
  "meta.method-call variable.function",
  "meta.function-call support.function",
  "entity.other.inherited-class",
].join(", ");

/**
 * Every language's symbols and indentation build on rules in Sublime's `Default` package, which ships only with the
 * editor. These state the same behaviour, as of build 4180.
 */
export const BASE_RULES: readonly PreferenceRule[] = [
  { scope: NAMED, settings: { showInIndexedSymbolList: true } },
  { scope: `${NAMED}, entity.name.filename, meta.toc-list`, settings: { showInSymbolList: true } },
  { scope: CALLED, settings: { showInIndexedReferenceList: true } },
  { scope: "comment", settings: { preserveIndent: true } },
  {
    scope: "source",
    settings: {
      indentParens: true,
      // A brace that nothing after it could close or quote.
      increaseIndentPattern: String.raw`.*\{(?!.*["'}])`,
      // A closing brace alone, perhaps after a comment.
      decreaseIndentPattern: String.raw`(?:.*\*/)?\s*\}(?:\s|;)*\z`,
      // An opening brace alone, perhaps closed at once.
      disableIndentNextLinePattern: String.raw`\s*\{[)\]}]*\s*\z`,
    },
  },
];
