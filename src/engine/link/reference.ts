import type { ResourcePath } from "../../core/reading";

/** What `include`, `push`, `set`, `embed` and `branch` can name. Without `context`, a whole syntax is meant. */
type ContextReference =
  { readonly kind: "local"; readonly context: string } | { readonly kind: "top-level" } | ForeignReference;

export interface ForeignReference {
  readonly kind: "scope" | "path";
  readonly syntax: string;
  readonly context?: string;
}

// A path can hold `#` itself, as in `Packages/C#/`.
const BY_PATH = /^(.*\.(?:sublime-syntax|(?:hidden-)?tmLanguage))(?:#(.*))?$/is;
const BY_SCOPE = /^scope:([^#]*)(?:#(.*))?$/s;

export function parseReference(text: string): ContextReference {
  if (text === "$top_level_main") return { kind: "top-level" };
  const byScope = BY_SCOPE.exec(text);
  const [, syntax, context] = byScope ?? BY_PATH.exec(text) ?? [];
  if (syntax === undefined) return { kind: "local", context: text };
  return { kind: byScope ? "scope" : "path", syntax: syntax.trim(), context };
}

/** The resource that a reference written in `from` means, if there is one. */
export function findSyntax(
  source: SyntaxSource,
  { kind, syntax }: ForeignReference,
  from: ResourcePath,
): ResourcePath | undefined {
  if (kind === "scope") return source.findByScope(syntax);
  const path = syntax.startsWith("Packages/") ? syntax : besideFile(from, syntax);
  const shadow = path.replace(/\.(?:hidden-)?tmLanguage$/i, ".sublime-syntax");
  const found = [...new Set([shadow, path])].find((resource) => source.read(resource) !== undefined);
  return found ?? (syntax.includes("/") ? undefined : source.findByFileName(syntax));
}

function besideFile(file: ResourcePath, relative: string): ResourcePath {
  const segments = file.split("/").slice(0, -1);
  for (const segment of relative.split("/")) {
    if (segment === "..") segments.pop();
    else if (segment !== ".") segments.push(segment);
  }
  return segments.join("/");
}

/** Where the engine gets syntax files. Synchronous, because a syntax is loaded when a document first enters it. */
export interface SyntaxSource {
  /** The decoded text, or undefined if there is no such resource. */
  read(resource: ResourcePath): string | undefined;
  /** The syntax that `scope:` references mean. */
  findByScope(scope: string): ResourcePath | undefined;
  /** A syntax with this base name, in any package. */
  findByFileName(fileName: string): ResourcePath | undefined;
}
