import { existsSync } from "node:fs";
import { dirname, posix, resolve, win32 } from "node:path";
import picomatch from "picomatch";
import type { ContentCache } from "../core/cache";
import { InputError } from "../core/errors";
import type { ResourcePath } from "../core/reading";
import type { SyntaxSource } from "../engine/link/reference";
import type { Overlays } from "../files/text";
import type { SourceProblem } from "../files/workspace";
import { SyntaxCatalog, type CatalogEntry, type FirstLinePatterns } from "./catalog";
import { isPackageFile, isSyntaxFile, stemOf } from "./file-kinds";
import { readFolder } from "./folder";
import { HeaderIndex, readHeader } from "./header-index";
import type { PackageOrigin, PackageSources } from "./package-source";
import { isResourcePath, Resources } from "./resources";
import { scanSources, type Scan } from "./scan";
import { missingDefaults } from "./sources";
import { workspacePackages } from "./workspace";

/** What was found and where, as plain data. */
export interface PackagesDescription extends PackageSources {
  /** In load order. `source` is an index into `sources`. */
  readonly packages: readonly { name: string; origin: PackageOrigin; path: string; source: number; syntaxes: number }[];
  readonly problems: readonly SourceProblem[];
}

/** What a `Packages` shares with those made from it. */
interface SharedState {
  readonly scan: Scan;
  readonly headers: HeaderIndex;
  readonly overlays: Overlays;
}

/**
 * Sublime's packages as one set of resources, and the syntaxes among them. It lists the folders once, when it is made:
 * make a new one after files on disk have changed.
 */
export class PackageSet implements SyntaxSource {
  private readonly shared: SharedState;
  private readonly resources: Resources;
  private readonly headerProblems: SourceProblem[] = [];
  private builtCatalog: SyntaxCatalog | undefined;

  constructor(
    readonly sources: PackageSources,
    options: { readonly cache?: ContentCache | undefined } | SharedState = {},
  ) {
    this.shared =
      "scan" in options
        ? options
        : { scan: scanSources(sources.sources), headers: new HeaderIndex(options.cache), overlays: new Map() };
    this.resources = new Resources(this.shared.scan.packages, this.shared.overlays);
  }

  /** With this unsaved or inline text in place of earlier overlays. A saved syntax outside all packages is added. */
  withOverlays(overlays: Overlays): PackageSet {
    const base = [...overlays.keys()].reduce<PackageSet>((packages, key) => packages.withFile(key), this);
    return new PackageSet(base.sources, { ...base.shared, overlays: new Map(overlays) });
  }

  /** With a syntax file that is in no package yet, and the files beside it. For any other argument, the same set. */
  withFile(file: string): PackageSet {
    if (!isSyntaxFile(file) || isResourcePath(file) || !existsSync(file)) return this;
    const known = this.resourceOf(file);
    if (known !== undefined && this.resources.stored.has(known)) return this;
    const path = resolve(file);
    const beside = readFolder(dirname(path)).filter((entry) => !entry.isFolder && isPackageFile(entry.name));
    const added = workspacePackages(dirname(path), [...new Set([path, ...beside.map((entry) => entry.path)])]);
    const sources = { ...this.sources, sources: [...this.sources.sources, ...added] };
    return new PackageSet(sources, { ...this.shared, scan: scanSources(added, this.shared.scan) });
  }

  has(resource: ResourcePath): boolean {
    return this.resources.has(resource);
  }

  /** Throws `InputError` if the resource is there but cannot be read. */
  read(resource: ResourcePath): string | undefined {
    return this.resources.read(resource);
  }

  /** Undefined for a resource in an archive or only in memory. */
  pathOf(resource: ResourcePath): string | undefined {
    return this.resources.pathOf(resource);
  }

  /** The name that a file has, or would have once saved. Undefined if it is in no package or is overridden. */
  resourceOf(file: string): ResourcePath | undefined {
    return this.resources.resourceOf(file);
  }

  /** Where a resource's text comes from. Undefined if there is no such resource. */
  originOf(resource: ResourcePath): PackageOrigin | "overlay" | undefined {
    return this.resources.overlaid.has(resource) ? "overlay" : this.resources.stored.get(resource)?.owner.source.origin;
  }

  /** Whether it is one of Sublime's own files, unchanged. */
  isDefault(resource: ResourcePath): boolean {
    const origin = this.originOf(resource);
    return origin === "shipped" || origin === "downloaded" || origin === "bundled";
  }

  /** Like `originOf`, for the saved file beneath any unsaved text. */
  savedOriginOf(resource: ResourcePath): PackageOrigin | undefined {
    return this.resources.stored.get(resource)?.owner.source.origin;
  }

  /** The files and archives that hold a resource: the one that is read, then those that it overrides. */
  copiesOf(resource: ResourcePath): { path: string; origin: PackageOrigin }[] {
    const name = resource.split("/")[1];
    return this.shared.scan.packages
      .flatMap((found) => (found.name === name ? found.resources.filter((each) => each.resource === resource) : []))
      .map(({ path, owner }) => ({ path, origin: owner.source.origin }))
      .reverse();
  }

  /** Whether a syntax is a `.tmLanguage` that is used only where nothing else fits. */
  isLastResort(resource: ResourcePath): boolean {
    return this.catalog.lastResorts.has(resource);
  }

  /** Resources whose base name matches a glob in any case, in load order. An empty pattern matches all. */
  findResources(pattern: string): ResourcePath[] {
    // As in Sublime, only `*`, `?` and `[…]` are special: names such as `HTML (Rails)` and `C++` are common.
    const glob = pattern.replace(/[(){}|+!@\\]/g, "\\$&").replaceAll("[\\!", "[^");
    const matches = picomatch(glob || "*", { nocase: true, dot: true });
    return this.resources.list().filter((resource) => matches(posix.basename(resource)));
  }

  /** Every syntax, hidden ones included, best first. */
  get syntaxes(): readonly CatalogEntry[] {
    return this.catalog.entries;
  }

  findByScope(scope: string): ResourcePath | undefined {
    return this.catalog.withScope(scope)?.resource;
  }

  /** @param near A resource whose package is searched first. */
  findByFileName(fileName: string, near?: ResourcePath): ResourcePath | undefined {
    const found = this.resources.list().filter((resource) => resource.endsWith(`/${fileName}`));
    const home = near?.split("/")[1];
    return found.findLast((resource) => resource.split("/")[1] === home) ?? found.at(-1);
  }

  /** By `Packages/` path, file path, file name, scope or name. For a file that may be in no package, see `withFile`. */
  find(query: string): ResourcePath | undefined {
    if (!isSyntaxFile(query)) return this.findByScope(query) ?? this.catalog.named(query)?.resource;
    if (this.has(query)) return query;
    const candidates = [this.resourceOf(query), this.findByFileName(query)];
    return candidates.find((resource) => resource !== undefined && this.has(resource));
  }

  /** Like `find`, but throws an `InputError` that says what to do: `no-packages` or `unknown-syntax`. */
  resolve(query: string): ResourcePath {
    const resource = this.find(query);
    if (resource !== undefined) return resource;
    const cause = `There is no Sublime syntax "${query}".`;
    const alike = this.suggest(query);
    if (alike) throw new InputError("unknown-syntax", `${cause} Did you mean "${alike}"?`);
    const [problem] = this.problems;
    const lines = [
      `${cause} \`scopediff packages list --syntaxes\` shows those there are, and --package adds a package.`,
      ...(problem ? [`This may be why: ${problem.message}`] : []),
    ];
    throw missingDefaults(this.sources, cause) ?? new InputError("unknown-syntax", lines.join("\n"));
  }

  /** Sublime's choice for a file. Undefined where it would fall back to plain text. Oniguruma must be loaded. */
  forFile(file: string, firstLine: string, patterns: FirstLinePatterns): ResourcePath | undefined {
    const { headers, scan, overlays } = this.shared;
    const expanded = overlays.size === 0 ? headers.cachingPatterns(patterns, scan.packages) : patterns;
    // The Windows rules split at both kinds of slash.
    return (this.catalog.forFileName(win32.basename(file)) ?? this.catalog.forFirstLine(firstLine, expanded))?.resource;
  }

  /** What was left out or is in doubt: damaged archives, unreadable files, links that loop. */
  get problems(): SourceProblem[] {
    this.builtCatalog ??= this.buildCatalog();
    return [...(this.sources.problems ?? []), ...this.shared.scan.problems, ...this.headerProblems];
  }

  describe(): PackagesDescription {
    const packages = this.shared.scan.packages.map(({ name, path, source, resources }) => ({
      name,
      origin: source.origin,
      path,
      source: this.sources.sources.indexOf(source),
      syntaxes: resources.filter(({ resource }) => isSyntaxFile(resource)).length,
    }));
    return { ...this.sources, packages, problems: this.problems };
  }

  private get catalog(): SyntaxCatalog {
    return (this.builtCatalog ??= this.buildCatalog());
  }

  private buildCatalog(): SyntaxCatalog {
    const { headers, scan } = this.shared;
    const entries = this.resources
      .list()
      .filter(isSyntaxFile)
      .map((resource) => {
        const stored = this.resources.stored.get(resource);
        const text = this.resources.overlaid.get(resource);
        const saved = stored && headers.get(stored, scan.packages);
        const unsaved = text === undefined ? undefined : readHeader(resource, () => ({ text }));
        // Halfway through an edit the header may not parse. Its files then show that error, not another syntax.
        const { header, problem } = (unsaved?.header?.scope ? unsaved : (saved ?? unsaved)) ?? {};
        if (problem) this.headerProblems.push({ path: stored?.path ?? resource, message: problem });
        return { hidden: false, extensions: [], ...header, resource, name: header?.name ?? stemOf(resource) };
      });
    return new SyntaxCatalog(entries, this.resources);
  }

  /** The same file in another package, a longer scope such as `source.shell.bash`, or a scope's last word as a name. */
  private suggest(query: string): string | undefined {
    if (isSyntaxFile(query)) return this.findByFileName(win32.basename(query));
    const word = query.toLowerCase().split(".").at(-1) ?? "";
    const scopes = this.syntaxes.flatMap(({ scope, hidden }) => (scope && !hidden ? scope : []));
    const [shortest] = scopes.filter((scope) => scope.split(".").includes(word)).sort((a, b) => a.length - b.length);
    return (this.catalog.named(word) ?? this.catalog.forFileName(word))?.scope ?? shortest;
  }
}
