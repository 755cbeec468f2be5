import { cached, remember, type ContentCache } from "../../core/cache";
import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";
import { parseSyntaxFile } from "../parse/parse";
import type { Pattern } from "../parse/syntax-file";
import {
  checkDirective,
  checkRegexes,
  checkStructure,
  reachedContexts,
  referencesOf,
  unknownForeignContext,
  visitDefinition,
} from "./check";
import { defineSyntax, type Definition } from "./definition";
import { findSyntax, parseReference, type ForeignReference, type SyntaxSource } from "./reference";
import { SourceFile, type FileProblem } from "./source-file";

/** Whether a syntax is known to load in Sublime, which saves compiling all its regexes. */
export type IsTrusted = (resource: ResourcePath) => boolean;

/** Plain data, so that it can be cached. */
interface LoadError {
  readonly context?: string;
  readonly description: string;
}

/** Reads, parses and checks syntax files, each once. */
export class Definitions {
  private readonly texts = new Map<ResourcePath, string | null>();
  private readonly files = new Map<ResourcePath, SourceFile>();
  private readonly definitions = new Map<ResourcePath, Definition>();
  private readonly loadErrors = new Map<Definition, LoadError[]>();
  private readonly compileErrors = new Map<Definition, LoadError[]>();
  private readonly loadable = new Set<string>();
  private readonly source: SyntaxSource;

  constructor(
    source: SyntaxSource,
    private readonly cache?: ContentCache,
  ) {
    this.source = {
      read: (resource) => remember(this.texts, resource, () => source.read(resource) ?? null) ?? undefined,
      findByScope: (scope) => source.findByScope(scope),
      findByFileName: (name) => source.findByFileName(name),
    };
  }

  find(reference: ForeignReference, from: ResourcePath): ResourcePath | undefined {
    return findSyntax(this.source, reference, from);
  }

  /** The syntax after inheritance, whatever is wrong with it. */
  get(resource: ResourcePath): Definition {
    return remember(this.definitions, resource, () =>
      defineSyntax(this.file(resource), (syntax, from) => {
        const parent = this.find({ kind: "path", syntax }, from);
        return parent === undefined ? undefined : this.file(parent);
      }),
    );
  }

  /** Throws if the syntax cannot be run from this context. Its regexes are not compiled. */
  load(resource: ResourcePath, entrance = "main"): Definition {
    const definition = this.get(resource);
    const errors = remember(this.loadErrors, definition, () => this.errorsOf("structure", definition, checkStructure));
    reject(errors, definition, entrance);
    return definition;
  }

  /** Throws for faults that stop Sublime, but that the engine may never meet: an invalid regex, or no `%YAML` line. */
  requireCompilable(definition: Definition, entrance = "main"): void {
    const check = () => [...checkDirective(definition), ...checkRegexes(definition)];
    const errors = remember(this.compileErrors, definition, () => this.errorsOf("compile", definition, check));
    reject(errors, definition, entrance);
  }

  /**
   * Throws if Sublime would refuse the syntax, entered by this context. It compiles at once all that the syntax includes
   * or pushes of others, while the engine waits for a document to get there.
   */
  requireLoadable(resource: ResourcePath, entrance: string, isTrusted: IsTrusted): void {
    const entrances = new Map([[`${resource}#${entrance}`, { resource, entrance }]]);
    // A Map's iterator also visits what is added meanwhile.
    for (const [key, next] of entrances) {
      if (this.loadable.has(key) || isTrusted(next.resource)) continue;
      const definition = this.load(next.resource, next.entrance);
      this.requireCompilable(definition, next.entrance);
      const visit = (pattern: Pattern, file: SourceFile): void => {
        if ("match" in pattern && pattern.action?.kind === "embed") return;
        for (const other of this.foreignEntrances(pattern, file)) {
          entrances.set(`${other.resource}#${other.entrance}`, other);
        }
      };
      visitDefinition(definition, visit, reachedContexts(definition, [next.entrance]));
    }
    for (const key of entrances.keys()) this.loadable.add(key);
  }

  /** The contexts of installed syntaxes that a pattern names. Throws if a missing one would stop Sublime. */
  foreignEntrances(pattern: Pattern, file: SourceFile): { resource: ResourcePath; entrance: string }[] {
    return referencesOf(pattern).flatMap((name) => {
      const reference = parseReference(name.text);
      if (!("syntax" in reference)) return [];
      const resource = this.find(reference, file.resource);
      if (resource === undefined) return [];
      const { context } = reference;
      if (context === undefined || this.load(resource, context).contexts.has(context)) {
        return { resource, entrance: context ?? "main" };
      }
      const problem = unknownForeignContext({ pattern, file }, name, resource, context);
      if (problem.severity === "error") throw cannotLoad(describe(problem));
      return [];
    });
  }

  private errorsOf(kind: string, definition: Definition, check: (definition: Definition) => FileProblem[]) {
    const content = definition.lineage.map(({ resource, text }) => `${resource}\n${text}`).join("\n");
    return cached(this.cache, `${kind}-errors`, content, () => loadErrorsIn(check(definition)));
  }

  private file(resource: ResourcePath): SourceFile {
    return remember(this.files, resource, () => {
      const text = this.source.read(resource);
      if (text === undefined) {
        throw new InputError("unknown-syntax", `There is no ${resource}. Fix the path, or add its package.`);
      }
      const parsed = cached(this.cache, "syntax", `${resource}\n${text}`, () => parseSyntaxFile(text, resource));
      return new SourceFile(resource, text, parsed);
    });
  }
}

function describe(problem: FileProblem): string {
  return `${problem.file.describe(problem)}: ${problem.message}`;
}

function loadErrorsIn(problems: readonly FileProblem[]): LoadError[] {
  return problems
    .filter(({ severity }) => severity === "error")
    .map((problem) => ({ context: problem.context, description: describe(problem) }));
}

function reject(errors: readonly LoadError[], definition: Definition, entrance: string): void {
  if (errors.length === 0) return;
  const reached = reachedContexts(definition, [entrance]);
  const fatal = errors.filter(({ context }) => context === undefined || reached.has(context));
  const [first, ...others] = new Set(fatal.map(({ description }) => description));
  if (first === undefined) return;
  throw cannotLoad(others.length > 0 ? `${first} Run \`scopediff lint\` to see ${others.length} more.` : first);
}

function cannotLoad(reason: string): InputError {
  return new InputError("bad-syntax", `The syntax cannot be loaded. ${reason}`);
}
