import { PUNCTUATION_BITS } from "../subject";
import type { Tree } from "./tree";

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
