import type { Written } from "../engine/parse/syntax-file";

/** Longer names are not worth the quadratic comparison. */
const MAX_NAME_LENGTH = 200;

/** For one file. Each suggestion compares a name with all the others. */
export const MAX_SUGGESTIONS = 100;

/** The name that `word` is most likely a typo for: one edit away, or two in a longer word. */
export function closestName(word: string, names: Iterable<string>): string | undefined {
  if (word.length > MAX_NAME_LENGTH) return undefined;
  const plain = (text: string) => text.toLowerCase().replace(/[-_ ]/g, "");
  let best: string | undefined;
  let limit = word.length > 7 ? 2 : word.length > 2 ? 1 : 0;
  for (const name of names) {
    if (name === word || Math.abs(plain(name).length - plain(word).length) > limit) continue;
    const distance = editDistance(plain(word), plain(name));
    if (distance <= limit) [best, limit] = [name, distance - 1];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function suggestion(word: string, names: Iterable<string>): string {
  const name = closestName(word, names);
  return name === undefined ? "" : ` Did you mean "${name}"?`;
}

/** The name that a message suggests, and the part of the marked text that it is to replace. */
export function correctionOf(message: string, marked: string): Written | undefined {
  const text = / Did you mean "([^"]+)"\?/.exec(message)?.[1];
  if (text === undefined || marked.length > 2 * MAX_NAME_LENGTH) return undefined;
  // The mark may take in braces or quotes, a syntax before a context, or a whole header. A path may hold spaces, and `#` too.
  const parts = [/.+/g, /[^"]+/g, /(?:scope:)?([^#]+)/g, /.+(?=#)/g, /[^\s"'{}#<>]+/g].flatMap((pattern) =>
    [...marked.matchAll(pattern)].map(({ 0: whole, 1: part = whole, index }) => ({
      start: index + whole.length - part.length,
      end: index + whole.length,
      distance: editDistance(part.toLowerCase(), text.toLowerCase()),
      isNamed: message.includes(`"${part}"`),
    })),
  );
  const [best] = parts
    .filter(({ start, end }) => marked.slice(start, end) !== text)
    .sort((a, b) => Number(b.isNamed) - Number(a.isNamed) || a.distance - b.distance);
  return best && { text, start: best.start, end: best.end };
}

/** Swapping two neighbours counts as one edit. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2] : undefined;
      const replaced = (previous[j - 1] ?? Infinity) - Number(a[i - 1] === b[j - 1]);
      row.push(1 + Math.min(previous[j] ?? Infinity, row[j - 1] ?? Infinity, replaced, swapped ?? Infinity));
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length] ?? 0;
}
