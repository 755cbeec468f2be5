import { fitsAutomaton, mayExplode } from "../linear/ambiguity";
import type { PatternSpec } from "../matcher";
import { canPlaceGroups, emitRegex, isTranslatable, type GroupPlace } from "./emit";
import { lowerRegex } from "./lower";
import { openingsOf, type Opening } from "./openings";
import { requiredPunctuation } from "./punctuation";
import { reachOf, type Reach } from "./reach";
import { startTable } from "./start-table";
import { contains, fixedWidth, triesEmptyLast, type Tree } from "./tree";

/** How to run an Oniguruma pattern fast. Plain data, so that it can be cached. */
export interface Translation {
  /** Read it with `situationsAt` and `isDecisive`. */
  readonly starts: string;
  /** Of a match that its first symbol settles. */
  readonly decisiveWidth: number;
  readonly openings: readonly Opening[];
  /** The marks without which a line has no match. */
  readonly punctuation: number;
  /** Absent if only Oniguruma can run it. */
  readonly native?: NativeRegex;
}

export interface NativeRegex {
  readonly source: string;
  /** Present if it is right only for ASCII text. */
  readonly reach?: Reach;
  /** Whether backtracking could take exponential time, and an automaton can run it instead. */
  readonly linear: boolean;
  /** Whether an empty match rules out a longer one. */
  readonly emptyIsFinal: boolean;
  /** For each wanted group, its place, or null if there is no such group. Absent if Oniguruma must find them. */
  readonly places?: readonly (GroupPlace | null)[];
}

const WHOLE_MATCH: GroupPlace = [0, 0];

export function translate({ source, notEmpty, groups }: PatternSpec): Translation {
  try {
    return translateTree(lowerRegex(source), notEmpty, groups);
  } catch {
    // Oniguruma either runs it, or says what is wrong with it.
    return translateTree({ kind: "opaque" }, notEmpty, groups);
  }
}

function translateTree(tree: Tree, notEmpty: boolean, groups: readonly number[]): Translation {
  const width = fixedWidth(tree);
  const isDecided = groups.length === 0 && (width === 1 || (width === 0 && !notEmpty));
  return {
    starts: startTable(tree, notEmpty, isDecided),
    decisiveWidth: width ?? 0,
    openings: openingsOf(tree),
    punctuation: requiredPunctuation(tree),
    native: isTranslatable(tree, groups) ? nativeRegex(tree, groups) : undefined,
  };
}

function nativeRegex(tree: Tree, groups: readonly number[]): NativeRegex {
  const isPlaced = canPlaceGroups(tree, groups);
  const { source, places } = emitRegex(tree, isPlaced ? groups : []);
  return {
    source,
    reach: contains(tree, dependsOnUnicode) ? reachOf(tree) : undefined,
    linear: mayExplode(tree) && fitsAutomaton(tree),
    emptyIsFinal: triesEmptyLast(tree),
    places: isPlaced ? groups.map((group) => (group === 0 ? WHOLE_MATCH : (places.get(group) ?? null))) : undefined,
  };
}

function dependsOnUnicode(node: Tree): boolean {
  return node.kind === "chars" ? node.set.beyond === "some" : node.kind === "anchor" && node.at.endsWith("boundary");
}
