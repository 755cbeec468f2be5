import { parseSublimeSyntax, parseSublimeSyntaxHeader } from "./sublime-syntax";
import type { SyntaxFile, SyntaxHeader } from "./syntax-file";
import { parseTmLanguage } from "./tm-language";

export function isTmLanguage(path: string): boolean {
  return /\.(?:hidden-)?tmLanguage$/i.test(path);
}

/** Never throws: what is wrong with the file is in its `problems`. The path's ending selects the format. */
export function parseSyntaxFile(text: string, path: string): SyntaxFile {
  return isTmLanguage(path) ? parseTmLanguage(text) : parseSublimeSyntax(text);
}

/** Much faster than parsing the file, but the offsets in the result mean nothing. */
export function parseSyntaxHeader(text: string, path: string): SyntaxHeader {
  return isTmLanguage(path) ? parseTmLanguage(text).header : parseSublimeSyntaxHeader(text);
}
