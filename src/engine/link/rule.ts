import { InputError } from "../../core/errors";
import type { Explanation } from "../../core/reading";
import { backReferencesOf } from "../regex/back-references";
import type { PatternSpec } from "../regex/matcher";
import type { Action, Captures, MatchPattern } from "../syntax-file";
import { badRegex } from "./check";
import type { Context, Entry } from "./context";
import type { LinkedSyntax } from "./linked-syntax";
import { ScopeList } from "./scope-list";
import type { SourceFile } from "./source-file";

export type RuleKind = "match" | "pop" | "escape" | Action["kind"];

/** A match rule, or the escape of an embed, ready to run. What it leads to is looked up on first use. */
export class Rule implements PatternSpec {
  readonly source: string;
  readonly notEmpty: boolean;
  readonly groups: readonly number[];
  readonly owner: string;
  /** One for each of `groups`. */
  readonly groupScopes: readonly (ScopeList | undefined)[];
  readonly scope: ScopeList | undefined;
  readonly pop: number;
  /** Behaviour follows the version of the syntax that owns the rule, whichever syntax the document has. */
  readonly version: 1 | 2;
  /** The name of the branch point that it opens or fails. */
  readonly point: string | undefined;
  /** The groups of the entering match that it refers to. */
  readonly borrowedGroups: readonly number[];
  readonly escape: Rule | undefined;
  readonly embedScope: ScopeList | undefined;
  readonly withPrototype: Context | undefined;
  private resolvedTargets: readonly Entry[] | undefined = undefined;
  private resolvedAlternatives: readonly (readonly Entry[])[] | undefined = undefined;

  constructor(
    readonly pattern: MatchPattern,
    private readonly syntax: LinkedSyntax,
    readonly file: SourceFile,
    private readonly contextName: string,
    readonly kind: RuleKind = pattern.action?.kind ?? (pattern.pop ? "pop" : "match"),
  ) {
    const { action, withPrototype } = pattern;
    const captures: Captures = pattern.captures ?? [];
    this.source = syntax.definition.variables.expand(pattern.match, file);
    this.owner = syntax.definition.file.resource;
    this.notEmpty = kind === "match";
    this.groups = captures.map(([group]) => group);
    this.groupScopes = captures.map(([, scopes]) => ScopeList.of(scopes));
    this.scope = ScopeList.of(pattern.scope);
    this.pop = pattern.pop ?? 0;
    this.version = syntax.version;
    this.point = action && "point" in action ? action.point.text : undefined;
    this.borrowedGroups = this.pop > 0 || kind === "escape" ? backReferencesOf(this.source) : [];
    const embed = action?.kind === "embed" ? action : undefined;
    this.escape =
      embed && new Rule({ match: embed.escape, captures: embed.escapeCaptures }, syntax, file, contextName, "escape");
    this.embedScope = ScopeList.of(embed?.scope);
    this.withPrototype = withPrototype && syntax.anonymousContext(withPrototype, file, contextName);
  }

  /** The contexts that it enters, or for a branch its alternatives. */
  get targets(): readonly Entry[] {
    return (this.resolvedTargets ??= this.syntax.resolveTargets(this.pattern, this.file, this.contextName));
  }

  /** For a branch, what each try enters. */
  get alternatives(): readonly (readonly Entry[])[] {
    return (this.resolvedAlternatives ??= this.targets.map((target) => [target]));
  }

  invalid(reason: string): InputError {
    const problem = badRegex(this.file, this.pattern.match, reason);
    return new InputError("bad-syntax", `${this.where()}: ${problem.message} Mend it; \`scopediff lint\` finds more.`);
  }

  where(): string {
    return this.file.describe(this.pattern.match);
  }

  describe(): NonNullable<Explanation["rule"]> {
    const { file, pattern } = this;
    const position = file.positionOf(pattern.match);
    return { source: file.resource, position, name: this.contextName, pattern: pattern.match.text };
  }
}
