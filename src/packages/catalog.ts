import { parse } from "jsonc-parser";
import { InputError } from "../core/errors";
import type { ResourcePath } from "../core/reading";
import { isTmLanguage } from "../engine/parse/parse";
import type { SyntaxHeader } from "../engine/parse/syntax-file";
import { Regex } from "../engine/regex/oniguruma";
import { ifReadable } from "../files/file-error";
import { isSettingsFile, stemOf } from "./file-kinds";
import type { Resources } from "./resources";

export interface CatalogEntry extends SyntaxHeader {
  readonly resource: ResourcePath;
  /** The declared name, or else the file's. */
  readonly name: string;
}

/** A syntax as the library and the JSON output describe it. */
export function syntaxInfo({ resource, name, scope, hidden, extensions }: CatalogEntry) {
  return { path: resource, name, scope, hidden, extensions: [...extensions] };
}

export function syntaxInfos(entries: readonly CatalogEntry[]) {
  return entries.map(syntaxInfo).sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Expands the variables in a syntax's `first_line_match`, which takes loading it. A `SyntaxSet` does this. */
export interface FirstLinePatterns {
  firstLinePattern(resource: ResourcePath): string | undefined;
}

/** Sublime looks no further into the first line. */
const FIRST_LINE_LENGTH = 1024;

/** How Sublime's own settings settle a tie. They apply to a copy of its packages that has no settings files. */
const SHIPPED_EXTENSIONS = new Map([["C++", ["h"]]]);

/** Finds a syntax from the headers alone. Where several fit, the one loaded last wins. */
export class SyntaxCatalog {
  /** Best first. */
  readonly entries: readonly CatalogEntry[];
  /** Each `.tmLanguage` that is an older form of a syntax beside it, or is VS Code's side of the comparison. */
  readonly lastResorts: ReadonlySet<ResourcePath>;
  private readonly byScope = new Map<string, CatalogEntry>();
  private readonly firstLines = new Map<CatalogEntry, Regex | undefined>();
  private claims: Map<string, CatalogEntry>[] | undefined;

  /** @param inLoadOrder The syntaxes of `resources`. */
  constructor(
    inLoadOrder: readonly CatalogEntry[],
    private readonly resources: Resources,
  ) {
    const packageOf = ({ resource }: CatalogEntry) => resources.stored.get(resource)?.owner;
    const withNewFormat = new Set(inLoadOrder.filter(({ resource }) => !isTmLanguage(resource)).map(packageOf));
    const isForVsCode = ({ resource }: CatalogEntry) => {
      const { path = "", owner } = resources.stored.get(resource) ?? {};
      const source = owner?.source;
      return source?.kind === "package" && source.origin === "workspace" && !source.sublimeGrammars?.includes(path);
    };
    const isLastResort = (entry: CatalogEntry) =>
      isTmLanguage(entry.resource) && (withNewFormat.has(packageOf(entry)) || isForVsCode(entry));
    this.lastResorts = new Set(inLoadOrder.filter(isLastResort).map(({ resource }) => resource));
    this.entries = inLoadOrder.toReversed().sort((a, b) => Number(isLastResort(a)) - Number(isLastResort(b)));
    for (const entry of this.entries.toReversed()) if (entry.scope) this.byScope.set(entry.scope, entry);
  }

  withScope(scope: string): CatalogEntry | undefined {
    return this.byScope.get(scope);
  }

  /** By the name in Sublime's menu or the file's name without its extension, in the exact case if there is one. */
  named(name: string): CatalogEntry | undefined {
    const lower = name.toLowerCase();
    const entries = this.visibleFirst();
    return (
      entries.find((entry) => entry.name === name) ??
      entries.find((entry) => entry.name.toLowerCase() === lower) ??
      entries.find((entry) => stemOf(entry.resource).toLowerCase() === lower)
    );
  }

  /** By the `extensions` of syntax settings, then by the syntaxes' own lists. In each the longest ending wins. */
  forFileName(fileName: string): CatalogEntry | undefined {
    const parts = fileName.split(".");
    const endings = parts.map((_, index) => parts.slice(index).join("."));
    this.claims ??= [this.claimsOfSettings(), this.visibleFirst()].map(indexByExtension);
    for (const claims of this.claims) {
      for (const ending of endings) {
        const entry = claims.get(ending) ?? claims.get(anyCase(ending));
        if (entry) return entry;
      }
    }
    return undefined;
  }

  /** Oniguruma must be loaded. */
  forFirstLine(firstLine: string, patterns: FirstLinePatterns): CatalogEntry | undefined {
    const line = firstLine.slice(0, FIRST_LINE_LENGTH);
    return this.visibleFirst().find((entry) => {
      if (!this.firstLines.has(entry)) this.firstLines.set(entry, firstLineRegex(entry, patterns));
      return this.firstLines.get(entry)?.search(line);
    });
  }

  private visibleFirst(): CatalogEntry[] {
    return this.entries.toSorted((a, b) => Number(a.hidden) - Number(b.hidden));
  }

  /** Best first. Settings files of one name are merged key by key, so only the last list for a syntax counts. */
  private claimsOfSettings(): CatalogEntry[] {
    const byStem = new Map(this.entries.toReversed().map((entry) => [stemOf(entry.resource), entry]));
    const lists = new Map(SHIPPED_EXTENSIONS);
    for (const resource of this.resources.list().filter(isSettingsFile)) {
      const stem = stemOf(resource);
      if (!byStem.has(stem)) continue;
      const extensions = listSetting(ifReadable(() => this.resources.read(resource)) ?? "", "extensions");
      if (!extensions) continue;
      lists.delete(stem);
      lists.set(stem, extensions);
    }
    return [...lists].toReversed().flatMap(([stem, extensions]) => {
      const entry = byStem.get(stem);
      return entry ? { ...entry, extensions } : [];
    });
  }
}

function firstLineRegex({ resource, firstLineMatch }: CatalogEntry, patterns: FirstLinePatterns): Regex | undefined {
  try {
    const pattern = firstLineMatch?.text.includes("{{") ? patterns.firstLinePattern(resource) : firstLineMatch?.text;
    return pattern ? new Regex(pattern) : undefined;
  } catch (error) {
    // One broken syntax must not stop every file that is picked by its first line. The linter reports it.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A key that no file name can have. */
const anyCase = (ending: string): string => `/${ending.toLowerCase()}`;

function indexByExtension(bestFirst: readonly CatalogEntry[]): Map<string, CatalogEntry> {
  const index = new Map<string, CatalogEntry>();
  for (const entry of bestFirst.toReversed()) {
    for (const extension of entry.extensions) index.set(extension, entry).set(anyCase(extension), entry);
  }
  return index;
}

/** A list of strings from a `.sublime-settings` file, which may have comments and trailing commas. */
export function listSetting(text: string, key: string): string[] | undefined {
  if (!text.includes(key)) return undefined;
  const settings: unknown = parse(text, [], { allowTrailingComma: true });
  const value: unknown = typeof settings === "object" && settings !== null ? Reflect.get(settings, key) : undefined;
  return Array.isArray(value) ? value.filter((item) => typeof item === "string") : undefined;
}
