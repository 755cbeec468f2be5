import { BEYOND_ASCII, END, TRAIL } from "../subject";
import { ALL_ASCII, hasCode, WORD } from "./char-set";
import { ANYTHING, BEYOND_BIT, decisiveStarts, END_BIT, possibleStarts, startsAfterMiss } from "./starts";
import { contains, type Tree } from "./tree";

// What precedes a position is its situation. In the last two, the search has just passed over that character.
const AT_LINE_START = 1;
const AFTER_WORD = 2;
const AFTER_OTHER_ASCII = 4;
const AFTER_BEYOND_ASCII = 8;
const PAST_WORD = 16;
const PAST_SPACE = 32;
export const ANY_SITUATION = 63;

/** In place of situations, where the pattern surely matches. */
const DECISIVE = 64;
/** Keeps a table printable. */
const FIRST_CODE = 48;
const SPACE = 32;

/** By the symbol before it, the situation of the first position of a search. */
export const SITUATION_AFTER = Uint8Array.from({ length: TRAIL + 1 }, (_, symbol) => {
  if (symbol >= BEYOND_ASCII) return symbol === END ? AT_LINE_START : AFTER_BEYOND_ASCII;
  return hasCode(WORD, symbol) ? AFTER_WORD : AFTER_OTHER_ASCII;
});

/** The same for the later positions. */
export const SITUATION_PAST = SITUATION_AFTER.map((situation, symbol) =>
  symbol === SPACE ? PAST_SPACE : situation === AFTER_WORD ? PAST_WORD : situation,
);

/** One character for each symbol, which tells in which situations a match may start with it. */
export function startTable(tree: Tree, notEmpty: boolean, mayBeDecisive: boolean): string {
  const next = notEmpty ? 0n : ANYTHING;
  const afterMiss = contains(tree, ({ kind }) => kind === "opaque") ? possibleStarts : startsAfterMiss;
  const codes = new Array<number>(TRAIL + 1).fill(FIRST_CODE);
  const mark = (situation: number, symbols: bigint) =>
    forEachSymbol(symbols, (symbol) => (codes[symbol] = (codes[symbol] ?? 0) + situation));
  mark(AT_LINE_START, possibleStarts(tree, next, END_BIT));
  mark(AFTER_WORD, possibleStarts(tree, next, WORD));
  mark(AFTER_OTHER_ASCII, possibleStarts(tree, next, ALL_ASCII & ~WORD));
  mark(AFTER_BEYOND_ASCII, possibleStarts(tree, next, BEYOND_BIT));
  mark(PAST_WORD, afterMiss(tree, next, WORD));
  mark(PAST_SPACE, afterMiss(tree, next, 1n << BigInt(SPACE)));
  if (mayBeDecisive) forEachSymbol(decisiveStarts(tree), (symbol) => (codes[symbol] = FIRST_CODE + DECISIVE));
  return String.fromCharCode(...codes);
}

export function situationsAt(table: string, symbol: number): number {
  return Math.min(table.charCodeAt(symbol) - FIRST_CODE, ANY_SITUATION);
}

export function isDecisive(table: string, symbol: number): boolean {
  return table.charCodeAt(symbol) === FIRST_CODE + DECISIVE;
}

function forEachSymbol(symbols: bigint, visit: (symbol: number) => void): void {
  for (let first = 0; symbols > 0n; first += 32, symbols >>= 32n) {
    for (let word = Number(BigInt.asIntN(32, symbols)); word !== 0; word &= word - 1) {
      visit(first + 31 - Math.clz32(word & -word));
    }
  }
}
