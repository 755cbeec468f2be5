import { BEYOND_ASCII, TRAIL } from "../subject";
import type { Tree } from "./tree";

/**
 * One way for a match to begin: what its first three characters can be, each as `OPENING_BITS`. It tells `else` from
 * `elements` at a fraction of the cost of calling a regex. It holds for ASCII text only.
 */
export type Opening = readonly number[];

const LENGTH = 3;
const ANY = 2 ** 30 - 1;

/** By symbol. Many characters share a bit; the two cases of a letter do. */
export const OPENING_BITS = Int32Array.from({ length: TRAIL + 1 }, (_, symbol) =>
  symbol < BEYOND_ASCII ? 1 << ((symbol % 32) % 30) : ANY,
);

/** They may allow too much, never too little. */
export function openingsOf(tree: Tree): Opening[] {
  return finish(extend([[]], tree));
}

const isFinished = (opening: Opening): boolean => opening.length === LENGTH;

function extend(openings: readonly Opening[], tree: Tree): readonly Opening[] {
  if (openings.every(isFinished)) return openings;
  switch (tree.kind) {
    case "chars": {
      const bits = fold(tree.set.ascii);
      return openings.map((opening) => (isFinished(opening) ? opening : [...opening, bits]));
    }
    case "sequence":
      return tree.items.reduce(extend, openings);
    case "choice":
      return merge(tree.items.flatMap((item) => extend(openings, item)));
    case "repeat": {
      const { body, min, max } = tree;
      // Following more than one turn of nested loops would take exponential time.
      const turns = body.kind === "chars" ? Math.min(max, LENGTH) : Math.min(max, 1);
      const found = min === 0 ? [...openings] : [];
      for (let turn = 1; turn <= turns; turn++) {
        openings = extend(openings, body);
        if (turn === turns && max > turns) found.push(...finish(openings));
        else if (turn >= min) found.push(...openings);
      }
      return merge(found);
    }
    case "group":
    case "atomic":
      return extend(openings, tree.body);
    case "look":
      return tree.behind || tree.negate ? openings : finish(extend(openings, tree.body));
    case "anchor":
      return openings;
    case "opaque":
      return finish(openings);
  }
}

/** Anything may follow. */
function finish(openings: readonly Opening[]): Opening[] {
  return merge(openings.map((opening) => [opening[0] ?? ANY, opening[1] ?? ANY, opening[2] ?? ANY]));
}

/** Those of one length and first character become one, which bounds their number. */
function merge(openings: readonly Opening[]): Opening[] {
  const merged: Opening[] = [];
  for (const opening of openings) {
    const index = merged.findIndex((other) => other.length === opening.length && other[0] === opening[0]);
    const twin = merged[index];
    if (twin) merged[index] = twin.map((bits, place) => bits | (opening[place] ?? 0));
    else merged.push(opening);
  }
  return merged;
}

function fold(ascii: bigint): number {
  const bits = Number(BigInt.asUintN(32, ascii | (ascii >> 32n) | (ascii >> 64n) | (ascii >> 96n)));
  return (bits | (bits >>> 30)) & ANY;
}
