import type { AlternativeNode, LookaroundAssertionNode, Node } from "oniguruma-parser/parser";
import { parseRegex, unlessUnparsable } from "./lower";

/** Our Oniguruma takes a lookbehind of any length. Sublime's does not. */
export function hasVariableLookbehind(source: string): boolean {
  const varies = (node: Node) => isLookbehind(node) && !hasFixedWidths(node.body);
  return /\(\?<[=!]/.test(source) && unlessUnparsable(() => nodesOf(parseRegex(source)).some(varies)) === true;
}

/** A node of the parser's tree and all beneath it. */
export function nodesOf(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) if ("body" in node) for (const child of [node.body].flat()) nodes.push(child);
  return nodes;
}

export function isLookbehind(node: Node): node is LookaroundAssertionNode & { kind: "lookbehind" } {
  return node.type === "LookaroundAssertion" && node.kind === "lookbehind";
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
