import { splitScopes, type ScopeStack } from "../../scopes/scope-stack";

/** The scopes of one `scope`, `meta_scope` or capture. */
export class ScopeList {
  // A rule mostly fires on the same stack as last time.
  private lastBelow: ScopeStack | undefined = undefined;
  private lastResult: ScopeStack | undefined = undefined;

  private constructor(private readonly names: readonly string[]) {}

  static of(value: string | undefined): ScopeList | undefined {
    const names = splitScopes(value ?? "");
    return names.length > 0 ? new ScopeList(names) : undefined;
  }

  onto(below: ScopeStack): ScopeStack {
    if (below === this.lastBelow && this.lastResult !== undefined) return this.lastResult;
    this.lastBelow = below;
    return (this.lastResult = below.pushAll(this.names));
  }
}

export function withScopes(below: ScopeStack, scopes: ScopeList | undefined): ScopeStack {
  return scopes === undefined ? below : scopes.onto(below);
}
