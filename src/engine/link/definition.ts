import { remember } from "../../core/cache";
import type { ResourcePath } from "../../core/reading";
import {
  isAnonymous,
  targetsOf,
  type ContextBody,
  type NamedContext,
  type Pattern,
  type Span,
  type Target,
} from "../parse/syntax-file";
import type { FileProblem, SourceFile } from "./source-file";
import { Variables, type DefinedVariable } from "./variables";

/** A context after inheritance. Its patterns may come from several files. */
export interface ContextDefinition extends Omit<ContextBody, "patterns" | "merge" | keyof Span> {
  readonly name: string;
  /** The last file to define or extend it, and the place there. */
  readonly file: SourceFile;
  readonly at: Span;
  readonly parts: readonly { readonly file: SourceFile; readonly patterns: readonly Pattern[] }[];
}

/** A syntax after inheritance. */
export interface Definition {
  readonly file: SourceFile;
  /** Parents before children, each once, ending with `file`. */
  readonly lineage: readonly SourceFile[];
  readonly variables: Variables;
  readonly contexts: ReadonlyMap<string, ContextDefinition>;
  /** Those of parsing the files and finding the parents. */
  readonly problems: readonly FileProblem[];
}

type FindParent = (path: string, from: ResourcePath) => SourceFile | undefined;

export function defineSyntax(file: SourceFile, findParent: FindParent): Definition {
  const problems: FileProblem[] = [];
  const ancestry = listLineage(file, findParent, problems);
  const lineage = [...ancestry.keys()];
  const variables = new Map<string, DefinedVariable>();
  const contexts = new Map<string, ContextDefinition>();
  for (const [ancestor, itsAncestors] of ancestry) {
    for (const problem of ancestor.parsed.problems) problems.push({ ...problem, file: ancestor });
    for (const variable of ancestor.parsed.variables)
      variables.set(variable.name.text, { ...variable, file: ancestor });
    for (const context of ancestor.parsed.contexts) {
      contexts.set(context.name.text, mergeContext(contexts.get(context.name.text), context, ancestor, itsAncestors));
    }
  }
  return { file, lineage, contexts, problems, variables: new Variables(variables) };
}

export function defineContext(body: ContextBody, file: SourceFile, name: string, at: Span = body): ContextDefinition {
  const { metaScope, metaContentScope, clearScopes, includePrototype, patterns } = body;
  return { name, file, at, metaScope, metaContentScope, clearScopes, includePrototype, parts: [{ file, patterns }] };
}

function mergeContext(
  inherited: ContextDefinition | undefined,
  context: NamedContext,
  file: SourceFile,
  ancestors: ReadonlySet<SourceFile>,
): ContextDefinition {
  const own = defineContext(context, file, context.name.text, context.name);
  if (!inherited || !context.merge) return own;
  // A file prepends to what it inherits itself. So of two parents that prepend to one context, the first stays in front.
  const firstInherited = Math.max(
    0,
    inherited.parts.findIndex((part) => ancestors.has(part.file)),
  );
  return {
    ...own,
    metaScope: own.metaScope ?? inherited.metaScope,
    metaContentScope: own.metaContentScope ?? inherited.metaContentScope,
    clearScopes: own.clearScopes ?? inherited.clearScopes,
    includePrototype: own.includePrototype ?? inherited.includePrototype,
    parts: inherited.parts.toSpliced(context.merge === "prepend" ? firstInherited : Infinity, 0, ...own.parts),
  };
}

/** Each file with its ancestors, parents before children. */
function listLineage(root: SourceFile, findParent: FindParent, problems: FileProblem[]) {
  const listed = new Map<SourceFile, Set<SourceFile>>();
  const visit = (file: SourceFile, descendants: readonly SourceFile[]): void => {
    const chain = [...descendants, file];
    const ancestors = new Set<SourceFile>();
    for (const path of file.parsed.parents) {
      const parent = findParent(path.text, file.resource);
      const fail = (code: string, message: string) => problems.push(file.error(code, path, message));
      if (!parent) {
        fail("unknown-parent", `The parent syntax "${path.text}" was not found. Fix the path, or add its package.`);
      } else if (chain.includes(parent)) {
        fail("extends-cycle", `This syntax extends itself through "${path.text}". Break the cycle.`);
      } else {
        if (parent.parsed.version !== file.parsed.version) {
          const versions = `version ${file.parsed.version} cannot extend one of version ${parent.parsed.version}`;
          fail("mixed-versions", `A syntax of ${versions}. Give both the same "version".`);
        }
        if (!listed.has(parent)) visit(parent, chain);
        for (const ancestor of [parent, ...(listed.get(parent) ?? [])]) ancestors.add(ancestor);
      }
    }
    listed.set(file, ancestors);
  };
  visit(root, []);
  return listed;
}

/** Identifies a context, named or anonymous: its last list of patterns belongs to it alone. */
export function identityOf(context: ContextDefinition): object {
  return context.parts.at(-1)?.patterns ?? context;
}

/**
 * The contexts that `prototype` leads to do not get it, so that a comment does not start again inside itself.
 * An embed leads nowhere in this sense: Haskell's prototype reaches most of the syntax through one.
 */
export function findExemptContexts(contexts: ReadonlyMap<string, ContextDefinition>): Set<object> {
  const exempt = new Map<object, readonly Pattern[]>();
  const add = (target: Target): void => {
    const context = isAnonymous(target) ? undefined : contexts.get(target.text);
    if (context) remember(exempt, identityOf(context), () => context.parts.flatMap(({ patterns }) => patterns));
    else if (isAnonymous(target)) exempt.set(target.patterns, target.patterns);
  };
  add({ text: "prototype", start: 0, end: 0 });
  // A Map's iterator also visits what is added meanwhile.
  for (const patterns of exempt.values()) {
    for (const pattern of patterns) {
      if ("include" in pattern) add(pattern.include);
      else if (pattern.action?.kind !== "embed") targetsOf(pattern).forEach(add);
    }
  }
  return new Set(exempt.keys());
}
