import type { Realm } from "./vocabulary";

/** Something that stays open from line to line, and so can run away. */
export interface Construct {
  readonly name: string;
  /** An editor is inside it while its stack has a scope of one of these realms, or with one of these prefixes. */
  readonly realms?: readonly Realm[];
  readonly scopes?: readonly string[];
  /** Scopes that do not prove it, but are reason enough for the other editor to be inside it. */
  readonly alike?: readonly string[];
}

export const CONSTRUCTS: readonly Construct[] = [
  { name: "a comment", realms: ["comment"] },
  { name: "a string", realms: ["string", "regex"], alike: ["meta.string", "meta.fstring", "meta.interpolation"] },
  { name: "math", realms: ["math"] },
  { name: "a code block", realms: ["raw"] },
  { name: "an embedded language", scopes: ["source", "meta.embedded"], alike: ["markup.raw", "markup.fenced_code"] },
  { name: "a tag", scopes: ["meta.tag"] },
  { name: "a type", scopes: ["meta.type"], alike: ["meta.generic", "meta.interface", "meta.type-alias"] },
];

/** A set of constructs: one bit for each index into `CONSTRUCTS`. */
export type ConstructSet = number;

export function constructsWhere(test: (construct: Construct) => boolean): ConstructSet {
  return CONSTRUCTS.reduce((set, construct, index) => (test(construct) ? set | (1 << index) : set), 0);
}

/** Being inside one of these or not is a lexical matter, whatever lies within it. */
export const LEXICAL_CONSTRUCTS = constructsWhere(({ realms }) => realms !== undefined);

export function firstOf(set: ConstructSet): ConstructSet {
  return set & -set;
}

export function nameOf(set: ConstructSet): string {
  return CONSTRUCTS[31 - Math.clz32(firstOf(set))]?.name ?? "";
}
