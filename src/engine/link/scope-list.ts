import { splitScopes, type ScopeStack } from "../../scopes/scope-stack";

const RECENT_STACKS = 8;
const noStacks = () => new Array<ScopeStack | undefined>(2 * RECENT_STACKS).fill(undefined);
const NO_STACKS = noStacks();

/** The scopes of one `scope`, `meta_scope` or capture. */
export class ScopeList {
  /** Recent stacks, each followed by what `onto` gave for it. A stack's id decides its place. */
  private recent = NO_STACKS;

  private constructor(private readonly names: readonly string[]) {}

  static of(value: string | undefined): ScopeList | undefined {
    const names = splitScopes(value ?? "");
    return names.length > 0 ? new ScopeList(names) : undefined;
  }

  onto(below: ScopeStack): ScopeStack {
    const place = 2 * (below.id & (RECENT_STACKS - 1));
    return (this.recent[place] === below ? this.recent[place + 1] : undefined) ?? this.learn(below, place);
  }

  private learn(below: ScopeStack, place: number): ScopeStack {
    if (this.recent === NO_STACKS) this.recent = noStacks();
    this.recent[place] = below;
    return (this.recent[place + 1] = below.pushAll(this.names));
  }
}

export function withScopes(below: ScopeStack, scopes: ScopeList | undefined): ScopeStack {
  return scopes === undefined ? below : scopes.onto(below);
}
