import { replaceItems, type Lines } from "../core/lines";
import type { LineTokens, LiveReading } from "../core/reading";
import { isAssertionLine } from "./assertions";
import { writeClaim, type Claim } from "./claims";
import type { CommentTokens } from "./header";

export type Tokenize = (lines: Lines) => LiveReading;

/** New lines, to go after a line of the original text. At -1 they go before the first. */
export interface Insertion {
  readonly afterLine: number;
  readonly lines: readonly string[];
}

/**
 * A test file that assertions are being added to, from the top down. An assertion line is text like any other: it can
 * close a comment or break a continued line. So lines are kept only if all the original text keeps its scopes, which is
 * also why every assertion that is kept passes.
 */
export class Draft {
  /** The tokens of the original lines. */
  readonly tokens: readonly LineTokens[];
  readonly insertions: Insertion[] = [];
  private readonly lines: string[];
  private readonly reading: LiveReading;
  /** For each of `lines`, the tokens that it must keep; undefined for the lines that were added. */
  private readonly required: (LineTokens | undefined)[];
  private added = 0;

  constructor(
    private readonly original: Lines,
    private readonly comment: CommentTokens,
    tokenize: Tokenize,
  ) {
    // The last line is read with the newline that it will have once a line follows it.
    this.lines = [...original, ""];
    this.reading = tokenize(this.lines);
    this.tokens = this.reading.tokens.slice(0, original.length);
    this.required = [...this.tokens, undefined];
  }

  /** Adds the claims that an original line lacks, after any assertions that it has. False if that would change the parse. */
  assert(line: number, claims: readonly Claim[]): boolean {
    const text = this.original[line] ?? "";
    let afterLine = line;
    while (isAssertionLine(this.original[afterLine + 1] ?? "", this.comment)) afterLine++;
    // An indented token keeps tabs aligned, and stays inside blocks that end at a shallower line.
    const layouts = /^[ \t]/.test(text) ? (/^ *\t/.test(text) ? [true, false] : [false, true]) : [false];
    const present = new Set(this.original.slice(line + 1, afterLine + 1));
    const candidates = layouts.map((indented) => {
      const written = new Set(claims.flatMap((claim) => writeClaim(claim, text, this.comment, indented)));
      return [...written].filter((each) => !present.has(each));
    });
    if (candidates.some((lines) => lines.length === 0)) return true;
    return candidates.some((lines) => this.tryInsert({ afterLine, lines }));
  }

  private tryInsert(insertion: Insertion): boolean {
    const start = insertion.afterLine + this.added + 1;
    const changed = this.replace(start, 0, insertion.lines);
    for (let line = changed.start; line < changed.start + changed.added; line++) {
      const required = this.required[line];
      if (required && !sameTokens(required, this.reading.tokens[line] ?? [])) {
        this.replace(start, insertion.lines.length, []);
        return false;
      }
    }
    this.added += insertion.lines.length;
    this.insertions.push(insertion);
    return true;
  }

  private replace(start: number, removed: number, lines: readonly string[]) {
    replaceItems(this.lines, start, removed, lines);
    replaceItems(this.required, start, removed, new Array<undefined>(lines.length).fill(undefined));
    return this.reading.edit(this.lines, { start, removed, added: lines.length });
  }
}

/** `insertions` are in the order of their lines. */
export function applyInsertions(lines: Lines, insertions: readonly Insertion[]): string[] {
  const after = new Map(insertions.map((insertion) => [insertion.afterLine, insertion.lines]));
  return [...(after.get(-1) ?? []), ...lines.flatMap((text, line) => [text, ...(after.get(line) ?? [])])];
}

function sameTokens(a: LineTokens, b: LineTokens): boolean {
  return a.length === b.length && a.every(({ end, stack }, index) => end === b[index]?.end && stack === b[index].stack);
}
