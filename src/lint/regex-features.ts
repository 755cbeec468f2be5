import type { AlternativeNode, LookaroundAssertionNode, Node } from "oniguruma-parser/parser";
import { withBackReferences } from "../engine/regex/dialect";
import { parseRegex, unlessUnparsable } from "../engine/regex/lower";

interface RegexFeatures {
  readonly groups: number;
  /** What in it Sublime's own regex engine lacks, such as "a lookbehind". */
  readonly slow: readonly string[];
  readonly hasVariableLookbehind: boolean;
}

/** Stands in for the text of a group of another match. No syntax has a rule for it. */
export const BORROWED_TEXTS = Array<string>(10).fill("\uE000");

/**
 * Undefined for a regex that cannot be parsed, or nests too deeply.
 * @param borrows Whether `\1` stands for text of another match.
 */
export function featuresOf(source: string, borrows = false): RegexFeatures | undefined {
  const own = borrows ? withBackReferences(source, BORROWED_TEXTS) : source;
  return unlessUnparsable(() => describe(parseRegex(own)));
}

function describe(root: Node): RegexFeatures {
  const nodes = [root];
  for (const node of nodes) if ("body" in node) for (const child of [node.body].flat()) nodes.push(child);
  return {
    groups: nodes.filter(({ type }) => type === "CapturingGroup").length,
    slow: [...new Set(nodes.flatMap((node) => slowFeature(node) ?? []))],
    hasVariableLookbehind: nodes.some((node) => isLookbehind(node) && !hasFixedWidths(node.body)),
  };
}

/** A cheap test that every regex with a slow feature passes, and few others. */
export function mayBeSlow(source: string): boolean {
  return /\(\?[<>]|\\[1-9Ggk]/.test(source);
}

function isLookbehind(node: Node): node is LookaroundAssertionNode & { kind: "lookbehind" } {
  return node.type === "LookaroundAssertion" && node.kind === "lookbehind";
}

function slowFeature(node: Node): string | undefined {
  if (isLookbehind(node)) return "a lookbehind";
  if (node.type === "Group" && node.atomic) return "an atomic group";
  if (node.type === "Backreference") return "a back-reference";
  if (node.type === "Subroutine") return "a subexpression call";
  return node.type === "Assertion" && node.kind === "search_start" ? "\\G" : undefined;
}

/** The outermost alternatives of a lookbehind may differ in width, as long as each has one. */
function hasFixedWidths(alternatives: readonly AlternativeNode[]): boolean {
  return alternatives.every(({ body }) => {
    const parts = body.filter(({ type }) => type !== "Directive");
    const [only] = parts;
    return parts.length === 1 && only?.type === "Group" ? hasFixedWidths(only.body) : !Number.isNaN(sumOfWidths(parts));
  });
}

function sumOfWidths(nodes: readonly Node[]): number {
  return nodes.reduce((sum, node) => sum + widthOf(node), 0);
}

/** In characters; NaN if it varies. */
function widthOf(node: Node): number {
  switch (node.type) {
    case "Character":
    case "CharacterClass":
      return 1;
    case "CharacterSet":
      return node.variableLength ? NaN : 1;
    case "Group":
    case "CapturingGroup": {
      const [first = 0, ...others] = node.body.map(({ body }) => sumOfWidths(body));
      return others.every((width) => width === first) ? first : NaN;
    }
    case "Quantifier":
      return node.min === node.max ? node.min * widthOf(node.body) : NaN;
    default:
      return 0;
  }
}
