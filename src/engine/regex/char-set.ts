import { remember } from "../../core/cache";
import { Regex } from "./oniguruma";

/**
 * A set of characters, exact for ASCII. Of all other characters it says only whether it has none, all or some: V8 and
 * Oniguruma have different Unicode tables, so only Oniguruma may decide on "some".
 */
export interface CharSet {
  /** One bit for each character code. */
  readonly ascii: bigint;
  readonly beyond: "none" | "some" | "all";
}

export const ALL_ASCII = (1n << 128n) - 1n;
const UPPER_CASE = ((1n << 26n) - 1n) << 65n;
export const WORD = (((1n << 10n) - 1n) << 48n) | UPPER_CASE | (1n << 95n) | (UPPER_CASE << 32n);
const LAST_CODE_POINT = 0x10ffff;

export const NO_CHARS: CharSet = { ascii: 0n, beyond: "none" };
export const ALL_CHARS: CharSet = { ascii: ALL_ASCII, beyond: "all" };

export function hasCode(bits: bigint, code: number): boolean {
  return ((bits >> BigInt(code)) & 1n) === 1n;
}

export function charRange(first: number, last = first): CharSet {
  const ascii = first > 127 ? 0n : (1n << BigInt(Math.min(last, 127) + 1)) - (1n << BigInt(first));
  return { ascii, beyond: last < 128 ? "none" : first <= 128 && last >= LAST_CODE_POINT ? "all" : "some" };
}

export function complement({ ascii, beyond }: CharSet): CharSet {
  return { ascii: ALL_ASCII ^ ascii, beyond: beyond === "some" ? beyond : beyond === "all" ? "none" : "all" };
}

export function union(a: CharSet, b: CharSet): CharSet {
  return { ascii: a.ascii | b.ascii, beyond: a.beyond === "all" || b.beyond === "none" ? a.beyond : b.beyond };
}

export function intersection(a: CharSet, b: CharSet): CharSet {
  return complement(union(complement(a), complement(b)));
}

/** Case folding reaches beyond ASCII for many letters: `k` is also the Kelvin sign, and `ss` is `ß`. */
export function ignoringCase(set: CharSet): CharSet {
  const letters = (set.ascii | (set.ascii >> 32n)) & UPPER_CASE;
  return letters === 0n ? set : union(set, { ascii: letters | (letters << 32n), beyond: "some" });
}

const ASCII_TEXT = String.fromCharCode(...Array(128).keys());
const asked = new Map<string, bigint>();

/** The ASCII characters that a regex for one character matches, according to Oniguruma itself. */
export function askOniguruma(source: string): bigint {
  return remember(asked, source, () => {
    const regex = new Regex(`(?:${source})+`);
    let ascii = 0n;
    for (let run = regex.search(ASCII_TEXT); run; run = regex.search(ASCII_TEXT, run.end)) {
      ascii |= charRange(run.start, run.end - 1).ascii;
    }
    return ascii;
  });
}

/** The set as a JavaScript regex. Where it has only some characters beyond ASCII, this is right for ASCII text alone. */
export function charSetSource({ ascii, beyond }: CharSet): string {
  const negated = beyond === "all";
  const listed = negated ? ALL_ASCII ^ ascii : ascii;
  return remember(negated ? negatedSources : sources, listed, () => classSource(listed.toString(2), negated));
}

const sources = new Map<bigint, string>();
const negatedSources = new Map<bigint, string>();

function classSource(bits: string, negated: boolean): string {
  const ranges = [...bits.matchAll(/1+/g)].map((run) => {
    const last = bits.length - 1 - run.index;
    const first = last - run[0].length + 1;
    return first === last ? literal(first) : `${literal(first)}-${literal(last)}`;
  });
  const inner = ranges.reverse().join("");
  return !negated && /^10*$/.test(bits) ? inner : `[${negated ? "^" : ""}${inner}]`;
}

function literal(code: number): string {
  const character = String.fromCharCode(code);
  return /\w/.test(character) ? character : `\\x${code.toString(16).padStart(2, "0")}`;
}
