/** One syntax file as it is written, before inheritance and variables. Plain data, so that it can be cached as JSON. */
export interface SyntaxFile {
  readonly header: SyntaxHeader;
  readonly version: 1 | 2;
  readonly parents: readonly Written[];
  readonly variables: readonly Variable[];
  readonly contexts: readonly NamedContext[];
  /** What is wrong with this file taken alone. */
  readonly problems: readonly SyntaxProblem[];
}

/** What is needed to pick a syntax without loading it. */
export interface SyntaxHeader {
  readonly name?: string;
  readonly scope?: string;
  readonly hidden: boolean;
  /** `file_extensions` and `hidden_file_extensions`. */
  readonly extensions: readonly string[];
  /** As written: variables are not yet expanded. */
  readonly firstLineMatch?: Written;
}

/** Offsets into the file's text. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A value, and where it is written. */
export interface Written extends Span {
  readonly text: string;
}

/** A rule's regex. */
export interface WrittenRegex extends Written {
  /** The offset of its `match` or `escape` key, which may be on another line. Absent in a `.tmLanguage`. */
  readonly key?: number;
}

export interface Variable {
  readonly name: Written;
  readonly value: Written;
}

export interface ContextBody extends Span {
  readonly metaScope?: string;
  readonly metaContentScope?: string;
  readonly clearScopes?: number | true;
  readonly includePrototype?: boolean;
  readonly merge?: "prepend" | "append";
  readonly patterns: readonly Pattern[];
}

export interface NamedContext extends ContextBody {
  readonly name: Written;
}

/** A reference to a context, or an anonymous one. */
export type Target = Written | ContextBody;

export type Pattern = IncludePattern | MatchPattern;

export interface IncludePattern {
  readonly include: Written;
  readonly applyPrototype?: boolean;
}

/** Group number and scopes, in ascending order. */
export type Captures = readonly (readonly [group: number, scopes: string])[];

export interface MatchPattern {
  readonly match: WrittenRegex;
  readonly scope?: string;
  readonly captures?: Captures;
  readonly pop?: number;
  readonly action?: Action;
  readonly withPrototype?: ContextBody;
}

export type Action =
  | { readonly kind: "push" | "set"; readonly targets: readonly Target[] }
  | { readonly kind: "branch"; readonly point: Written; readonly targets: readonly Target[] }
  | { readonly kind: "fail"; readonly point: Written }
  | {
      readonly kind: "embed";
      readonly targets: readonly Target[];
      readonly scope?: string;
      readonly escape: WrittenRegex;
      readonly escapeCaptures?: Captures;
    };

/** An `error` keeps the syntax from loading. */
export interface SyntaxProblem extends Span {
  readonly code: string;
  readonly severity: "error" | "warning";
  readonly message: string;
}

export function isAnonymous(target: Target): target is ContextBody {
  return "patterns" in target;
}

export function unreadableFile(problem: SyntaxProblem): SyntaxFile {
  const header = { hidden: false, extensions: [] };
  return { header, version: 1, parents: [], variables: [], contexts: [], problems: [problem] };
}

/** The anonymous contexts written directly in a pattern. */
export function nestedContexts(pattern: Pattern): ContextBody[] {
  if ("include" in pattern) return [];
  const nested = targetsOf(pattern).filter(isAnonymous);
  return pattern.withPrototype ? [...nested, pattern.withPrototype] : nested;
}

export function targetsOf({ action }: MatchPattern): readonly Target[] {
  return action && action.kind !== "fail" ? action.targets : [];
}

/** Visits a pattern and those of all anonymous contexts inside it. */
export function visitPatterns(pattern: Pattern, visit: (pattern: Pattern) => void): void {
  visit(pattern);
  for (const context of nestedContexts(pattern)) for (const inner of context.patterns) visitPatterns(inner, visit);
}
