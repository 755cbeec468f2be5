import { hasCode } from "./char-set";
import { BEYOND_ASCII, END, TRAIL, type Subject } from "./subject";
import { childrenOf, contains, type Tree } from "./tree";

/** How far a regex can look from where it is tried. */
export interface Reach {
  /** The ASCII characters that it can pass over, as hexadecimal bits. */
  readonly alphabet: string;
  readonly looksBehind: boolean;
  readonly ignoresCase: boolean;
}

export function reachOf(tree: Tree): Reach {
  return {
    alphabet: alphabetOf(tree).toString(16),
    looksBehind: contains(tree, (node) => node.kind === "look" && node.behind),
    ignoresCase: contains(tree, (node) => node.kind === "chars" && node.ignoreCase === true),
  };
}

function alphabetOf(tree: Tree): bigint {
  return tree.kind === "chars" ? tree.set.ascii : childrenOf(tree).reduce((all, child) => all | alphabetOf(child), 0n);
}

/** A regex sees nothing past the first character that it cannot pass. So `\w+` is exact for the code in `say("é")`. */
export class Fence {
  private readonly passes: Uint8Array;
  /** The last stretch of passable symbols. Finding it again for each try would be quadratic on a long line. */
  private symbols: Uint8Array | undefined = undefined;
  private start = 0;
  private end = 0;

  constructor(private readonly reach: Reach) {
    const bits = BigInt(`0x${reach.alphabet}`);
    this.passes = Uint8Array.from({ length: TRAIL + 1 }, (_, symbol) => Number(hasCode(bits, symbol)));
  }

  holdsOnlyAscii({ symbols, offset }: Subject, at: number): boolean {
    const index = offset + at;
    if (symbols !== this.symbols || index < this.start || index > this.end) this.findStretch(symbols, index);
    const before = (this.reach.looksBehind ? this.start : index) - 1;
    return isAsciiOrEnd(symbols[before] ?? END) && isAsciiOrEnd(symbols[this.end] ?? END);
  }

  private findStretch(symbols: Uint8Array, index: number): void {
    this.symbols = symbols;
    this.start = this.end = index;
    while (this.passes[symbols[this.start - 1] ?? END] === 1) this.start--;
    while (this.passes[symbols[this.end] ?? END] === 1) this.end++;
  }
}

function isAsciiOrEnd(symbol: number): boolean {
  return symbol < BEYOND_ASCII || symbol === END;
}
