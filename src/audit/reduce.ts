// Cuts a text down to a small document that still shows one finding: first by lines, then by parts of lines.
// To keep it like real code, brackets go in pairs, lists stay lists, and all that stays keeps its scopes in the trusted editor.
import { isLineComment, meaningOf } from "../compare/meaning";
import type { Finding } from "../core/finding";
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import { hasInvalidText } from "./corpus";
import { bracketsClosing, joinedUp, piecesOf, removableParts, scopesOf, type Piece } from "./pieces";

/** How many lines before and after the finding to start with, until that is enough to show it. */
const SURROUNDINGS = [
  [0, 3],
  // A few lines that repeat the fault would make a habit of it.
  [0, 0],
  [3, 12],
  [3, 0],
  [12, 50],
  [12, 0],
  [50, 50],
  [400, 50],
  [3_200, 50],
] as const;

/** Bounds the work for one finding. What has been cut by then stays cut. */
const MAX_TRIALS = 600;

/** Up to this many lines, every stretch of them is tried: a block can only go whole. */
const FEW_LINES = 10;

export interface Trial {
  /** The tokens of the editor that is not suspected. */
  readonly tokens: readonly LineTokens[];
  /** The finding that starts at a position, if it is the same disagreement from the same rule. */
  findingAt(position: Position): Promise<Finding | undefined>;
}

export interface Reduction {
  /** A whole document, ending in a newline. */
  readonly sample: string;
  /** As comparing the sample gave it. */
  readonly finding: Finding;
  /** False if a bracket of the sample could not be closed, or the editor that is trusted finds invalid text in it. */
  readonly isComplete: boolean;
}

/** Code that `isBroken` already is cut more freely. Undefined if no part of the text shows the finding by itself. */
export async function reduce(
  text: { readonly lines: Lines; readonly tokens: readonly LineTokens[]; readonly isBroken?: boolean },
  finding: Finding,
  tryText: (lines: Lines) => Promise<Trial>,
): Promise<Reduction | undefined> {
  const { line } = finding.start;
  const ranges = SURROUNDINGS.map(([before, after]) => ({
    from: Math.max(0, line - before),
    to: Math.min(text.lines.length, line + after + 1),
  })).filter(({ from, to }, index, all) => all.findIndex((each) => each.from === from && each.to === to) === index);
  // A sample that stops in the middle of a string is the last resort.
  for (const mayEndInLiteral of [false, true]) {
    for (const { from, to } of ranges) {
      const pieces = piecesOf(text, from, to, finding.start);
      const reducer = new Reducer(finding.start, tryText, { mayEndInLiteral, mayBreakCode: text.isBroken });
      if (await reducer.accepts(pieces)) return reducer.finish();
    }
  }
  return undefined;
}

class Reducer {
  private pieces: readonly Piece[] = [];
  private best: Reduction | undefined;
  private readonly tried = new Set<string>();

  constructor(
    private readonly anchor: Position,
    private readonly tryText: (lines: Lines) => Promise<Trial>,
    private readonly leeway: { readonly mayEndInLiteral: boolean; readonly mayBreakCode?: boolean },
  ) {}

  async finish(): Promise<Reduction | undefined> {
    for (let size = Infinity; this.pieces.length < size;) {
      size = this.pieces.length;
      await this.dropLines();
      await this.dropParts();
    }
    await this.accepts(dedented(this.pieces));
    const closers = bracketsClosing(this.pieces);
    const isBalanced = closers.length === 0 || (await this.accepts([...this.pieces, ...closers]));
    return this.best && { ...this.best, isComplete: this.best.isComplete && isBalanced };
  }

  /** Takes these pieces as the text, if they still show the finding. */
  async accepts(pieces: readonly Piece[]): Promise<boolean> {
    const { lines, positions } = layOut(pieces);
    const sample = lines.join("\n");
    const anchor = positions[pieces.findIndex((piece) => this.isAnchor(piece))];
    if (!anchor || this.tried.has(sample)) return false;
    this.tried.add(sample);

    const trial = await this.tryText(lines);
    const keepsItsScopes = ({ text, scopes, statement = [] }: Piece, index: number) => {
      const { line, column } = positions[index] ?? anchor;
      const token = tokenAt(trial.tokens[line], column);
      if (text.trim() === "") return true;
      if (scopes === undefined) return !scopesOf(token).includes("invalid");
      return (
        scopesOf(token) === scopes &&
        (this.leeway.mayBreakCode || statement.every((name) => token?.stack.names.includes(name)))
      );
    };
    if (!pieces.every(keepsItsScopes) || (!this.leeway.mayEndInLiteral && endsInLiteral(trial.tokens))) return false;
    const finding = await trial.findingAt(anchor);
    if (!finding) return false;
    this.pieces = pieces;
    this.best = { sample, finding, isComplete: !trial.tokens.some(hasInvalidText) };
    return true;
  }

  private async dropLines(): Promise<void> {
    const lines = () => [...new Set(this.pieces.map(({ line }) => line))];
    for (let size = lines().length - 1; size > 0; size = size > FEW_LINES ? size >> 1 : size - 1) {
      for (let first = 0; first + size <= lines().length;) {
        const dropped = new Set(lines().slice(first, first + size));
        if (await this.drop(this.pieces.filter(({ line }) => dropped.has(line)))) continue;
        first += lines().length > FEW_LINES ? size : 1;
      }
    }
  }

  private async dropParts(): Promise<void> {
    // Parts overlap, and two of them together may be more than the code can do without.
    for (const part of removableParts(this.pieces)) {
      const kept = new Set(this.pieces);
      if (part.every((piece) => kept.has(piece))) await this.drop(part);
    }
  }

  /** A closing bracket goes when its opening one does, and only then. */
  private async drop(part: readonly Piece[]): Promise<boolean> {
    if (this.tried.size >= MAX_TRIALS || part.some((piece) => this.isAnchor(piece))) return false;
    const dropped = new Set(part);
    const kept = this.pieces.filter((piece) => !dropped.has(piece.opener ?? piece));
    const linesWithText = (pieces: readonly Piece[]) =>
      new Set(pieces.filter(({ text }) => text.trim() !== "").map(({ line }) => line));
    const [before, after] = [linesWithText(this.pieces), linesWithText(kept)];
    const withoutEmptied = kept.filter(({ line }) => after.has(line) || !before.has(line));
    const pieces = this.leeway.mayBreakCode ? withoutEmptied : joinedUp(this.pieces, withoutEmptied);
    return pieces !== undefined && pieces.length < this.pieces.length && this.accepts(pieces);
  }

  private isAnchor({ line, column }: Piece): boolean {
    return line === this.anchor.line && column === this.anchor.column;
  }
}

function endsInLiteral(tokens: readonly LineTokens[]): boolean {
  const last = tokens.findLast((line) => line.length > 0)?.at(-1);
  const meaning = last && meaningOf(last.stack);
  return meaning !== undefined && meaning.quoted && meaning.delimiter !== "end" && !isLineComment(meaning);
}

/** The lines that the pieces make, with an empty one at the end, and where each piece comes to lie. */
function layOut(pieces: readonly Piece[]): { lines: Lines; positions: Position[] } {
  const lines: string[] = [];
  const positions = pieces.map(({ text, line }, index) => {
    const before = line === pieces[index - 1]?.line ? (lines.pop() ?? "") : "";
    return { line: lines.push(before + text) - 1, column: before.length };
  });
  return { lines: [...lines, ""], positions };
}

/** Without blanks at the ends of lines, and without the indentation that all lines share. */
function dedented(pieces: readonly Piece[]): Piece[] {
  const { lines, positions } = layOut(pieces);
  const shared = Math.min(...lines.filter((line) => line.trim() !== "").map((line) => line.search(/\S/)));
  return pieces.map((piece, index) => {
    const { line, column } = positions[index] ?? piece;
    if (piece.text.trim() !== "") return piece;
    const isLast = column >= (lines[line]?.trimEnd().length ?? 0);
    return { ...piece, text: isLast ? "" : piece.text.slice(Math.max(0, shared - column)) };
  });
}
