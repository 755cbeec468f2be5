import { ALL_ASCII, type CharSet } from "./char-set";
import type { Tree } from "./tree";

/** What comes next in a subject is an ASCII code, or one of these two. */
export const BEYOND_ASCII = 128;
export const END = 129;

const BEYOND_BIT = 1n << BigInt(BEYOND_ASCII);
const END_BIT = 1n << BigInt(END);
const NEWLINE_BIT = 1n << 10n;
const ANYTHING = ALL_ASCII | BEYOND_BIT | END_BIT;

const possibly = ({ ascii, beyond }: CharSet): bigint => (beyond === "none" ? ascii : ascii | BEYOND_BIT);
const surely = ({ ascii, beyond }: CharSet): bigint => (beyond === "all" ? ascii | BEYOND_BIT : ascii);

/** The symbols before which a match may start, as bits. It may hold too many, never too few. */
export function possibleStarts(tree: Tree, notEmpty: boolean, atLineStart: boolean): bigint {
  /** `next` is the answer for whatever follows the node. */
  const visit = (node: Tree, next: bigint): bigint => {
    switch (node.kind) {
      case "chars":
        return possibly(node.set);
      case "sequence": {
        const firstChars = node.items.findIndex((item) => item.kind === "chars");
        const deciding = firstChars < 0 ? node.items : node.items.slice(0, firstChars + 1);
        return deciding.reduceRight((after, item) => visit(item, after), next);
      }
      case "choice":
        return node.items.reduce((bits, item) => bits | visit(item, next), 0n);
      case "repeat":
        return visit(node.body, next) | (node.min === 0 ? next : 0n);
      case "group":
      case "atomic":
        return visit(node.body, next);
      case "look":
        if (node.behind) return next;
        return next & (node.negate ? ~certainStarts(node.body) : visit(node.body, ANYTHING));
      case "anchor":
        if (node.at === "start") return atLineStart ? next : 0n;
        return node.at === "end" || node.at === "line-end" ? next & certainStarts(node) : next;
      case "opaque":
        return ANYTHING;
    }
  };
  return visit(tree, notEmpty ? 0n : ANYTHING);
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
      return node.negate ? ANYTHING & ~possibleStarts(node.body, false, true) : certainStarts(node.body);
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
