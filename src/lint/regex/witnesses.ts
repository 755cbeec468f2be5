import { childrenOf, type Tree } from "../../engine/regex/translate/tree";

/** A line, and a place in it. */
export interface Witness {
  readonly text: string;
  readonly column: number;
}

/** A list of keywords has hundreds of alternatives, and a few stand for them all. */
const MAX_SAMPLES = 4;
const MAX_SAMPLE_LENGTH = 200;

/** For regexes that say little about the text: a word, a blank, the end of the line, and a stray sign. */
const ANY_TEXTS = ["x", " ", "", "§"];

const PREFERRED_CODES = [...Array.from("xa1", (letter) => letter.charCodeAt(0)), ...Array(128).keys()].sort(
  (a, b) => Number(a < 32) - Number(b < 32),
);

/** Places where the regex may match without consuming text. They are guesses: run the regex on them. */
export function witnessesOf(tree: Tree): Witness[] {
  const [before = ""] = samplesBehind(tree);
  return [...new Set([...samplesOf(tree), ...ANY_TEXTS])].map((after) => ({
    text: `${before}${after.replace(/\n.*/s, "")}\n`,
    column: before.length,
  }));
}

/** Whether it never consumes text. */
export function isAlwaysEmpty(tree: Tree): boolean {
  if (tree.kind === "chars" || tree.kind === "opaque") return false;
  return tree.kind === "look" || childrenOf(tree).every(isAlwaysEmpty);
}

function samplesBehind(tree: Tree): string[] {
  if (tree.kind !== "look") return childrenOf(tree).flatMap(samplesBehind);
  return tree.behind && !tree.negate ? samplesOf(tree.body) : [];
}

/** Short texts that the tree matches or looks ahead at. */
function samplesOf(tree: Tree): string[] {
  switch (tree.kind) {
    case "chars": {
      const code = PREFERRED_CODES.find((each) => (tree.set.ascii >> BigInt(each)) & 1n);
      return code === undefined ? [] : [String.fromCharCode(code)];
    }
    case "sequence":
      return tree.items.map(samplesOf).reduce(joined, [""]);
    case "choice":
      return tree.items.slice(0, MAX_SAMPLES).flatMap((item) => samplesOf(item).slice(0, 1));
    case "repeat": {
      const times = Math.min(tree.min, MAX_SAMPLE_LENGTH);
      return times === 0 ? [""] : samplesOf(tree.body).map((text) => text.repeat(times).slice(0, MAX_SAMPLE_LENGTH));
    }
    case "group":
    case "atomic":
      return samplesOf(tree.body);
    case "look":
      return tree.behind || tree.negate ? [""] : samplesOf(tree.body);
    default:
      return [""];
  }
}

function joined(heads: readonly string[], tails: readonly string[]): string[] {
  return heads.flatMap((head) => tails.map((tail) => head + tail)).slice(0, MAX_SAMPLES);
}
