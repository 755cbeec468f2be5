import { copyOnWrite } from "./v8-tricks";

/** Making an array copy-on-write costs about as much as this many copies, and most stacks are rare. */
const COPIES_WORTH_SHARING = 64;

let nextId = 0;

/**
 * An immutable list of scopes, outermost first. Stacks that grow from one root are interned, so equal stacks are the
 * same object: compare them with `===` and cache results for them in a `WeakMap`. Dropping the root frees them all.
 */
export class ScopeStack {
  private children: Map<string, ScopeStack> | undefined = undefined;
  private cachedNames: readonly string[] | undefined = undefined;
  private copies = 0;
  /** Unique among all stacks, of any root. */
  readonly id = nextId++;
  /** Its place among the stacks of its root. */
  readonly index: number;

  private constructor(
    private readonly tree: ScopeStack[],
    readonly parent: ScopeStack | undefined,
    /** The innermost scope; empty for a root. */
    readonly name: string,
    readonly depth: number,
  ) {
    this.index = tree.push(this) - 1;
  }

  /** A new empty stack. */
  static root(): ScopeStack {
    return new ScopeStack([], undefined, "", 0);
  }

  push(name: string): ScopeStack {
    this.children ??= new Map();
    let child = this.children.get(name);
    if (child === undefined) {
      child = new ScopeStack(this.tree, this, name, this.depth + 1);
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

  /** An array that the caller may change. No name may hold a space. */
  copyNames(): string[] {
    if (++this.copies === COPIES_WORTH_SHARING) this.cachedNames = copyOnWrite(this.names);
    return this.names.slice();
  }

  /** How many stacks have grown from its root. */
  get treeSize(): number {
    return this.tree.length;
  }

  /** The stack with this `index` and the same root. */
  relative(index: number): ScopeStack | undefined {
    return this.tree[index];
  }

  toString(): string {
    return this.names.join(" ");
  }
}

/** Far more than ordinary work makes, and some tens of megabytes. */
const MAX_STACKS_PER_ROOT = 100_000;

/** Documents share a root, and with it whatever is cached for its stacks. Replacing a large root bounds the memory. */
export class StackRoots {
  private root = ScopeStack.root();

  current(): ScopeStack {
    if (this.root.treeSize > MAX_STACKS_PER_ROOT) this.root = ScopeStack.root();
    return this.root;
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
