// Escapes are read in pairs, so that `\\1` is no reference.
const ESCAPE = /\\(?:([1-9])|[^])/g;

/** The group numbers that `\1` to `\9` name in a regex. */
export function backReferencesOf(source: string): number[] {
  if (!/\\[1-9]/.test(source)) return [];
  return [...source.matchAll(ESCAPE)].flatMap(([, digit]) => (digit ? [Number(digit)] : []));
}

/** Replaces `\1` to `\9` by the texts of another match's groups. */
export function withBackReferences(source: string, groups: readonly string[]): string {
  // The group keeps a quantifier after the reference valid when the text is empty.
  return source.replace(ESCAPE, (escape, digit?: string) => {
    if (!digit) return escape;
    const text = groups[Number(digit)] ?? "";
    return text === "" ? "(?:)" : literal(text);
  });
}

/** Spaces and `#` are escaped too, because the regex may use `(?x)`. */
function literal(text: string): string {
  return text.replace(/[^\w\u0080-\uffff]/g, (character) => `\\x{${character.charCodeAt(0).toString(16)}}`);
}
