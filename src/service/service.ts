import { dirname, join, resolve } from "node:path";
import { Bridges } from "../bridge/bridges";
import type { Config } from "../config/config";
import type { ServiceOptions } from "../config/options";
import { InputError, unavailable, type Unavailable } from "../core/errors";
import { RequestLog } from "../core/request-log";
import type { ReferenceId } from "../core/results";
import { CONFIG_FILE_NAME, isWithin } from "../files/paths";
import type { PackagesDescription, PackageSet } from "../packages/package-set";
import type { DocumentIdentity } from "../worker/choose";
import type { DocumentSetup } from "../worker/document";
import type { GrammarsDescription } from "../worker/inventory";
import type { PackageFinder } from "../worker/package-finder";
import type { PackageExtras } from "../worker/settings";
import { Sources } from "../worker/sources";
import { Workers } from "../worker/workers";

/** What is in use. Timings and failures are in `Service.log`, and a real Sublime's health in `Service.bridge`. */
export interface ServiceStatus {
  readonly reference: ReferenceId;
  readonly packages: PackagesDescription | Unavailable;
  readonly grammars: GrammarsDescription | Unavailable;
}

/**
 * What the use cases of this folder work with. A host makes one and passes it to them. Making one costs nothing: threads,
 * packages and Sublime start on first use.
 */
export class Service {
  /** Recent requests, with their times and log lines. */
  readonly log = new RequestLog();
  readonly sources: Sources;
  readonly workers: Workers;
  readonly bridge: Bridges;
  private finder: Promise<PackageFinder> | undefined;

  constructor(options: ServiceOptions = {}) {
    const { log } = this;
    const sources = (this.sources = new Sources(options));
    this.bridge = new Bridges({
      log,
      settings: () => ({ ...sources.options, workspace: sources.options.workspace?.[0] }),
      packages: () => this.packages(),
      findFaults: (search) => this.workers.findFaults(search),
    });
    this.workers = new Workers(sources, log, async ({ id, extras }) =>
      this.bridge.reference(id, await this.packages(extras)),
    );
  }

  /** Who answers for Sublime now. A reference that was named is the answer, whether or not it works. */
  async reference(): Promise<ReferenceId> {
    const { reference = "auto" } = this.sources.options;
    return reference === "auto" ? this.bridge.resolveAuto() : reference;
  }

  /** Joins a request, the host's options and the document's configuration, in falling priority. */
  async setupFor(
    { path, language, languageDecides, syntax }: DocumentIdentity,
    reference?: ReferenceId,
  ): Promise<DocumentSetup> {
    const config = await this.configFor(path);
    return {
      path: path === undefined ? undefined : resolve(path),
      language,
      languageDecides,
      syntax,
      syntaxes: { ...config?.syntaxes, ...this.sources.options.syntaxes },
      accepted: config?.acceptedIn(path),
      severities: config?.values.severity,
      reference: reference ?? (await this.reference()),
    };
  }

  /** Names each language that the documents' configurations mention and no VS Code extension defines. */
  async configWarnings(paths: readonly (string | undefined)[]): Promise<string[]> {
    // A broken configuration is reported for each document that it governs.
    const configs = await Promise.allSettled(paths.map((path) => this.configFor(path)));
    const valid = new Set(configs.flatMap((each) => (each.status === "fulfilled" && each.value) || []));
    const named = [...valid].flatMap((config) => [...config.languages]);
    if (named.length === 0) return [];
    const ids = await this.workers.run(
      "languageIds",
      named.map(([name]) => name),
    );
    return named
      .filter(([name]) => !ids.has(name))
      .map(
        ([name, place]) =>
          `${place}: VS Code knows no language "${name}" here, so this setting does nothing. Use a language's id or alias.`,
      );
  }

  async refuseIfIgnored(path: string | undefined): Promise<void> {
    const config = await this.configFor(path);
    if (path === undefined || !config?.ignores(resolve(path))) return;
    throw new InputError("ignored", `It is ignored by ${config.file.placeOf(["ignore"])}.`);
  }

  /** The configuration that governs a document. */
  configFor(path: string | undefined): Promise<Config | undefined> {
    return this.sources.configs.configFor(this.folderOf(path));
  }

  /** The configuration file that governs a document, or else where one belongs: at the top of its workspace folder. */
  configFileFor(path: string | undefined): string {
    const folder = this.folderOf(path);
    const root = this.sources.settings.sublime.search.workspace.findLast((each) => isWithin(each, folder));
    return this.sources.configs.pathFor(folder) ?? join(root ?? folder, CONFIG_FILE_NAME);
  }

  async status(): Promise<ServiceStatus> {
    return {
      reference: await this.reference(),
      packages: await this.workers.run("describePackages", undefined).catch(unavailable),
      grammars: await this.workers.run("describeGrammars", undefined).catch(unavailable),
    };
  }

  /** The packages, opened on this thread, which only a real Sublime needs. Workers have their own. */
  async packages(extras?: PackageExtras): Promise<PackageSet> {
    const warn = (message: string) => this.log.write("WARNING", "packages", message);
    this.finder ??= import("../worker/package-finder").then(({ PackageFinder }) => new PackageFinder(warn));
    return (await this.finder).find(this.sources.settings.sublime, extras);
  }

  /** Ends the threads and any container. Requests in hand reject with an `AbortError`. */
  async dispose(): Promise<void> {
    await Promise.all([this.workers.dispose(), this.bridge.dispose()]);
  }

  /** Text with no name belongs to the first workspace folder. */
  private folderOf(path: string | undefined): string {
    return path === undefined ? resolve(this.sources.options.workspace?.[0] ?? ".") : dirname(resolve(path));
  }
}
