import { ALL_ASCII, type CharSet } from "./char-set";
import type { Tree } from "./tree";

/** What comes next in a subject is an ASCII code, or one of these two. */
export const BEYOND_ASCII = 128;
export const END = 129;

const BEYOND_BIT = 1n << BigInt(BEYOND_ASCII);
const END_BIT = 1n << BigInt(END);
const NEWLINE_BIT = 1n << 10n;
export const ANYTHING = ALL_ASCII | BEYOND_BIT | END_BIT;

const possibly = ({ ascii, beyond }: CharSet): bigint => (beyond === "none" ? ascii : ascii | BEYOND_BIT);
const surely = ({ ascii, beyond }: CharSet): bigint => (beyond === "all" ? ascii | BEYOND_BIT : ascii);

/**
 * The symbols before which a match may start, as bits. It may hold too many, never too few. `next` is the same for
 * whatever follows the tree: `ANYTHING` at the end of a regex, and nothing to rule out empty matches.
 */
export function possibleStarts(tree: Tree, next: bigint, atLineStart = true): bigint {
  switch (tree.kind) {
    case "chars":
      return possibly(tree.set);
    case "sequence": {
      const firstChars = tree.items.findIndex((item) => item.kind === "chars");
      const deciding = firstChars < 0 ? tree.items : tree.items.slice(0, firstChars + 1);
      return deciding.reduceRight((after, item) => possibleStarts(item, after, atLineStart), next);
    }
    case "choice":
      return tree.items.reduce((bits, item) => bits | possibleStarts(item, next, atLineStart), 0n);
    case "repeat":
      return possibleStarts(tree.body, next, atLineStart) | (tree.min === 0 ? next : 0n);
    case "group":
    case "atomic":
      return possibleStarts(tree.body, next, atLineStart);
    case "look":
      if (tree.behind) return next;
      return next & (tree.negate ? ~certainStarts(tree.body) : possibleStarts(tree.body, ANYTHING, atLineStart));
    case "anchor":
      if (tree.at === "start") return atLineStart ? next : 0n;
      return tree.at === "end" || tree.at === "line-end" ? next & certainStarts(tree) : next;
    case "opaque":
      return ANYTHING;
  }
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
      return node.at === "end" ? END_BIT : node.at === "line-end" ? END_BIT | NEWLINE_BIT : 0n;
    case "opaque":
      return 0n;
  }
}

/** The symbols that settle a match of fixed width without running the regex. */
export function decisiveStarts(tree: Tree): bigint {
  return certainStarts(tree) & ~BEYOND_BIT;
}

/** In words of 30 bits, which V8 holds without boxing. */
export function packStarts(bits: bigint): number[] {
  return [0n, 30n, 60n, 90n, 120n].map((shift) => Number(BigInt.asUintN(30, bits >> shift)));
}

export function hasStart(packed: readonly number[], symbol: number): boolean {
  return (((packed[Math.floor(symbol / 30)] ?? 0) >> (symbol % 30)) & 1) === 1;
}
