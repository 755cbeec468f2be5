/** A document as editors hold it: no terminators, and an empty last line if the text ends in a newline. */
export type Lines = readonly string[];

export function splitLines(text: string): string[] {
  return text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
}

/** The number of lines as people count them: a final newline starts no new one. */
export function countLines(lines: Lines): number {
  return lines.at(-1) === "" ? lines.length - 1 : lines.length;
}

/** From line `start`, `removed` old lines became `added` new ones. */
export interface LineChange {
  readonly start: number;
  readonly removed: number;
  readonly added: number;
}

/** The one change that covers every difference. */
export function diffLines(before: Lines, after: Lines): LineChange {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && before[start] === after[start]) start++;
  let kept = 0;
  while (kept < shorter - start && before[before.length - 1 - kept] === after[after.length - 1 - kept]) kept++;
  return { start, removed: before.length - start - kept, added: after.length - start - kept };
}

/** The one change that covers two views of the same edit, such as the lines that each editor tokenized again. */
export function coverChanges(a: LineChange, b: LineChange): LineChange {
  const start = Math.min(a.start, b.start);
  const added = Math.max(a.start + a.added, b.start + b.added) - start;
  return { start, added, removed: added + a.removed - a.added };
}

/** The one change that covers an edit and the edit after it. */
export function chainChanges(first: LineChange, second: LineChange): LineChange {
  const start = Math.min(first.start, second.start);
  const between = Math.max(first.start + first.added, second.start + second.removed) - start;
  return { start, removed: between + first.removed - first.added, added: between + second.added - second.removed };
}

/** Far below the number of arguments that overflows the call stack. */
const MAX_SPLICED = 10_000;

/** Like `splice`, also for replacements too long to pass as arguments. */
export function replaceItems<T>(items: T[], start: number, removed: number, replacement: readonly T[]): void {
  // `splice` moves the tail in place. Copying that of a long document on each new line would stall the editor.
  if (replacement.length <= MAX_SPLICED) {
    items.splice(start, removed, ...replacement);
    return;
  }
  const tail = items.slice(start + removed);
  items.length = start;
  for (const item of replacement) items.push(item);
  for (const item of tail) items.push(item);
}

/** From line `start`, `removed` lines give way to `lines`. */
export interface LineEdit {
  readonly start: number;
  readonly removed: number;
  readonly lines: Lines;
}
