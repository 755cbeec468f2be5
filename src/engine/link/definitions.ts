import { cached, remember, type ContentCache } from "../../core/cache";
import { InputError } from "../../core/errors";
import type { ResourcePath } from "../../core/reading";
import { parseSyntaxFile } from "../parse/parse";
import { checkRegexes, checkStructure } from "./check";
import { defineSyntax, type Definition } from "./definition";
import { findSyntax, type ForeignReference, type SyntaxSource } from "./reference";
import { SourceFile, type FileProblem } from "./source-file";

/** Reads, parses and checks syntax files, each once. */
export class Definitions {
  private readonly texts = new Map<ResourcePath, string | null>();
  private readonly files = new Map<ResourcePath, SourceFile>();
  private readonly definitions = new Map<ResourcePath, Definition>();
  private readonly loadErrors = new Map<Definition, string>();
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

  /** Throws if Sublime would reject the syntax for anything but a regex. */
  load(resource: ResourcePath): Definition {
    const definition = this.get(resource);
    reject(remember(this.loadErrors, definition, () => this.verdict("structure", definition, checkStructure)));
    return definition;
  }

  /** Throws if a regex is invalid, even one that no document has reached. */
  requireValidRegexes(definition: Definition): void {
    reject(this.verdict("regexes", definition, checkRegexes));
  }

  private verdict(kind: string, definition: Definition, check: (definition: Definition) => FileProblem[]): string {
    const content = definition.lineage.map(({ resource, text }) => `${resource}\n${text}`).join("\n");
    return cached(this.cache, `${kind}-verdict`, content, () => describeErrors(check(definition)));
  }

  private file(resource: ResourcePath): SourceFile {
    return remember(this.files, resource, () => {
      const text = this.source.read(resource);
      if (text === undefined) {
        throw new InputError("unknown-syntax", `There is no ${resource}. Mend the path, or add its package.`);
      }
      const parsed = cached(this.cache, "syntax", `${resource}\n${text}`, () => parseSyntaxFile(text, resource));
      return new SourceFile(resource, text, parsed);
    });
  }
}

/** Empty if there are none. */
function describeErrors(problems: readonly FileProblem[]): string {
  const [first, ...others] = problems.filter(({ severity }) => severity === "error");
  if (!first) return "";
  const more = others.length > 0 ? ` Run \`scopediff lint\` to see ${others.length} more.` : "";
  return `${first.file.describe(first)}: ${first.message}${more}`;
}

function reject(errors: string): void {
  if (errors !== "") throw new InputError("bad-syntax", `The syntax cannot be loaded. ${errors}`);
}
