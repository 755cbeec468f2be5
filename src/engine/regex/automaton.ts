import { remember } from "../../core/cache";
import { hasCode, WORD } from "./char-set";
import { Regex } from "./oniguruma";
import { ANYTHING, possibleStarts } from "./starts";
import { BEYOND_ASCII, END } from "./subject";
import type { Anchor, Chars, Repeat, Tree } from "./tree";

/** The steps that are still in the running, best first. */
interface State {
  readonly steps: readonly Instruction[];
  readonly bySymbol: (Move | undefined)[];
  readonly byCodePoint: Map<number, Move>;
}

/** What a character does in a state. With a `condition`, that depends on the text around it: see `yes` or `no`. */
interface Move {
  readonly condition: Condition | undefined;
  yes: Move | undefined;
  no: Move | undefined;
  /** Whether a match ends before the character. */
  readonly accepts: boolean;
  readonly to: State | undefined;
}

/** Some regexes have exponentially many states. Past this many remembered moves the automaton starts afresh. */
const MAX_MOVES = 50_000;

/**
 * Finds the match that backtracking would find, without backtracking: a deterministic automaton, built as the text
 * needs it. Each lookahead is an automaton of its own.
 */
export class Automaton {
  private readonly program: Instruction;
  private readonly states = new Map<string, State>();
  private start: State;
  private moves = 0;

  constructor(
    tree: Tree,
    private readonly notEmpty: boolean,
    private readonly anyMatchWillDo = false,
  ) {
    this.program = compileProgram(tree, (body) => {
      let inner: Automaton | undefined;
      return (text, at) => (inner ??= new Automaton(body, false, true)).endOfMatch(text, at) >= 0;
    });
    this.start = newState([this.program]);
  }

  /** The end of the match that starts at `at`, or -1. */
  endOfMatch(text: string, at: number): number {
    let end = -1;
    for (let state: State | undefined = this.start; state !== undefined;) {
      const codePoint = at < text.length ? (text.codePointAt(at) ?? 0) : -1;
      let move: Move | undefined =
        codePoint < 128 ? state.bySymbol[codePoint < 0 ? END : codePoint] : state.byCodePoint.get(codePoint);
      while (move?.condition !== undefined) move = move.condition(text, at) ? move.yes : move.no;
      move ??= this.learn(state, codePoint, text, at);
      if (move.accepts) {
        if (this.anyMatchWillDo) return at;
        end = at;
      }
      state = move.to;
      at += codePoint > 0xffff ? 2 : 1;
    }
    return end;
  }

  private learn(state: State, codePoint: number, text: string, at: number): Move {
    const symbol = codePoint < 0 ? END : Math.min(codePoint, BEYOND_ASCII);
    const bit = 1n << BigInt(symbol);
    const mayAccept = !(this.notEmpty && state === this.start);
    const answers = new Map<Condition, boolean>();
    const visited = new Set<Instruction>();
    const survivors = new Set<Instruction>();
    let accepts = false;

    // Steps that come after a match can never beat it.
    const pending = state.steps.toReversed();
    for (let step = pending.pop(); step && !accepts; step = pending.pop()) {
      if (visited.has(step) || (step.starts & bit) === 0n) continue;
      visited.add(step);
      if (step.kind === "accept") accepts = mayAccept;
      else if (step.kind === "fork") pending.push(...step.ways.toReversed());
      else if (step.kind === "condition") {
        const { holds } = step;
        if (remember(answers, holds, () => holds(text, at))) pending.push(step.next);
      } else if (takes(step.chars, codePoint)) survivors.add(step.next);
    }

    if (++this.moves > MAX_MOVES) this.forget();
    const steps = [...survivors];
    const to =
      steps.length === 0 ? undefined : remember(this.states, steps.map(({ id }) => id).join(), () => newState(steps));
    const move: Move = { condition: undefined, yes: undefined, no: undefined, accepts, to };
    if (symbol === BEYOND_ASCII)
      state.byCodePoint.set(codePoint, graft(state.byCodePoint.get(codePoint), [...answers], move));
    else state.bySymbol[symbol] = graft(state.bySymbol[symbol], [...answers], move);
    return move;
  }

  private forget(): void {
    this.states.clear();
    this.start = newState([this.program]);
    this.moves = 0;
  }
}

function newState(steps: readonly Instruction[]): State {
  return { steps, bySymbol: new Array<Move | undefined>(END + 1).fill(undefined), byCodePoint: new Map() };
}

/** Adds a leaf to a tree of conditions. The same answers always lead to the same next question, so paths agree. */
function graft(tree: Move | undefined, answers: readonly [Condition, boolean][], leaf: Move): Move {
  const [first, ...rest] = answers;
  if (!first) return leaf;
  const [condition, answer] = first;
  const node = tree ?? { condition, yes: undefined, no: undefined, accepts: false, to: undefined };
  const side = answer ? "yes" : "no";
  node[side] = graft(node[side], rest, leaf);
  return node;
}

/** An anchor or a lookahead. */
type Condition = (text: string, at: number) => boolean;

/** A node of a nondeterministic automaton. `starts` has the symbols before which it can lead to a match. */
type Instruction = { readonly id: number; readonly starts: bigint } & (
  | { readonly kind: "accept" }
  | { readonly kind: "chars"; readonly chars: Chars; readonly next: Instruction }
  | { readonly kind: "condition"; readonly holds: Condition; readonly next: Instruction }
  /** In the order in which backtracking would try them. */
  | { readonly kind: "fork"; readonly ways: Instruction[] }
);

function compileProgram(tree: Tree, lookahead: (body: Tree) => Condition): Instruction {
  const conditions = new Map<Tree, Condition>();
  let nextId = 1;

  const fork = (starts: bigint, ways: Instruction[]): Instruction => ({ kind: "fork", id: nextId++, starts, ways });

  const compile = (node: Tree, next: Instruction): Instruction => {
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

  const repeat = ({ body, min, max, lazy }: Repeat, next: Instruction): Instruction => {
    const starts = possibleStarts(body, next.starts) | next.starts;
    const ordered = (turn: Instruction): Instruction[] => (lazy ? [next, turn] : [turn, next]);
    let step = next;
    if (max === Infinity) {
      const ways: Instruction[] = [];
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
function takes({ source }: Chars, codePoint: number): boolean {
  return codePoint < 128 || source === undefined || isMember(source(), codePoint);
}

const ASCII_WORD = Array.from({ length: 128 }, (_, code) => hasCode(WORD, code));
const otherWords = new Map<number, boolean>();

function isWord(codePoint: number | undefined): boolean {
  if (codePoint === undefined) return false;
  return ASCII_WORD[codePoint] ?? remember(otherWords, codePoint, () => isMember("\\w", codePoint));
}

function isBoundary(text: string, at: number): boolean {
  const pairBefore = at > 1 ? (text.codePointAt(at - 2) ?? 0) : 0;
  const before = pairBefore > 0xffff ? pairBefore : at > 0 ? text.charCodeAt(at - 1) : undefined;
  return isWord(before) !== isWord(text.codePointAt(at));
}

const ANCHORS: Record<Anchor, Condition> = {
  start: (_, at) => at === 0,
  end: (text, at) => at === text.length,
  "line-end": (text, at) => at === text.length || text[at] === "\n",
  boundary: isBoundary,
  "no-boundary": (text, at) => !isBoundary(text, at),
};
