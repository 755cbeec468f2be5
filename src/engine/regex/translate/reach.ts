import { BEYOND_ASCII, END, TRAIL, type Subject } from "../subject";
import { childrenOf, contains, type Tree } from "./tree";

/** How far a regex can look from where it is tried. */
export interface Reach {
  /** The ASCII characters that it can pass over, as hexadecimal bits. */
  readonly alphabet: string;
  readonly looksBehind: boolean;
}

export function reachOf(tree: Tree): Reach {
  return {
    alphabet: alphabetOf(tree).toString(16),
    looksBehind: contains(tree, (node) => node.kind === "look" && node.behind),
  };
}

function alphabetOf(tree: Tree): bigint {
  return tree.kind === "chars" ? tree.set.ascii : childrenOf(tree).reduce((all, child) => all | alphabetOf(child), 0n);
}

/** A regex sees nothing past the first character that it cannot pass. So `\w+` is exact for the code in `say("é")`. */
export class Fence {
  private readonly passes: Uint8Array;

  constructor(private readonly reach: Reach) {
    const bits = BigInt(`0x${reach.alphabet}`);
    this.passes = Uint8Array.from({ length: TRAIL + 1 }, (_, symbol) => Number((bits >> BigInt(symbol)) & 1n));
  }

  holdsOnlyAscii({ symbols, offset }: Subject, at: number): boolean {
    let first = offset + at - 1;
    let last = offset + at;
    while (this.passes[symbols[last] ?? END] === 1) last++;
    while (this.reach.looksBehind && this.passes[symbols[first] ?? END] === 1) first--;
    return isAsciiOrEnd(symbols[first] ?? END) && isAsciiOrEnd(symbols[last] ?? END);
  }
}

function isAsciiOrEnd(symbol: number): boolean {
  return symbol < BEYOND_ASCII || symbol === END;
}
