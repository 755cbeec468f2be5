import { join } from "node:path";
import { Bridges } from "../bridge/bridges";
import type { ServiceOptions } from "../config/options";
import { unavailable, type Unavailable } from "../core/errors";
import type { Side } from "../core/finding";
import { Listeners } from "../core/listeners";
import { RequestLog } from "../core/request-log";
import type { ReferenceId, ScopesResult } from "../core/results";
import { CONFIG_FILE_NAME, isWithin } from "../files/paths";
import type { DecodedText } from "../files/text";
import type { CatalogEntry } from "../packages/catalog";
import type { Packages, PackagesDescription } from "../packages/packages";
import type { GrammarsDescription } from "../worker/inventory";
import type { InputOf, OperationName, OutputOf } from "../worker/operations";
import type { PackageFinder } from "../worker/package-finder";
import type { ScopesPlace } from "../worker/scopes";
import type { PackageExtras } from "../worker/settings";
import { Sources } from "../worker/sources";
import { Workers, type RunOptions } from "../worker/workers";
import { targetOf, type Input } from "./batch";
import { compareFiles, type CompareRequest, type CompareResult } from "./compare";
import { OpenDocument, type DocumentDescription, type DocumentHost } from "./open-document";
import { homeOf, settleSetup } from "./setup";

export interface ScopesOptions extends ScopesPlace {
  /** `both` unless given. */
  readonly side?: Side | "both";
  readonly language?: string;
  readonly syntax?: string;
  /** The text of a `.sublime-syntax` that is in no file. */
  readonly inlineSyntax?: string;
  readonly signal?: AbortSignal;
}

/** What is in use. Timings and failures are in `Service.log`, and a real Sublime's health in `Service.bridge`. */
export interface ServiceStatus {
  readonly reference: ReferenceId;
  readonly packages: PackagesDescription | Unavailable;
  readonly grammars: GrammarsDescription | Unavailable;
}

/** The use cases that every host calls. Making one costs nothing: threads, packages and Sublime start on first use. */
export class Service {
  /** Recent requests, with their times and log lines. */
  readonly log = new RequestLog();
  readonly bridge: Bridges;
  /** For the use cases that have folders of their own. Hosts call the methods below. */
  readonly sources: Sources;
  private readonly changes = new Listeners();
  private readonly workers: Workers;
  private readonly host: DocumentHost;
  private finder: Promise<PackageFinder> | undefined;

  constructor(options: ServiceOptions = {}) {
    const { log } = this;
    const sources = (this.sources = new Sources(options, () => this.changes.notify()));
    this.bridge = new Bridges({
      log,
      settings: () => ({ ...sources.options, workspace: sources.options.workspace?.[0] }),
      packages: () => this.packages(),
    });
    const workers = (this.workers = new Workers(sources, log, async ({ id, extras }) =>
      this.bridge.reference(id, await this.packages(extras)),
    ));
    this.host = {
      sources,
      workers,
      lane: workers.openLane(),
      reference: () => this.reference(),
      onDidChange: (listener) => this.onDidChange(listener),
    };
  }

  get options(): ServiceOptions {
    return this.sources.options;
  }

  /** Replaces all the options. */
  configure(options: ServiceOptions): void {
    this.sources.configure(options);
  }

  /** Unsaved text that stands in for a file, such as a syntax or a grammar. `undefined` goes back to the disk. */
  setOverlay(path: string, text: string | undefined): void {
    this.sources.setOverlay(path, text);
  }

  /** Says that these files were created, changed or deleted. With no paths, everything is looked for again. */
  filesChanged(paths?: readonly string[]): void {
    this.sources.filesChanged(paths);
  }

  /** Whether a change to this file can change the results of other files. */
  isSource(path: string): boolean {
    return this.sources.isSource(path);
  }

  /** Fires when earlier results may no longer hold. Returns the function that unsubscribes. */
  onDidChange(listener: () => void): () => void {
    return this.changes.add(listener);
  }

  /** A file's unsaved text, or else what is on disk. Throws `InputError`. */
  readText(path: string): DecodedText {
    return this.sources.readText(path);
  }

  /** The configuration file that governs a document, or else where one belongs: at the top of its workspace folder. */
  configFileFor(path: string | undefined): string {
    const home = homeOf(this.sources, path);
    const root = this.sources.settings.sublime.search.workspace.findLast((folder) => isWithin(folder, home));
    return this.sources.configs.pathFor(home) ?? join(root ?? home, CONFIG_FILE_NAME);
  }

  /** Who answers for Sublime now. A reference that was named is the answer, whether or not it works. */
  async reference(): Promise<ReferenceId> {
    const { reference = "auto" } = this.options;
    return reference === "auto" ? this.bridge.resolveAuto() : reference;
  }

  compare(inputs: readonly Input[], request: CompareRequest = {}): Promise<CompareResult> {
    return compareFiles(this.host, inputs, request);
  }

  /** The tokens of a file or of text. Rejects with an `InputError` if a side that was asked for cannot read it. */
  async scopes(input: Input, options: ScopesOptions = {}): Promise<ScopesResult> {
    this.workers.warmUp();
    const { side = "both", line, column, syntax, inlineSyntax, signal } = options;
    const { name, path, text = this.sources.overlayOf(name), language = options.language } = targetOf(input);
    const { setup } = await settleSetup(this.sources, { path, language, syntax }, await this.reference());
    return this.run(
      "scopes",
      { name, text, setup: { ...setup, inlineSyntax }, side, line, column },
      { subject: name, signal },
    );
  }

  open(document: DocumentDescription): OpenDocument {
    return new OpenDocument(this.host, document);
  }

  async status(): Promise<ServiceStatus> {
    return {
      reference: await this.reference(),
      packages: await this.describePackages().catch(unavailable),
      grammars: await this.run("describeGrammars", undefined).catch(unavailable),
    };
  }

  describePackages(): Promise<PackagesDescription> {
    return this.run("describePackages", undefined);
  }

  listSyntaxes(): Promise<readonly CatalogEntry[]> {
    return this.run("listSyntaxes", undefined);
  }

  /** The text of a `Packages/` resource. */
  readResource(resource: string): Promise<string | undefined> {
    return this.run("readResource", resource, { subject: resource });
  }

  /** The packages, opened on this thread, which only a real Sublime needs. Workers have their own. */
  async packages(extras?: PackageExtras): Promise<Packages> {
    const warn = (message: string) => this.log.write("WARNING", "packages", message);
    this.finder ??= import("../worker/package-finder").then(({ PackageFinder }) => new PackageFinder(warn));
    return (await this.finder).find(this.sources.settings.sublime, extras);
  }

  /** Runs an operation in a worker, under the time and memory limits. Calls made together are spread over workers. */
  run<Name extends OperationName>(name: Name, input: InputOf<Name>, options?: RunOptions): Promise<OutputOf<Name>> {
    return this.workers.run(name, input, options);
  }

  /** Ends the threads and any container. Requests in hand reject with an `AbortError`. */
  async dispose(): Promise<void> {
    await Promise.all([this.workers.dispose(), this.bridge.dispose()]);
  }
}
