export type GrammarFormat = "json" | "plist" | "yaml";

/** Whether a file is named like a TextMate grammar. */
export function isGrammarFileName(path: string): boolean {
  return /\.(tm(language|grammar)(\.(json|ya?ml|plist|xml))?|(json|yaml)-tmlanguage)$/i.test(path);
}

export function formatOf(path: string, text = ""): GrammarFormat {
  if (/\.(ya?ml|yaml-tmlanguage)$/i.test(path)) return "yaml";
  return /\.json(-tmlanguage)?$/i.test(path) || /^\s*\{/.test(text) ? "json" : "plist";
}
