// All code whose only purpose is to suit V8's internals. Each has a plain equivalent that gives the same results, more
// slowly or in more memory. Check with the `warm` and `memory` benchmarks before changing one.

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
