import { posix } from "node:path";
import { remember, type ContentCache } from "../core/cache";
import { InputError } from "../core/errors";
import type { ResourcePath } from "../core/reading";
import { referencesOf } from "../engine/link/check";
import { Definitions } from "../engine/link/definitions";
import { LinkedSyntax } from "../engine/link/linked-syntax";
import { parseReference, type ForeignReference, type SyntaxSource } from "../engine/link/reference";
import type { SourceFile } from "../engine/link/source-file";
import { reachable } from "./graph";
import { LintedSyntax } from "./syntax";

interface ListedSyntaxes extends SyntaxSource {
  readonly syntaxes: readonly { readonly resource: ResourcePath; readonly scope?: string }[];
}

/** How other syntaxes enter one: by which contexts, and who they are. */
interface Uses {
  readonly contexts: ReadonlySet<string>;
  readonly users: readonly LintedSyntax[];
}

/** All syntaxes, broken ones too, and who extends or refers to whom. It never sees a file change. */
export class SyntaxIndex {
  private readonly definitions: Definitions;
  private readonly syntaxes = new Map<ResourcePath, LintedSyntax>();
  private readonly texts = new Map<ResourcePath, string>();
  private readonly families = new Map<LintedSyntax, LintedSyntax[]>();
  private readonly uses = new Map<LintedSyntax, Uses>();

  constructor(
    readonly source: ListedSyntaxes,
    cache?: ContentCache,
  ) {
    this.definitions = new Definitions(source, cache);
  }

  /** Throws an `InputError` if it or a parent cannot be read. */
  get(resource: ResourcePath): LintedSyntax {
    return remember(this.syntaxes, resource, () => {
      const linked: LinkedSyntax = new LinkedSyntax(this.definitions.get(resource), {
        topLevel: () => linked,
        find: (reference, from) => this.open(this.find(reference, from))?.linked ?? { reason: "it is missing" },
      });
      return new LintedSyntax(linked);
    });
  }

  /** Undefined where `get` throws. Linting that file says why. */
  open(resource: ResourcePath | undefined): LintedSyntax | undefined {
    return resource === undefined ? undefined : unlessUnreadable(() => this.get(resource));
  }

  /** Does not parse the syntax that it finds. */
  find(reference: ForeignReference, from: ResourcePath): ResourcePath | undefined {
    return unlessUnreadable(() => this.definitions.find(reference, from));
  }

  /** The syntax, then all that inherit from it. */
  familyOf(syntax: LintedSyntax): readonly LintedSyntax[] {
    const childrenOf = ({ file }: LintedSyntax) =>
      this.mentioning([posix.basename(file.resource)]).filter(({ definition }) => definition.lineage.includes(file));
    return remember(this.families, syntax, () => [...reachable([syntax], childrenOf)]);
  }

  usesOf(syntax: LintedSyntax): Uses {
    return remember(this.uses, syntax, () => {
      const { resource, parsed } = syntax.file;
      const { scope = "" } = parsed.header;
      // The last is how a .tmLanguage includes a grammar.
      const words = [posix.basename(resource), `scope:${scope}`, `<string>${scope}`];
      const contexts = new Set<string>();
      const users = this.mentioning(words).filter((user) => {
        const used = this.contextsNamedBy(user, syntax.file);
        for (const name of used) contexts.add(name);
        return used.length > 0;
      });
      return { contexts, users };
    });
  }

  private contextsNamedBy(user: LintedSyntax, target: SourceFile): string[] {
    return user.patterns.flatMap(({ pattern, file }) =>
      referencesOf(pattern).flatMap(({ text }) => {
        const reference = parseReference(text);
        const isTarget = "syntax" in reference && this.find(reference, file.resource) === target.resource;
        return isTarget ? (reference.context ?? "main") : [];
      }),
    );
  }

  /** Searching the texts first spares parsing most of them. */
  mentioning(words: readonly string[]): LintedSyntax[] {
    return this.source.syntaxes.flatMap(({ resource }) => {
      const text = remember(this.texts, resource, () => unlessUnreadable(() => this.source.read(resource)) ?? "");
      return (words.some((word) => text.includes(word)) && this.open(resource)) || [];
    });
  }
}

function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
