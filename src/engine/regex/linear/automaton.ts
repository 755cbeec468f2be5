import { remember } from "../../../core/cache";
import type { PatternSpec } from "../matcher";
import { BEYOND_ASCII, END } from "../subject";
import { lowerRegex } from "../translate/lower";
import type { Tree } from "../translate/tree";
import { compileProgram, takes, type Condition, type Step } from "./program";

/** The steps that are still in the running, best first. */
interface State {
  readonly steps: readonly Step[];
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
  private readonly program: Step;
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
    const visited = new Set<Step>();
    const survivors = new Set<Step>();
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

function newState(steps: readonly Step[]): State {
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

const automata = new WeakMap<PatternSpec, Automaton>();

/** For a pattern whose translation is `linear`. */
export function automatonOf(spec: PatternSpec): Automaton {
  return remember(automata, spec, () => new Automaton(lowerRegex(spec.source), spec.notEmpty));
}
