import type { CharSet } from "./char-set";

/** A regex with its flags and shorthands resolved. */
export type Tree =
  | Chars
  | { readonly kind: "sequence"; readonly items: readonly Tree[] }
  | { readonly kind: "choice"; readonly items: readonly Tree[] }
  | Repeat
  | { readonly kind: "group"; readonly number: number; readonly body: Tree }
  | { readonly kind: "atomic"; readonly body: Tree }
  | { readonly kind: "look"; readonly behind: boolean; readonly negate: boolean; readonly body: Tree }
  | { readonly kind: "anchor"; readonly at: Anchor }
  /** Something that only Oniguruma can run, such as a back-reference or `\G`. */
  | { readonly kind: "opaque" };

export interface Chars {
  readonly kind: "chars";
  readonly set: CharSet;
  readonly ignoreCase?: boolean;
  /** The set as an Oniguruma regex, for deciding on a character beyond ASCII where `set` has only some. */
  readonly source?: () => string;
}

export interface Repeat {
  readonly kind: "repeat";
  readonly body: Tree;
  readonly min: number;
  readonly max: number;
  readonly lazy: boolean;
}

export type Anchor = "start" | "end" | "line-end" | "boundary" | "no-boundary";

const NO_CHILDREN: readonly Tree[] = [];

export function childrenOf(tree: Tree): readonly Tree[] {
  return "items" in tree ? tree.items : "body" in tree ? [tree.body] : NO_CHILDREN;
}

export function contains(tree: Tree, test: (node: Tree) => boolean): boolean {
  return test(tree) || childrenOf(tree).some((child) => contains(child, test));
}

/** Whether it may match without consuming text. */
export function canBeEmpty(tree: Tree): boolean {
  switch (tree.kind) {
    case "chars":
      return false;
    case "sequence":
      return tree.items.every(canBeEmpty);
    case "choice":
      return tree.items.some(canBeEmpty);
    case "repeat":
      return tree.min === 0 || canBeEmpty(tree.body);
    case "group":
    case "atomic":
      return canBeEmpty(tree.body);
    default:
      return true;
  }
}

/** The number of UTF-16 units that it consumes wherever its translation is used, if that is always the same. */
export function fixedWidth(tree: Tree): number | undefined {
  switch (tree.kind) {
    case "chars":
      return tree.set.beyond === "all" ? undefined : 1;
    case "sequence": {
      const total = tree.items.reduce((sum, item) => sum + (fixedWidth(item) ?? NaN), 0);
      return Number.isNaN(total) ? undefined : total;
    }
    case "choice": {
      const [first, ...others] = tree.items.map(fixedWidth);
      return others.every((width) => width === first) ? first : undefined;
    }
    case "repeat": {
      const width = fixedWidth(tree.body);
      return width === 0 || (width !== undefined && tree.min === tree.max) ? width * tree.min : undefined;
    }
    case "group":
    case "atomic":
      return fixedWidth(tree.body);
    case "opaque":
      return undefined;
    default:
      return 0;
  }
}

/** Whether backtracking out of an empty match can never find a longer one. */
export function triesEmptyLast(tree: Tree): boolean {
  if (!canBeEmpty(tree)) return true;
  switch (tree.kind) {
    case "sequence":
      return tree.items.every(triesEmptyLast);
    case "choice": {
      const firstEmpty = tree.items.findIndex(canBeEmpty);
      return tree.items.every((item, index) => (index > firstEmpty ? fixedWidth(item) === 0 : triesEmptyLast(item)));
    }
    case "repeat":
      return !tree.lazy && triesEmptyLast(tree.body);
    case "group":
      return triesEmptyLast(tree.body);
    default:
      return tree.kind !== "opaque";
  }
}
