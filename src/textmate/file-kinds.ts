// What the name of a file says about its part in a grammar.

export type GrammarFormat = "json" | "plist" | "yaml";

/** Whether a file is named like a TextMate grammar. */
export function isGrammarFileName(path: string): boolean {
  return /\.(tm(language|grammar)(\.(json|ya?ml|plist|xml))?|(json|yaml)-tmlanguage)$/i.test(path);
}

/** Whether a file may be a grammar, by a looser name or by its folder. Only its content can tell. */
export function mayBeGrammar(path: string): boolean {
  const isNamedSo = /[.-](tmlanguage|tmgrammar|grammar|syntax)([.-][\w-]+)?\.(json|ya?ml|plist|cson)$/i.test(path);
  const isPlacedSo =
    /[\\/](syntax|syntaxes|grammars?|textmate|tmlanguages?)[\\/][^\\/]+\.(json|ya?ml|plist|cson)$/i.test(path);
  return isGrammarFileName(path) || isNamedSo || isPlacedSo;
}

/** Whether a file has a format in which grammars are written. */
export function isDataFile(path: string): boolean {
  return /\.(json|ya?ml|plist)$/i.test(path);
}

/** Whether a file is named or placed like a program that writes a grammar. */
export function isGrammarScript(path: string): boolean {
  return /(\.tm(language|grammar)|[\\/](syntaxes|grammars?)[\\/][^\\/]+)\.([cm]?[jt]s|py|rb)$/i.test(path);
}

/** Atom's format, which VS Code does not read. */
export function isCson(path: string): boolean {
  return /\.cson$/i.test(path);
}

export function formatOf(path: string, text = ""): GrammarFormat {
  if (/\.(ya?ml|yaml-tmlanguage)$/i.test(path)) return "yaml";
  return /\.json(-tmlanguage)?$/i.test(path) || /^\s*\{/.test(text) ? "json" : "plist";
}
