import { charSetSource, WORD } from "./char-set";
import {
  canBeEmpty,
  childrenOf,
  contains,
  fixedWidth,
  triesEmptyLast,
  type Anchor,
  type Chars,
  type Repeat,
  type Tree,
} from "./tree";
import { rangesIn } from "./unicode";

/**
 * Where a group lies, in terms of JavaScript's groups: it is number `slot`, and starts `offset` units and the lengths
 * of the groups `after` beyond the start of the match. Adding up is several times faster than V8's `d` flag.
 */
export type GroupPlace = readonly [slot: number, offset: number, ...after: number[]];

interface Emitted {
  readonly source: string;
  /** By Oniguruma's group number. */
  readonly places: ReadonlyMap<number, GroupPlace>;
}

const ANCHORS: Record<Anchor, string> = {
  start: "^",
  end: "$",
  "line-end": "(?![^\\n])",
  boundary: "\\b",
  "no-boundary": "\\B",
};

/** Whether V8 finds the same matches as Oniguruma. Where `anyMatchWillDo`, the order of trying does not matter. */
export function isTranslatable(tree: Tree, groups: readonly number[], anyMatchWillDo = false): boolean {
  switch (tree.kind) {
    case "opaque":
      return false;
    case "atomic":
      return isTranslatable(tree.body, groups);
    case "look":
      // JavaScript reads a lookbehind backwards, which breaks our atomic groups.
      if (tree.behind && contains(tree.body, (node) => node.kind === "atomic")) return false;
      return isTranslatable(tree.body, groups, !holdsAny(tree.body, groups));
    case "repeat":
      // Oniguruma ends a loop on an empty turn; JavaScript backtracks into it.
      if (tree.max > 1 && canBeEmpty(tree.body) && (tree.min > 1 || !(anyMatchWillDo || triesEmptyLast(tree))))
        return false;
      return isTranslatable(tree.body, groups, anyMatchWillDo);
    default:
      return childrenOf(tree).every((child) => isTranslatable(child, groups, anyMatchWillDo));
  }
}

const holdsAny = (tree: Tree, groups: readonly number[]): boolean =>
  groups.length > 0 && contains(tree, (node) => node.kind === "group" && groups.includes(node.number));

/** JavaScript forgets the groups of a loop on each turn, and there is no adding up through a lookbehind. */
export function canPlaceGroups(tree: Tree, groups: readonly number[]): boolean {
  return !contains(tree, (node) => {
    const hidesGroups = node.kind === "repeat" ? node.max !== 1 : node.kind === "look" && (node.behind || node.negate);
    return hidesGroups && holdsAny(node, groups);
  });
}

/** The source is valid with and without the `u` flag. It is exact for text of ASCII and of the given zones. */
export function emitRegex(tree: Tree, groups: readonly number[], zones = 0): Emitted {
  const places = new Map<number, GroupPlace>();
  let slots = 0;

  const emit = (node: Tree, offset: number, after: readonly number[]): string => {
    switch (node.kind) {
      case "chars":
        return charsSource(node, zones);
      case "sequence":
        return sequence(node.items, offset, after);
      case "choice":
        return `(?:${node.items.map((item) => emit(item, offset, after)).join("|")})`;
      case "repeat":
        return repeat(node, emit(node.body, offset, after));
      case "group":
        if (!groups.includes(node.number)) return emit(node.body, offset, after);
        places.set(node.number, [++slots, offset, ...after]);
        return `(${emit(node.body, offset, after)})`;
      case "atomic": {
        const slot = ++slots;
        return `(?=(${emit(node.body, offset, after)}))(?:\\${slot})`;
      }
      case "look":
        return `(?${node.behind ? "<" : ""}${node.negate ? "!" : "="}${emit(node.body, offset, after)})`;
      case "anchor":
        return zones !== 0 && node.at.endsWith("boundary") ? boundary(node.at, zones) : ANCHORS[node.at];
      case "opaque":
        throw new Error("An opaque regex cannot be translated.");
    }
  };

  const sequence = (items: readonly Tree[], offset: number, after: readonly number[]): string => {
    const lastHolder = items.findLastIndex((item) => holdsAny(item, groups));
    const parts = items.map((item, index) => {
      const width = index < lastHolder ? fixedWidth(item) : 0;
      const slot = slots + 1;
      const needsSlot = width === undefined && !(item.kind === "group" && groups.includes(item.number));
      if (needsSlot) slots++;
      const source = emit(item, offset, after);
      if (width === undefined) after = [...after, slot];
      else offset += width;
      return needsSlot ? `(${source})` : source;
    });
    return parts.join("");
  };

  return { source: emit(tree, 0, []), places };
}

function charsSource({ set, source }: Chars, zones: number): string {
  const ascii = charSetSource(set);
  if (zones === 0 || source === undefined) return ascii;
  const unit = (code: number) => `\\u${code.toString(16).padStart(4, "0")}`;
  const beyond = rangesIn(source(), zones).map(([first, last]) => `${unit(first)}-${unit(last)}`);
  return beyond.length === 0 ? ascii : `[${ascii.replace(/^\[|\]$/g, "")}${beyond.join("")}]`;
}

/** JavaScript's own `\b` knows only the letters of ASCII. */
function boundary(anchor: Anchor, zones: number): string {
  const word = charsSource({ kind: "chars", set: { ascii: WORD, beyond: "some" }, source: () => "\\w" }, zones);
  const [afterWord, afterOther] = anchor === "boundary" ? ["!", "="] : ["=", "!"];
  return `(?:(?<=${word})(?${afterWord}${word})|(?<!${word})(?${afterOther}${word}))`;
}

function repeat({ body, min, max, lazy }: Repeat, source: string): string {
  // JavaScript's `?` refuses an empty turn.
  if (min === 0 && max === 1 && canBeEmpty(body)) return lazy ? `(?:|${source})` : `(?:${source}|)`;
  const atom = body.kind === "chars" || body.kind === "choice" ? source : `(?:${source})`;
  return `${atom}{${min},${max === Infinity ? "" : max}}${lazy ? "?" : ""}`;
}
