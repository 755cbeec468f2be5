import { splitScopes, type ScopeStack } from "../../core/scope-stack";

const RECENT_STACKS = 8;
const noStacks = () => new Array<number>(2 * RECENT_STACKS).fill(-1);
const NO_STACKS = noStacks();

/** The scopes of one `scope`, `meta_scope` or capture. */
export class ScopeList {
  /**
   * A small cache for `onto`: the id of a stack, then the index of the result. It holds numbers and no stacks, because a
   * reference to one stack would keep every stack of its root from being freed.
   */
  private recent = NO_STACKS;

  private constructor(private readonly names: readonly string[]) {}

  static of(value: string | undefined): ScopeList | undefined {
    const names = splitScopes(value ?? "")
      .map(withoutEmptyLabels)
      .filter(Boolean);
    return names.length > 0 ? new ScopeList(names) : undefined;
  }

  onto(below: ScopeStack): ScopeStack {
    const place = 2 * (below.id & (RECENT_STACKS - 1));
    const known = this.recent[place] === below.id ? below.relative(this.recent[place + 1] ?? -1) : undefined;
    return known ?? this.learn(below, place);
  }

  private learn(below: ScopeStack, place: number): ScopeStack {
    if (this.recent === NO_STACKS) this.recent = noStacks();
    const result = below.pushAll(this.names);
    this.recent[place] = below.id;
    this.recent[place + 1] = result.index;
    return result;
  }
}

/** Sublime reads `keyword..control` as `keyword.control`, and C's syntax in build 4205 relies on it. */
function withoutEmptyLabels(scope: string): string {
  return scope.replace(/^\.+|\.(?=\.|$)/g, "");
}

export function withScopes(below: ScopeStack, scopes: ScopeList | undefined): ScopeStack {
  return scopes === undefined ? below : scopes.onto(below);
}
