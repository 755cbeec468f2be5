import { ALL_ASCII, hasCode, WORD, type CharSet } from "./char-set";
import { BEYOND_ASCII, END, TRAIL } from "./subject";
import { contains, type Anchor, type Tree } from "./tree";

const BEYOND_BIT = 1n << BigInt(BEYOND_ASCII);
const END_BIT = 1n << BigInt(END);
const NEWLINE_BIT = 1n << 10n;
export const ANYTHING = ALL_ASCII | BEYOND_BIT | END_BIT;

const possibly = ({ ascii, beyond }: CharSet): bigint => (beyond === "none" ? ascii : ascii | BEYOND_BIT);
const surely = ({ ascii, beyond }: CharSet): bigint => (beyond === "all" ? ascii | BEYOND_BIT : ascii);

/**
 * The symbols before which a match may start, as bits. It may hold too many, never too few. `next` is the same for
 * whatever follows the tree: `ANYTHING` at the end of a regex, and nothing to rule out empty matches. `before` has the
 * symbols that can precede the match.
 */
export function possibleStarts(tree: Tree, next: bigint, before = ANYTHING): bigint {
  switch (tree.kind) {
    case "chars":
      return possibly(tree.set);
    case "sequence": {
      const firstChars = tree.items.findIndex((item) => item.kind === "chars");
      const deciding = firstChars < 0 ? tree.items : tree.items.slice(0, firstChars + 1);
      return deciding.reduceRight((after, item) => possibleStarts(item, after, before), next);
    }
    case "choice":
      return tree.items.reduce((bits, item) => bits | possibleStarts(item, next, before), 0n);
    case "repeat":
      return possibleStarts(tree.body, next, before) | (tree.min === 0 ? next : 0n);
    case "group":
    case "atomic":
      return possibleStarts(tree.body, next, before);
    case "look":
      if (tree.behind) return mayFollow(tree.body, tree.negate, before) ? next : 0n;
      return next & (tree.negate ? ~certainStarts(tree.body) : possibleStarts(tree.body, ANYTHING, before));
    case "anchor":
      return next & anchorStarts(tree.at, before);
    case "opaque":
      return ANYTHING;
  }
}

function anchorStarts(anchor: Anchor, before: bigint): bigint {
  if (anchor === "start") return (before & END_BIT) === 0n ? 0n : ANYTHING;
  if (anchor === "end") return END_BIT;
  if (anchor === "line-end") return END_BIT | NEWLINE_BIT;
  const followsWord = (before & ~WORD) === 0n;
  if (!followsWord && (before & (WORD | BEYOND_BIT)) !== 0n) return ANYTHING;
  return followsWord === (anchor === "boundary") ? ANYTHING & ~WORD : WORD | BEYOND_BIT;
}

/** Whether a lookbehind can hold after one of these symbols. */
function mayFollow(body: Tree, negate: boolean, before: bigint): boolean {
  if (body.kind !== "chars") return true;
  return (before & (negate ? ~surely(body.set) : possibly(body.set))) !== 0n;
}

/**
 * Like `possibleStarts`, where the regex is known not to match one character earlier. That rules out whatever begins
 * with a run that could take this character in too, such as `\s*;` after a space. The tree must have nothing opaque.
 */
function startsAfterMiss(tree: Tree, next: bigint, before: bigint, endsRegex = true): bigint {
  switch (tree.kind) {
    case "sequence": {
      const [first, ...items] = tree.items;
      if (!first) return next;
      return startsAfterMiss(first, possibleStarts({ kind: "sequence", items }, next, before), before, false);
    }
    case "choice":
      return tree.items.reduce((bits, item) => bits | startsAfterMiss(item, next, before, endsRegex), 0n);
    case "group":
      return startsAfterMiss(tree.body, next, before, endsRegex);
    case "repeat":
      if (tree.max === Infinity && tree.body.kind === "chars" && (before & ~tree.body.set.ascii) === 0n) return 0n;
      break;
    case "look":
      if (endsRegex && !tree.behind && !tree.negate) return next & startsAfterMiss(tree.body, ANYTHING, before);
      break;
    default:
  }
  return possibleStarts(tree, next, before);
}

/** The symbols before which it matches whatever else the text holds. It may hold too few, never too many. */
function certainStarts(node: Tree): bigint {
  switch (node.kind) {
    case "chars":
      return surely(node.set);
    case "sequence":
      return node.items.length === 0 ? ANYTHING : 0n;
    case "choice":
      return node.items.reduce((bits, item) => bits | certainStarts(item), 0n);
    case "repeat":
      return node.min === 0 ? ANYTHING : node.min === 1 ? certainStarts(node.body) : 0n;
    case "group":
    case "atomic":
      return certainStarts(node.body);
    case "look":
      if (node.behind) return 0n;
      return node.negate ? ANYTHING & ~possibleStarts(node.body, ANYTHING) : certainStarts(node.body);
    case "anchor":
      return node.at === "end" || node.at === "line-end" ? anchorStarts(node.at, ANYTHING) : 0n;
    case "opaque":
      return 0n;
  }
}

/** The symbols that settle a match of fixed width without running the regex. */
function decisiveStarts(tree: Tree): bigint {
  return certainStarts(tree) & ~BEYOND_BIT;
}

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
