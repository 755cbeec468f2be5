import type { ContentCache } from "../core/cache";
import { InputError } from "../core/errors";
import type { ResourcePath } from "../core/reading";
import { isTmLanguage, parseSyntaxFile, parseSyntaxHeader } from "../engine/parse/parse";
import type { SyntaxHeader } from "../engine/parse/syntax-file";
import { fileStamp } from "../files/paths";
import type { DecodedText } from "../files/text";
import type { FirstLinePatterns } from "./catalog";
import { isSyntaxFile } from "./file-kinds";
import type { PackageSource } from "./package-source";
import { readStored } from "./resources";
import type { FoundPackage, StoredResource } from "./scan";

export interface HeaderResult {
  readonly header?: SyntaxHeader;
  readonly problem?: string;
}

export function readHeader(resource: ResourcePath, read: () => Omit<DecodedText, "encoding">): HeaderResult {
  try {
    const { text, note } = read();
    const header = parseSyntaxHeader(text, resource);
    if (header.scope !== undefined) return { header, problem: note };
    const salvaged = parseSyntaxHeader(identifyingParts(text, resource), resource);
    if (salvaged.scope !== undefined) return { header: salvaged, problem: note };
    const cause = parseSyntaxFile(text, resource).problems[0]?.message ?? "";
    return { header, problem: `${resource} has no readable scope, so only its path finds it. ${cause}`.trimEnd() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problem: error.message };
  }
}

/**
 * The scope and the extensions of a syntax that does not parse. With them it keeps its place and fails the documents
 * that need it, where otherwise a default package would answer for them.
 */
function identifyingParts(text: string, resource: ResourcePath): string {
  if (!isTmLanguage(resource)) {
    return (text.match(/^(scope|file_extensions):.*([\r\n]+[ \t]*-.*)*/gm) ?? []).join("\n");
  }
  const parts = text.match(/<key>(scopeName|fileTypes)<\/key>\s*<(string|array)>.*?<\/\2>/gs) ?? [];
  return `<plist><dict>${parts.join("")}</dict></plist>`;
}

/**
 * The headers of stored syntaxes. Those of one source are one cache entry, keyed by its files' sizes and times, so a
 * fresh process opens no syntax file to pick one, and an edit in the workspace leaves the default packages' entry valid.
 */
export class HeaderIndex {
  private readonly results = new Map<StoredResource, HeaderResult | undefined>();
  private readonly keys = new Map<PackageSource, string>();

  constructor(private readonly cache: ContentCache | undefined) {}

  /** @param packages All packages, among which are the others from the same source. */
  get(syntax: StoredResource, packages: readonly FoundPackage[]): HeaderResult {
    if (!this.results.has(syntax)) this.load(syntax.owner.source, packages);
    return this.results.get(syntax) ?? {};
  }

  /**
   * Keeps expanded first-line patterns, which would otherwise take loading dozens of syntaxes. Variables can be inherited
   * from any package, so the patterns are valid only while no syntax changes. Call it after `get`.
   */
  cachingPatterns(patterns: FirstLinePatterns, packages: readonly FoundPackage[]): FirstLinePatterns {
    return {
      firstLinePattern: (resource) => {
        const sources = new Set(packages.map(({ source }) => source));
        const key = [resource, ...[...sources].map((source) => this.keys.get(source))].join("\n");
        const cached = this.cache?.get("first-line", key);
        if (cached !== undefined) return cached;
        const pattern = patterns.firstLinePattern(resource);
        if (pattern !== undefined) this.cache?.set("first-line", key, pattern);
        return pattern;
      },
    };
  }

  private load(source: PackageSource, packages: readonly FoundPackage[]): void {
    const syntaxes = packages.flatMap((found) =>
      found.source === source ? found.resources.filter(({ resource }) => isSyntaxFile(resource)) : [],
    );
    const key = syntaxes.map(fingerprint).join("\n");
    this.keys.set(source, key);
    const cached = this.cache?.get("syntax-headers", key);
    const results =
      cached === undefined
        ? syntaxes.map((syntax) => readHeader(syntax.resource, () => readStored(syntax)))
        : (JSON.parse(cached) as HeaderResult[]);
    // A file that could not be read may be readable next time.
    if (cached === undefined && results.every(({ header }) => header)) {
      this.cache?.set("syntax-headers", key, JSON.stringify(results));
    }
    syntaxes.forEach((syntax, index) => this.results.set(syntax, results[index]));
  }
}

function fingerprint({ resource, path, packed }: StoredResource): string {
  return `${resource}|${packed ? `${packed.entry.size}|${packed.entry.checksum}` : fileStamp(path)}`;
}
