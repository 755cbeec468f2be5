import { remember } from "../../../core/cache";
import { Regex } from "../oniguruma";
import { hasCode, WORD } from "../translate/char-set";
import { ANYTHING, possibleStarts } from "../translate/starts";
import type { Anchor, Chars, Repeat, Tree } from "../translate/tree";

/** An anchor or a lookahead. */
export type Condition = (text: string, at: number) => boolean;

/** A node of a nondeterministic automaton. `starts` has the symbols before which it can lead to a match. */
export type Step = { readonly id: number; readonly starts: bigint } & (
  | { readonly kind: "accept" }
  | { readonly kind: "chars"; readonly chars: Chars; readonly next: Step }
  | { readonly kind: "condition"; readonly holds: Condition; readonly next: Step }
  /** In the order in which backtracking would try them. */
  | { readonly kind: "fork"; readonly ways: Step[] }
);

export function compileProgram(tree: Tree, lookahead: (body: Tree) => Condition): Step {
  const conditions = new Map<Tree, Condition>();
  let nextId = 1;

  const fork = (starts: bigint, ways: Step[]): Step => ({ kind: "fork", id: nextId++, starts, ways });

  const compile = (node: Tree, next: Step): Step => {
    switch (node.kind) {
      case "chars":
        return { kind: "chars", id: nextId++, starts: possibleStarts(node, 0n), chars: node, next };
      case "sequence":
        return node.items.reduceRight((after, item) => compile(item, after), next);
      case "choice": {
        const ways = node.items.map((item) => compile(item, next));
        return fork(
          ways.reduce((bits, way) => bits | way.starts, 0n),
          ways,
        );
      }
      case "repeat":
        return repeat(node, next);
      case "group":
        return compile(node.body, next);
      case "look":
      case "anchor": {
        const holds = remember(conditions, node, () => {
          if (node.kind === "anchor") return ANCHORS[node.at];
          const matches = lookahead(node.body);
          return node.negate ? (text, at) => !matches(text, at) : matches;
        });
        return { kind: "condition", id: nextId++, starts: possibleStarts(node, next.starts), holds, next };
      }
      default:
        throw new Error(`An automaton cannot run an ${node.kind} node.`);
    }
  };

  const repeat = ({ body, min, max, lazy }: Repeat, next: Step): Step => {
    const starts = possibleStarts(body, next.starts) | next.starts;
    const ordered = (turn: Step): Step[] => (lazy ? [next, turn] : [turn, next]);
    let step = next;
    if (max === Infinity) {
      const ways: Step[] = [];
      step = fork(starts, ways);
      ways.push(...ordered(compile(body, step)));
    } else {
      for (let turn = min; turn < max; turn++) step = fork(starts, ordered(compile(body, step)));
    }
    for (let turn = 0; turn < min; turn++) step = compile(body, step);
    return step;
  };

  return compile(tree, { kind: "accept", id: 0, starts: ANYTHING });
}

const wholeCharacter = new Map<string, Regex>();

function isMember(source: string, codePoint: number): boolean {
  const regex = remember(wholeCharacter, source, () => new Regex(`\\A${source}\\z`));
  return regex.search(String.fromCodePoint(codePoint)) !== undefined;
}

/** For a character that the step's `starts` allows. */
export function takes({ source }: Chars, codePoint: number): boolean {
  return codePoint < 128 || source === undefined || isMember(source(), codePoint);
}

const ASCII_WORD = Array.from({ length: 128 }, (_, code) => hasCode(WORD, code));
let boundary: Regex | undefined;

function isBoundary(text: string, at: number): boolean {
  const before = at > 0 ? ASCII_WORD[text.charCodeAt(at - 1)] : false;
  const after = at < text.length ? ASCII_WORD[text.charCodeAt(at)] : false;
  if (before !== undefined && after !== undefined) return before !== after;
  return (boundary ??= new Regex("\\G\\b")).search(text, at) !== undefined;
}

const ANCHORS: Record<Anchor, Condition> = {
  start: (_, at) => at === 0,
  end: (text, at) => at === text.length,
  "line-end": (text, at) => at === text.length || text[at] === "\n",
  boundary: isBoundary,
  "no-boundary": (text, at) => !isBoundary(text, at),
};
