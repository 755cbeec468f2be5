import { BEYOND_ASCII, PUNCTUATION_BITS, TRAIL } from "./subject";
import type { Tree } from "./tree";

/**
 * One way for a match to begin: what its first three characters can be, each as `PREFIX_BITS`. It tells `else` from
 * `elements` at a fraction of the cost of calling a regex. It holds for ASCII text only.
 */
export type MatchPrefix = readonly number[];

const LENGTH = 3;
const ANY = 2 ** 30 - 1;

/** By symbol. Many characters share a bit; the two cases of a letter do. */
export const PREFIX_BITS = Int32Array.from({ length: TRAIL + 1 }, (_, symbol) =>
  symbol < BEYOND_ASCII ? 1 << ((symbol % 32) % 30) : ANY,
);

/** The ways in which a match can begin. They may allow text that does not match, but never exclude text that does. */
export function prefixesOf(tree: Tree): MatchPrefix[] {
  return finish(extend([[]], tree));
}

const isFinished = (prefix: MatchPrefix): boolean => prefix.length === LENGTH;

function extend(prefixes: readonly MatchPrefix[], tree: Tree): readonly MatchPrefix[] {
  if (prefixes.every(isFinished)) return prefixes;
  switch (tree.kind) {
    case "chars": {
      const bits = fold(tree.set.ascii);
      return prefixes.map((prefix) => (isFinished(prefix) ? prefix : [...prefix, bits]));
    }
    case "sequence":
      return tree.items.reduce(extend, prefixes);
    case "choice":
      return merge(tree.items.flatMap((item) => extend(prefixes, item)));
    case "repeat": {
      const { body, min, max } = tree;
      // Following more than one turn of nested loops would take exponential time.
      const turns = body.kind === "chars" ? Math.min(max, LENGTH) : Math.min(max, 1);
      const found = min === 0 ? [...prefixes] : [];
      for (let turn = 1; turn <= turns; turn++) {
        prefixes = extend(prefixes, body);
        if (turn === turns && max > turns) found.push(...finish(prefixes));
        else if (turn >= min) found.push(...prefixes);
      }
      return merge(found);
    }
    case "group":
    case "atomic":
      return extend(prefixes, tree.body);
    case "look":
      return tree.behind || tree.negate ? prefixes : finish(extend(prefixes, tree.body));
    case "anchor":
      return prefixes;
    case "opaque":
      return finish(prefixes);
  }
}

/** Pads each prefix to its full length with "any character". */
function finish(prefixes: readonly MatchPrefix[]): MatchPrefix[] {
  return merge(prefixes.map((prefix) => [prefix[0] ?? ANY, prefix[1] ?? ANY, prefix[2] ?? ANY]));
}

/** Merges prefixes of equal length and first character, which bounds their number. */
function merge(prefixes: readonly MatchPrefix[]): MatchPrefix[] {
  const merged: MatchPrefix[] = [];
  for (const prefix of prefixes) {
    const index = merged.findIndex((other) => other.length === prefix.length && other[0] === prefix[0]);
    const alike = merged[index];
    if (alike) merged[index] = alike.map((bits, place) => bits | (prefix[place] ?? 0));
    else merged.push(prefix);
  }
  return merged;
}

function fold(ascii: bigint): number {
  const bits = Number(BigInt.asUintN(32, ascii | (ascii >> 32n) | (ascii >> 64n) | (ascii >> 96n)));
  return (bits | (bits >>> 30)) & ANY;
}

const BIT_OF_SET = new Map([...PUNCTUATION_BITS].flatMap((bit, code) => (bit ? [[1n << BigInt(code), bit]] : [])));

/** The marks that a line must hold for the tree to match in it, as `PUNCTUATION_BITS`. It may give too few. */
export function requiredPunctuation(tree: Tree): number {
  switch (tree.kind) {
    case "chars":
      return tree.set.beyond === "none" ? (BIT_OF_SET.get(tree.set.ascii) ?? 0) : 0;
    case "sequence":
      return tree.items.reduce((bits, item) => bits | requiredPunctuation(item), 0);
    case "choice":
      return tree.items.reduce((bits, item) => bits && bits & requiredPunctuation(item), -1);
    case "repeat":
      return tree.min > 0 ? requiredPunctuation(tree.body) : 0;
    case "group":
    case "atomic":
      return requiredPunctuation(tree.body);
    case "look":
      return tree.negate ? 0 : requiredPunctuation(tree.body);
    default:
      return 0;
  }
}
