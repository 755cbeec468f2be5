import { remember, type ContentCache } from "../../core/cache";
import { fitsAutomaton, mayExplode } from "../regex/ambiguity";
import { canPlaceGroups, emitRegex, isTranslatable, type GroupPlace } from "../regex/emit";
import { lowerRegex, unlessUnparsable } from "../regex/lower";
import { prefixesOf, requiredPunctuation, type MatchPrefix } from "../regex/prefilters";
import { reachOf, type Reach } from "../regex/reach";
import { startTable } from "../regex/starts";
import { contains, fixedWidth, triesEmptyLast, type Tree } from "../regex/tree";
import type { PatternSpec } from "./matcher";

/** How to run an Oniguruma pattern fast. Plain data, so that it can be cached. */
export interface Translation {
  /** Read it with `situationsAt` and `isDecisive`. */
  readonly starts: string;
  /** The width of a match, where the first symbol alone proves that there is one. */
  readonly decisiveWidth: number;
  readonly prefixes: readonly MatchPrefix[];
  /** The punctuation marks that a line must contain to have a match, as `PUNCTUATION_BITS`. */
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
  // Oniguruma either runs a regex that we cannot parse, or says what is wrong with it.
  const opaque = () => translateTree({ kind: "opaque" }, notEmpty, groups);
  return unlessUnparsable(() => translateTree(lowerRegex(source), notEmpty, groups)) ?? opaque();
}

function translateTree(tree: Tree, notEmpty: boolean, groups: readonly number[]): Translation {
  const width = fixedWidth(tree);
  const isDecided = groups.length === 0 && (width === 1 || (width === 0 && !notEmpty));
  return {
    starts: startTable(tree, notEmpty, isDecided),
    decisiveWidth: width ?? 0,
    prefixes: prefixesOf(tree),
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

/** Editing a syntax leaves its old patterns behind. The largest default syntax has about 1,500. */
const MAX_PATTERNS_PER_SYNTAX = 6_000;

/** Translates each pattern once, and keeps those of each syntax together in the cache, keyed by their own text. */
export class Translations {
  private readonly bySyntax = new Map<string, Map<string, Translation>>();
  /** A syntax has most patterns in common with those that it extends. */
  private readonly translated = new Map<string, Translation>();
  private readonly unsaved = new Set<string>();

  constructor(private readonly cache: ContentCache | undefined) {}

  of(spec: PatternSpec): Translation {
    const { owner } = spec;
    if (owner === undefined) return translate(spec);
    const known = remember(this.bySyntax, owner, () => this.read(owner));
    const key = `${spec.notEmpty ? "+" : "*"}${spec.groups.join()} ${spec.source}`;
    return remember(known, key, () => {
      this.unsaved.add(owner);
      return remember(this.translated, key, () => translate(spec));
    });
  }

  save(): void {
    for (const owner of this.unsaved) {
      this.cache?.set("translations", owner, JSON.stringify([...(this.bySyntax.get(owner) ?? [])]));
    }
    this.unsaved.clear();
  }

  private read(owner: string): Map<string, Translation> {
    const entries = JSON.parse(this.cache?.get("translations", owner) ?? "[]") as [string, Translation][];
    return new Map(entries.length > MAX_PATTERNS_PER_SYNTAX ? [] : entries);
  }
}
