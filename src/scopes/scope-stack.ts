/**
 * An immutable list of scopes, outermost first. Stacks that grow from one root are interned, so equal stacks are the
 * same object: compare them with `===` and memoize on them with a `WeakMap`. Dropping the root frees them all.
 */
export class ScopeStack {
  private children: Map<string, ScopeStack> | undefined = undefined;
  private cachedNames: readonly string[] | undefined = undefined;

  private constructor(
    readonly parent: ScopeStack | undefined,
    /** The innermost scope; empty for a root. */
    readonly name: string,
    readonly depth: number,
  ) {}

  /** A new empty stack. */
  static root(): ScopeStack {
    return new ScopeStack(undefined, "", 0);
  }

  push(name: string): ScopeStack {
    this.children ??= new Map();
    let child = this.children.get(name);
    if (child === undefined) {
      child = new ScopeStack(this, name, this.depth + 1);
      this.children.set(name, child);
    }
    return child;
  }

  pushAll(names: readonly string[]): ScopeStack {
    return names.reduce<ScopeStack>((stack, name) => stack.push(name), this);
  }

  /** Without the innermost `count` scopes. */
  drop(count: number): ScopeStack {
    return dropFrom(this, count);
  }

  get names(): readonly string[] {
    return (this.cachedNames ??= namesOf(this));
  }

  toString(): string {
    return this.names.join(" ");
  }
}

function dropFrom(stack: ScopeStack, count: number): ScopeStack {
  for (; count > 0 && stack.parent; count--) stack = stack.parent;
  return stack;
}

function namesOf(stack: ScopeStack): string[] {
  const names: string[] = [];
  for (; stack.parent; stack = stack.parent) names.push(stack.name);
  return names.reverse();
}

/** Both grammar formats allow several scopes in one value. */
export function splitScopes(value: string): string[] {
  return value.match(/\S+/g) ?? [];
}
