import type { Node } from "oniguruma-parser/parser";
import { withBackReferences } from "../engine/regex/dialect";
import { isLookbehind, nodesOf } from "../engine/regex/lookbehind";
import { parseRegex, unlessUnparsable } from "../engine/regex/lower";

interface RegexFeatures {
  readonly groups: number;
  /** What in it Sublime's own regex engine lacks, such as "a lookbehind". */
  readonly slow: readonly string[];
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
  const nodes = nodesOf(root);
  return {
    groups: nodes.filter(({ type }) => type === "CapturingGroup").length,
    slow: [...new Set(nodes.flatMap((node) => slowFeature(node) ?? []))],
  };
}

/** A cheap test that every regex with a slow feature passes, and few others. */
export function mayBeSlow(source: string): boolean {
  return /\(\?[<>]|\\[1-9Ggk]/.test(source);
}

function slowFeature(node: Node): string | undefined {
  if (isLookbehind(node)) return "a lookbehind";
  if (node.type === "Group" && node.atomic) return "an atomic group";
  if (node.type === "Backreference") return "a back-reference";
  if (node.type === "Subroutine") return "a subexpression call";
  return node.type === "Assertion" && node.kind === "search_start" ? "\\G" : undefined;
}
