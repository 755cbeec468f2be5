/** Longer names are not worth the quadratic comparison. */
const MAX_NAME_LENGTH = 200;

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
