// Assertions line up with their text by code points. Everything else counts UTF-16 units.

const ASTRAL = /[\ud800-\udbff][\udc00-\udfff]/;

export function countCodePoints(text: string): number {
  return ASTRAL.test(text) ? Array.from(text).length : text.length;
}

/** Columns past the end of the line count one each. */
export function toUtf16Column(line: string, codePointColumn: number): number {
  if (!ASTRAL.test(line)) return codePointColumn;
  let column = 0;
  for (let count = 0; count < codePointColumn; count++) column += (line.codePointAt(column) ?? 0) > 0xffff ? 2 : 1;
  return column;
}

export function toCodePointColumn(line: string, utf16Column: number): number {
  return countCodePoints(line.slice(0, utf16Column)) + Math.max(0, utf16Column - line.length);
}
