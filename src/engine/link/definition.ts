import type { ResourcePath } from "../../core/reading";
import {
  isAnonymous,
  targetsOf,
  type ContextBody,
  type NamedContext,
  type Pattern,
  type Span,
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
  /** Grows as `variables` meets uses that it cannot expand. */
  readonly problems: FileProblem[];
}

type FindParent = (path: string, from: ResourcePath) => SourceFile | undefined;

export function defineSyntax(file: SourceFile, findParent: FindParent): Definition {
  const problems: FileProblem[] = [];
  const lineage = listLineage(file, findParent, problems);
  const variables = new Map<string, DefinedVariable>();
  const contexts = new Map<string, ContextDefinition>();
  for (const ancestor of lineage) {
    for (const problem of ancestor.parsed.problems) problems.push({ ...problem, file: ancestor });
    for (const variable of ancestor.parsed.variables)
      variables.set(variable.name.text, { ...variable, file: ancestor });
    for (const context of ancestor.parsed.contexts) {
      contexts.set(context.name.text, mergeContext(contexts.get(context.name.text), context, ancestor));
    }
  }
  return { file, lineage, contexts, problems, variables: new Variables(variables, (found) => problems.push(found)) };
}

export function defineContext(body: ContextBody, file: SourceFile, name: string, at: Span = body): ContextDefinition {
  const { metaScope, metaContentScope, clearScopes, includePrototype, patterns } = body;
  return { name, file, at, metaScope, metaContentScope, clearScopes, includePrototype, parts: [{ file, patterns }] };
}

function mergeContext(
  inherited: ContextDefinition | undefined,
  context: NamedContext,
  file: SourceFile,
): ContextDefinition {
  const own = defineContext(context, file, context.name.text, context.name);
  if (!inherited || !context.merge) return own;
  return {
    ...own,
    metaScope: own.metaScope ?? inherited.metaScope,
    metaContentScope: own.metaContentScope ?? inherited.metaContentScope,
    clearScopes: own.clearScopes ?? inherited.clearScopes,
    includePrototype: own.includePrototype ?? inherited.includePrototype,
    parts: context.merge === "prepend" ? [...own.parts, ...inherited.parts] : [...inherited.parts, ...own.parts],
  };
}

function listLineage(root: SourceFile, findParent: FindParent, problems: FileProblem[]): SourceFile[] {
  const listed = new Set<SourceFile>();
  const visit = (file: SourceFile, descendants: readonly SourceFile[]): void => {
    const chain = [...descendants, file];
    for (const path of file.parsed.parents) {
      const parent = findParent(path.text, file.resource);
      const fail = (code: string, message: string) => problems.push(file.error(code, path, message));
      if (!parent) {
        fail("unknown-parent", `The parent syntax "${path.text}" was not found. Mend the path, or add its package.`);
      } else if (chain.includes(parent)) {
        fail("extends-cycle", `This syntax extends itself through "${path.text}". Break the cycle.`);
      } else {
        if (parent.parsed.version !== file.parsed.version) {
          const versions = `version ${file.parsed.version} cannot extend one of version ${parent.parsed.version}`;
          fail("mixed-versions", `A syntax of ${versions}. Give both the same "version".`);
        }
        if (!listed.has(parent)) visit(parent, chain);
      }
    }
    listed.add(file);
  };
  visit(root, []);
  return [...listed];
}

/** Identifies a context, named or anonymous: its last list of patterns belongs to it alone. */
export function identityOf(context: ContextDefinition): object {
  return context.parts.at(-1)?.patterns ?? context;
}

/**
 * The contexts that `prototype` leads to do not get it, so that a comment does not start again inside itself.
 * Includes are followed only until the first push.
 */
export function findExemptContexts(contexts: ReadonlyMap<string, ContextDefinition>): Set<object> {
  const included = new Set<object>();
  const exempt = new Set<object>();
  const pending: { identity: object; patterns: readonly Pattern[]; followIncludes: boolean }[] = [];

  const addNamed = (name: string, followIncludes: boolean): void => {
    const context = contexts.get(name);
    if (!context) return;
    const patterns = context.parts.flatMap((part) => part.patterns);
    pending.push({ identity: identityOf(context), patterns, followIncludes });
  };

  addNamed("prototype", true);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { identity, patterns, followIncludes } = next;
    if ((followIncludes ? included : exempt).has(identity)) continue;
    exempt.add(identity);
    if (followIncludes) included.add(identity);
    for (const pattern of patterns) {
      if ("include" in pattern) {
        if (followIncludes) addNamed(pattern.include.text, true);
        continue;
      }
      for (const target of targetsOf(pattern)) {
        if (!isAnonymous(target)) addNamed(target.text, false);
        else pending.push({ identity: target.patterns, patterns: target.patterns, followIncludes: false });
      }
    }
  }
  return exempt;
}
