import { join } from "node:path";
import { messageOf } from "../core/errors";
import type { LogLevel } from "../core/log-line";
import type { ReferenceId } from "../core/results";
import { SyntaxSet } from "../engine/syntax-set";
import { DiskCache } from "../files/disk-cache";
import type { WorkspaceListing } from "../files/workspace";
import { isDefinitionFile } from "../packages/file-kinds";
import type { PackageSet } from "../packages/package-set";
import { EmbeddedReference } from "../reference/embedded";
import type { Reference } from "../reference/reference";
import type { GrammarCatalog } from "../textmate/catalog";
import { discoverGrammars } from "../textmate/discover";
import { GrammarSet } from "../textmate/grammar-set";
import { LanguageDetector } from "../textmate/languages";
import type { Theme } from "../textmate/theme";
import { PackageFinder } from "./package-finder";
import { remoteReference, type HostThread } from "./remote-reference";
import {
  LatestValue,
  type GrammarSearch,
  type PackageExtras,
  type VsCodeSettings,
  type WorkerSettings,
} from "./settings";

export interface SublimeSide {
  readonly packages: PackageSet;
  readonly syntaxes: SyntaxSet;
  readonly embedded: EmbeddedReference;
  readonly reference: (id: ReferenceId) => Reference;
}

export interface VsCodeSide {
  readonly catalog: GrammarCatalog;
  readonly grammars: GrammarSet;
  readonly detector: LanguageDetector;
}

/**
 * What an operation may use. Each part is loaded on first use, and stays the same object until the settings that it
 * depends on change: editing a syntax does not compile the grammars again.
 */
export class WorkerContext {
  private readonly finder = new PackageFinder((message) => this.log("WARNING", message));
  private readonly sublimeSides = new WeakMap<PackageSet, SublimeSide>();
  private readonly catalogs = new LatestValue((search: GrammarSearch) => this.findGrammars(search));

  private readonly vscodeSides = new LatestValue<VsCodeSettings, Promise<VsCodeSide>>(async (settings, previous) => {
    (await previous?.catch(() => undefined))?.grammars.dispose();
    const catalog = await this.catalogs.get(settings.search);
    const grammars = new GrammarSet(catalog, settings.overlays);
    return { catalog, grammars, detector: new LanguageDetector(catalog, settings.associations) };
  });

  private readonly themes = new LatestValue(
    async ([request, search]: readonly [WorkerSettings["theme"], GrammarSearch]) => {
      if (!request) return undefined;
      const { loadTheme } = await import("../textmate/theme-file");
      return loadTheme({ ...request, known: (await this.catalogs.get(search)).themes });
    },
  );

  constructor(
    private readonly host: HostThread,
    public settings: WorkerSettings,
  ) {}

  /** A second context on this thread, which loads everything for itself. */
  withSettings(settings: WorkerSettings): WorkerContext {
    return new WorkerContext(this.host, settings);
  }

  async sublime(extras: PackageExtras = {}): Promise<SublimeSide> {
    const packages = await this.finder.find(this.settings.sublime, extras);
    let side = this.sublimeSides.get(packages);
    if (!side) {
      const syntaxes = new SyntaxSet({ source: packages, cache: new DiskCache() });
      const embedded = new EmbeddedReference(packages, syntaxes);
      const reference = (id: ReferenceId) => (id === "embedded" ? embedded : remoteReference(this.host, id, extras));
      this.sublimeSides.set(packages, (side = { packages, syntaxes, embedded, reference }));
      const gaps = (packages.sources.problems ?? []).map(({ message }) => message);
      void this.host.$callEvent("foundSources", "sublime", workspaceFilesOf(packages), gaps);
    }
    return side;
  }

  vscode(): Promise<VsCodeSide> {
    return this.vscodeSides.get(this.settings.vscode);
  }

  /** The files of the workspace that concern either editor. */
  listWorkspace(): Promise<WorkspaceListing[]> {
    return this.finder.listWorkspace(this.settings.vscode.search);
  }

  theme(): Promise<Theme | undefined> {
    return this.themes.get([this.settings.theme, this.settings.vscode.search]);
  }

  /** For results that are worth having without their colours. */
  optionalTheme(): Promise<Theme | undefined> {
    return this.theme().catch((error: unknown) => {
      this.log("WARNING", messageOf(error));
      return undefined;
    });
  }

  /** Adds a line to the log of the request in hand. */
  log(level: LogLevel, message: string): void {
    void this.host.$callEvent("log", level, message);
  }

  private async findGrammars(search: GrammarSearch): Promise<GrammarCatalog> {
    const workspaces = await this.finder.listWorkspace(search);
    const catalog = await discoverGrammars({ ...search, workspaces, cache: new DiskCache() });
    const files = catalog.grammars.flatMap(({ path, sourcePath }) => (sourcePath ? [path, sourcePath] : path));
    const gaps = workspaces.flatMap(({ problems }) => problems.map(({ message }) => message));
    void this.host.$callEvent("foundSources", "vscode", files, [...gaps, ...catalog.problems]);
    return catalog;
  }
}

function workspaceFilesOf({ sources }: PackageSet): string[] {
  return sources.sources.flatMap((source) =>
    source.kind === "package"
      ? (source.files ?? []).filter(isDefinitionFile).map((file) => join(source.path, file))
      : [],
  );
}
