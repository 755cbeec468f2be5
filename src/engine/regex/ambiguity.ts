import { ALL_ASCII } from "./char-set";
import { possibleStarts } from "./starts";
import { childrenOf, contains, type Tree } from "./tree";

/** A loop of fewer turns cannot multiply the ways through it enough to matter. */
const FEW_TURNS = 6;

/** Counted repeats are written out, so a short regex can make a large automaton. */
const MAX_AUTOMATON_SIZE = 50_000;

/**
 * Whether a loop holds a choice that the next character does not settle. Backtracking through such a loop can take
 * exponential time. Sublime's engine does not backtrack, so real syntaxes have these, and on ordinary text.
 */
export function mayExplode(tree: Tree): boolean {
  return contains(
    tree,
    (node) => node.kind === "repeat" && node.max > FEW_TURNS && hasOpenChoice(node.body, possibleStarts(node.body, 0n)),
  );
}

function hasOpenChoice(tree: Tree, next: bigint): boolean {
  // Beyond ASCII, `\w` and `\s` look alike here, which would make nearly every loop suspect.
  const overlap = (a: bigint, b: bigint): boolean => (a & b & ALL_ASCII) !== 0n || (a & b) === (a | b);
  switch (tree.kind) {
    case "sequence":
      return tree.items.toReversed().some((item) => {
        const after = next;
        next = possibleStarts(item, after);
        return hasOpenChoice(item, after);
      });
    case "choice": {
      let earlier = 0n;
      return tree.items.some((item) => {
        const starts = possibleStarts(item, next);
        const isOpen = overlap(starts, earlier) || hasOpenChoice(item, next);
        earlier |= starts;
        return isOpen;
      });
    }
    case "repeat": {
      const again = possibleStarts(tree.body, 0n);
      return (
        (tree.min < tree.max && overlap(again, next)) || hasOpenChoice(tree.body, tree.max > 1 ? again | next : next)
      );
    }
    case "group":
      return hasOpenChoice(tree.body, next);
    default:
      return false;
  }
}

/** Sublime too backtracks for a regex with a lookbehind or an atomic group. */
export function fitsAutomaton(tree: Tree): boolean {
  const needsBacktracking = (node: Tree) => node.kind === "atomic" || (node.kind === "look" && node.behind);
  return !contains(tree, needsBacktracking) && sizeOf(tree) <= MAX_AUTOMATON_SIZE;
}

function sizeOf(tree: Tree): number {
  const copies = tree.kind !== "repeat" ? 1 : tree.max === Infinity ? tree.min + 1 : tree.max;
  return 1 + copies * childrenOf(tree).reduce((sum, child) => sum + sizeOf(child), 0);
}
