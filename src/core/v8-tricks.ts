// All code whose only purpose is to suit V8's internals. Each has a plain equivalent that gives the same results, more
// slowly or in more memory. Check with the `warm`, `memory`, `start` and `workers` benchmarks before changing one.

/**
 * Tokens are made by constructors, because V8 tracks each object literal: once a long document has kept the objects of
 * one alive, it makes all later ones in the old generation, where even short-lived ones cost a full collection.
 */
export class ConstructedToken<Stack> {
  constructor(
    readonly start: number,
    readonly end: number,
    readonly stack: Stack,
  ) {}
}

interface TokenFields {
  start: number;
  end: number;
  scopes: string[];
}

function assignFields(this: TokenFields, start: number, end: number, scopes: string[]): void {
  this.start = start;
  this.end = end;
  this.scopes = scopes;
}
assignFields.prototype = Object.prototype;

/** The same for the library's tokens, which have to be plain objects. */
export const PlainToken = assignFields as unknown as new (start: number, end: number, scopes: string[]) => TokenFields;

/**
 * An equal array whose copies share its items until they are changed, which saves over a third of the memory of the
 * library's tokens. V8 gives such an array for splitting an interned string, and it interns property keys.
 */
export function copyOnWrite(names: readonly string[]): readonly string[] {
  const [joined] = Object.keys({ __proto__: null, [names.join(" ")]: true });
  return joined ? joined.split(" ") : names;
}

/** V8 has many kinds of string, and looks a method up slowly at a call that has seen more than four. */
// eslint-disable-next-line @typescript-eslint/unbound-method
export const { charCodeAt } = String.prototype;

/** From `node:v8`. Flags hold for the whole process, so only the command line may change them. */
interface Flags {
  cachedDataVersionTag(): number;
  setFlagsFromString(flags: string): void;
}

/** How much work, in V8's units, a WebAssembly function does before V8 optimizes it: about a tenth of a second. */
const TIERING_BUDGET = 200_000_000;

/** The defaults of the V8 releases that we know. */
const DEFAULT_TIERING_BUDGETS = [1_800_000, 13_000_000];

/**
 * V8 soon starts to optimize Oniguruma, which takes more processor time than all the rest of a short run, and the
 * process cannot end until it is done. A module takes its budget from a flag when it is compiled. The flag is then put
 * back, because V8 refuses all cached code, Node's included, while any flag differs.
 */
export function withLateWasmOptimizing(v8: Flags, compile: () => void): void {
  const tag = v8.cachedDataVersionTag();
  v8.setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET}`);
  compile();
  for (const budget of DEFAULT_TIERING_BUDGETS) {
    if (v8.cachedDataVersionTag() !== tag) v8.setFlagsFromString(`--wasm-tiering-budget=${budget}`);
  }
}

/**
 * V8 optimizes the code again in each worker, on cores that the other workers need. Without inlining that costs far
 * less, and the code is hardly slower.
 */
export function stopInlining(v8: Flags): void {
  v8.setFlagsFromString("--no-turbo-inlining");
}
