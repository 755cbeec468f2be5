import type { LineTokens } from "../../core/reading";

/** Columns of one line that real Sublime and the embedded engine scope differently. 1-based, as users see it. */
export interface TokenDifference {
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
  /** Empty for the newline. */
  readonly text: string;
  readonly sublime: readonly string[];
  readonly embedded: readonly string[];
}

/** Where tokens begin and end does not matter, only which scopes each character has. */
export function tokenDifferences(
  lines: readonly string[],
  sublime: readonly LineTokens[],
  embedded: readonly LineTokens[],
): TokenDifference[] {
  return lines.flatMap((text, line) => {
    const [real = [], modelled = []] = [sublime[line], embedded[line]];
    // The last line has no newline to disagree about.
    const width = line === lines.length - 1 ? text.length : text.length + 1;
    const differences: TokenDifference[] = [];
    for (let start = 0, r = 0, e = 0; start < width;) {
      const end = Math.min(real[r]?.end ?? width, modelled[e]?.end ?? width, width);
      const scopes = { sublime: real[r]?.stack.names ?? [], embedded: modelled[e]?.stack.names ?? [] };
      if (!same(scopes.sublime, scopes.embedded)) {
        const last = differences.at(-1);
        const continues =
          last?.endColumn === start + 1 && same(last.sublime, scopes.sublime) && same(last.embedded, scopes.embedded);
        const from = continues ? (differences.pop()?.column ?? 1) - 1 : start;
        differences.push({
          line: line + 1,
          column: from + 1,
          endColumn: end + 1,
          text: text.slice(from, end),
          ...scopes,
        });
      }
      if (real[r]?.end === end) r++;
      if (modelled[e]?.end === end) e++;
      start = end;
    }
    return differences;
  });
}

function same(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, index) => name === b[index]);
}
