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

/** Converts rising code point columns in one pass: a long line of emoji would otherwise take quadratic time. */
export function columnCursor(text: string): (codePointColumn: number) => number {
  let codePoints = 0;
  let column = 0;
  return (target) => {
    for (; codePoints < target; codePoints++) column += (text.codePointAt(column) ?? 0) > 0xffff ? 2 : 1;
    return column;
  };
}
