// A text as the small pieces that the reducer keeps or drops, and the runs of them that code can do without.
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { LineTokens, Token } from "../core/reading";

const CLOSERS: Readonly<Partial<Record<string, string>>> = { "(": ")", "[": "]", "{": "}" };

/** A bracket with one of these scopes is only a character. */
const LITERAL = /(?:^| )(?:string|comment|constant|invalid)\S*$/;

const COMMENT = /(?:^| )comment/;
const OPERATOR = /(?:^| )keyword\.operator\S*$/;
const INTERPOLATION = /\.(?:interpolation|embedded|template-expression|expansion|placeholder|variable)\b\S*$/;

/** Scopes that hold whole statements or expressions, which make sense without them. */
const CONTAINER =
  /^(?:source|text)\b|\.(?:block|body|group|parens|brackets|braces|sequence|mapping|arguments|embedded|environment)\b/;

const CONDITIONAL = /^\s*#\s*(?:(if)(?:n?def)?|(endif)|else|elif)\b/;

/** A word, a run of blanks, or any other character, at its place in the original text. An empty line has an empty one. */
export interface Piece extends Position {
  readonly text: string;
  /** Absent for a bracket that was added. */
  readonly scopes?: string;
  /** The `meta` scopes of the statement that it is a part of. */
  readonly statement?: readonly string[];
  /** On a closing bracket, and on each piece of a directive that continues or ends a conditional one. */
  readonly opener?: Piece;
}

/** Without `meta` scopes, which tell of the constructs round a token and go with them. */
export function scopesOf(token: Token | undefined): string {
  return token?.stack.names.filter((name) => !name.startsWith("meta.")).join(" ") ?? "";
}

function statementOf({ stack: { names } }: Token): string[] {
  const inner = names.slice(names.findLastIndex((name) => CONTAINER.test(name)) + 1);
  return inner.filter((name) => name.startsWith("meta."));
}

/** The pieces of lines `from` to `to`. One of them starts at `cut`. */
export function piecesOf(
  { lines, tokens }: { readonly lines: Lines; readonly tokens: readonly LineTokens[] },
  from: number,
  to: number,
  cut: Position,
): Piece[] {
  const pieces: Piece[] = [];
  const open: Piece[] = [];
  const conditionals: (Piece | undefined)[] = [];
  const add = (piece: Piece) => {
    const isCloser = isCode(piece) && CLOSERS[open.at(-1)?.text ?? ""] === piece.text;
    pieces.push(isCloser ? { ...piece, opener: open.pop() } : piece);
    if (isOpener(piece)) open.push(piece);
  };
  lines.slice(from, to).forEach((whole, index) => {
    const line = from + index;
    const first = pieces.length;
    if (whole === "") add({ line, column: 0, text: "" });
    for (const token of tokens[line] ?? []) {
      const isCut = line === cut.line && token.start < cut.column && cut.column < token.end;
      const starts = isCut ? [token.start, cut.column] : [token.start];
      const [scopes, statement] = [scopesOf(token), statementOf(token)];
      starts.forEach((start, part) => {
        for (const { 0: text, index } of whole.slice(start, starts[part + 1] ?? token.end).matchAll(/\w+|\s+|./gsu)) {
          add({ line, column: start + index, text, scopes, statement });
        }
      });
    }
    const [directive, opens, closes] = CONDITIONAL.exec(whole) ?? [];
    if (opens) conditionals.push(pieces.slice(first).find(({ text }) => text === "#"));
    const condition = directive && !opens && (closes ? conditionals.pop() : conditionals.at(-1));
    if (condition) pieces.push(...pieces.splice(first).map((piece) => ({ opener: condition, ...piece })));
  });
  return pieces;
}

/** Comments, whole statements and items of lists, the insides of brackets, and words of prose. The longest come first. */
export function removableParts(pieces: readonly Piece[]): Piece[][] {
  const comments = runsOf(pieces, ({ scopes }) => COMMENT.test(scopes ?? ""));
  const prose = runsOf(pieces, (piece) => isProse(piece) && /^[\w\s]/.test(piece.text)).flatMap((words) =>
    // One word stays, since an empty string or heading is another case.
    words.length > 2 ? [words.slice(1), words.slice(0, -1)] : [],
  );
  return [...comments, ...listItems(pieces), ...prose].sort((a, b) => b.length - a.length);
}

/** The brackets that the pieces leave open. A brace gets a line of its own, under the line that opened it. */
export function bracketsClosing(pieces: readonly Piece[]): Piece[] {
  const closed = new Set(pieces.map(({ opener }) => opener));
  let line = pieces.at(-1)?.line ?? 0;
  return pieces
    .filter((piece) => isOpener(piece) && !closed.has(piece))
    .toReversed()
    .map((opener) => {
      const closer = CLOSERS[opener.text] ?? "";
      if (closer !== "}") return { line, column: Infinity, text: closer };
      const first = pieces.find((piece) => piece.line === opener.line)?.text ?? "";
      return { line: ++line, column: Infinity, text: (first.trim() === "" ? first : "") + closer };
    });
}

/**
 * What is kept, without a comma that has lost its item. Undefined if it does not join up as code does: after a comma,
 * an operator or an opening bracket, what follows must be able to take the place of what was dropped.
 */
export function joinedUp(pieces: readonly Piece[], kept: readonly Piece[]): Piece[] | undefined {
  const code = pieces.filter(({ text, scopes = "" }) => text.trim() !== "" && !COMMENT.test(scopes));
  const isKept = new Set(kept);
  for (const [index, left] of code.entries()) {
    const dropped = code[index + 1];
    if (!isKept.has(left) || !dropped || isKept.has(dropped) || !needsSequel(left)) continue;
    const next = code.findIndex((piece, later) => later > index && isKept.has(piece));
    const [beforeRight, right] = [code[next - 1], code[next]];
    if (!right) return undefined;
    const takesItsPlace =
      beforeRight?.text === "," || beforeRight?.text === left.text || right.scopes === dropped.scopes;
    if (left.text === "," && /^[)\]}>]$/.test(right.text)) isKept.delete(left);
    else if (right.opener === left ? !mayBeEmpty(code, index) : !takesItsPlace) return undefined;
  }
  return kept.filter((piece) => isKept.has(piece));
}

function needsSequel(piece: Piece): boolean {
  if (isOpener(piece)) return !isBlockOpener(piece);
  return isCode(piece) && (piece.text === "," || OPERATOR.test(piece.scopes ?? ""));
}

/** `if ()`, `List[]` and `"${}"` would be no code, while `f()` and `{}` are. */
function mayBeEmpty(pieces: readonly Piece[], opener: number): boolean {
  const [before, piece] = [pieces[opener - 1], pieces[opener]];
  if (piece?.text === "(") return /\.function\S*$/.test(before?.scopes ?? "");
  return piece !== undefined && isBlockOpener(piece);
}

function isBlockOpener({ text, scopes = "" }: Piece): boolean {
  return text === "{" && !INTERPOLATION.test(scopes);
}

function listItems(pieces: readonly Piece[]): Piece[][] {
  const items: Piece[][] = [];
  /** For the top level and for each open bracket, where its inside and its current item start. */
  const levels = [{ inside: 0, item: 0 }];
  pieces.forEach((piece, index) => {
    const level = levels.at(-1) ?? { inside: 0, item: 0 };
    if (isOpener(piece)) levels.push({ inside: index + 1, item: index + 1 });
    else if (piece.opener && isOpener(piece.opener) && levels.length > 1) {
      levels.pop();
      if (mayBeEmpty(pieces, level.inside - 1)) items.push(pieces.slice(level.inside, index));
      const separator = pieces.slice(0, level.item).findLastIndex(({ text }) => text.trim() !== "");
      if (pieces[separator]?.text === ",") items.push(pieces.slice(separator, index));
    } else if (isCode(piece) && (piece.text === ";" || (piece.text === "," && levels.length > 1))) {
      const next = pieces[index + 1];
      const end = index + (next?.line === piece.line && next.text.trim() === "" ? 2 : 1);
      items.push(pieces.slice(level.item, end));
      level.item = end;
    }
  });
  return items;
}

/** The longest runs within one line that pass a test. */
function runsOf(pieces: readonly Piece[], test: (piece: Piece) => boolean): Piece[][] {
  const runs: Piece[][] = [];
  pieces.forEach((piece, index) => {
    if (!test(piece)) return;
    const last = runs.at(-1)?.at(-1);
    if (last && last === pieces[index - 1] && last.line === piece.line) runs.at(-1)?.push(piece);
    else runs.push([piece]);
  });
  return runs;
}

function isProse({ scopes = "" }: Piece): boolean {
  return /(?:^| )(?:string\.quoted|comment|text|markup)\S*$/.test(scopes);
}

function isCode({ scopes = "" }: Piece): boolean {
  return !LITERAL.test(scopes) && !/(?:^| )(?:text|markup)\S*$/.test(scopes);
}

function isOpener(piece: Piece): boolean {
  return piece.text in CLOSERS && piece.text.length === 1 && isCode(piece);
}
