import { basename, resolve, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ConfigFinder } from "../config/config";
import type { EditorExtension, ServiceOptions } from "../config/options";
import type { Side } from "../core/finding";
import { Listeners } from "../core/listeners";
import { GITIGNORE } from "../files/gitignore";
import { CONFIG_FILE_NAME, foldersUpFrom } from "../files/paths";
import { readTextFile, type DecodedText } from "../files/text";
import { isArchive, isDefinitionFile } from "../packages/file-kinds";
import { mayBeGrammar } from "../textmate/file-kinds";
import type { WorkerSettings } from "./settings";

const PARTS = ["sublime", "vscode", "config"] as const;
type Part = (typeof PARTS)[number];

/** The host's record of what results depend on: options, unsaved text and changes on disk. It loads nothing itself. */
export class Sources {
  /** Why definitions may have been missed, such as a folder or a manifest that cannot be read, or too many files. */
  readonly warnings = new Set<string>();
  private readonly overlays = new Map<string, string>();
  /** The files that workers have found, and the folders above them. */
  private readonly known = { sublime: new Set<string>(), vscode: new Set<string>() };
  private readonly revisions = { sublime: 0, vscode: 0, config: 0 };
  private currentSettings: WorkerSettings | undefined;
  private currentConfigs: ConfigFinder | undefined;
  private readonly changes = new Listeners();

  constructor(public options: ServiceOptions) {}

  /** Fires when earlier results may no longer hold. Returns the function that unsubscribes. */
  onDidChange(listener: () => void): () => void {
    return this.changes.add(listener);
  }

  /** The same object until something changes. */
  get settings(): WorkerSettings {
    return (this.currentSettings ??= this.describe());
  }

  get configs(): ConfigFinder {
    return (this.currentConfigs ??= new ConfigFinder(this.options.configFile, (path) => this.readText(path).text));
  }

  /** Those that govern the workspace's folders, or else the working folder. */
  get projectConfigFiles(): string[] {
    const folders = this.options.workspace?.length ? this.options.workspace : ["."];
    return [...new Set(folders.flatMap((folder) => this.configs.pathFor(resolve(folder)) ?? []))];
  }

  /** Replaces all the options. */
  configure(options: ServiceOptions): void {
    if (isDeepStrictEqual(options, this.options)) return;
    this.options = options;
    this.changed();
  }

  /** Unsaved text that stands in for a file, such as a syntax or a grammar. `undefined` goes back to the disk. */
  setOverlay(given: string, text: string | undefined): void {
    const path = resolve(given);
    if (this.overlays.get(path) === text) return;
    if (text === undefined) this.overlays.delete(path);
    else this.overlays.set(path, text);
    if (this.isSource(path)) this.changed();
  }

  /** Says that these files were created, changed or deleted. With no paths, everything is looked for again. */
  filesChanged(paths?: readonly string[]): void {
    const parts = new Set(paths?.flatMap((path) => this.partsOf(resolve(path))) ?? PARTS);
    const revision = Math.max(...Object.values(this.revisions)) + 1;
    for (const part of parts) this.revisions[part] = revision;
    if (parts.size > 0) this.changed();
  }

  found(side: Side, files: readonly string[], warnings: readonly string[]): void {
    for (const warning of warnings) this.warnings.add(warning);
    const missedOverlay = files.some((file) => this.overlays.has(file) && !this.partsOf(file).includes(side));
    for (const path of files.flatMap(foldersUpFrom)) this.known[side].add(path);
    if (missedOverlay) this.changed();
  }

  /** Whether a change to this file can change the results of other files. */
  isSource(path: string): boolean {
    return this.partsOf(resolve(path)).length > 0;
  }

  overlayOf(path: string): string | undefined {
    return this.overlays.get(resolve(path));
  }

  /** A file's unsaved text, or else what is on disk. Throws `InputError`. */
  readText(path: string): DecodedText {
    const text = this.overlayOf(path);
    return text === undefined ? readTextFile(path, { encoding: this.options.encoding }) : { text, encoding: "utf-8" };
  }

  private changed(): void {
    this.currentSettings = this.currentConfigs = undefined;
    this.changes.notify();
  }

  private partsOf(path: string): Part[] {
    const name = basename(path);
    const { configFile } = this.options;
    // Installing dependencies writes manifests by the thousand, and the workspace's search never looks at them.
    const isOwn = !path.includes(`${sep}node_modules${sep}`);
    const isSearchInput =
      name === "package.json" || name === GITIGNORE || path.endsWith(`${sep}.vscode${sep}settings.json`);
    const isConfig = configFile ? path === resolve(configFile) : name === CONFIG_FILE_NAME;
    const concerns: Record<Part, boolean> = {
      sublime:
        isConfig ||
        isDefinitionFile(path) ||
        isArchive(path) ||
        this.known.sublime.has(path) ||
        (isOwn && name === GITIGNORE),
      vscode: mayBeGrammar(path) || this.known.vscode.has(path) || (isOwn && isSearchInput),
      config: isConfig,
    };
    return PARTS.filter((part) => concerns[part]);
  }

  private describe(): WorkerSettings {
    const { options, revisions } = this;
    const absolute = (paths: readonly string[] = []) => paths.map((path) => resolve(path));
    const overlaysOf = (test: (path: string) => boolean) => new Map([...this.overlays].filter(([path]) => test(path)));
    const workspace = absolute(options.workspace);
    return {
      sublime: {
        search: {
          folders: absolute(options.packageFolders),
          packages: (options.packages ?? []).map(({ name, path }) => ({ name, path: resolve(path) })),
          configFiles: this.projectConfigFiles,
          workspace,
          namedFiles: absolute(options.namedFiles),
          revision: revisions.sublime,
        },
        overlays: overlaysOf(isDefinitionFile),
      },
      vscode: {
        search: {
          folders: absolute(options.grammarFolders),
          editorExtensions: options.editorExtensions?.map(manifestOf),
          fallbackGrammars: options.fallbackGrammars,
          workspace,
          workspaceIsNamed: options.workspaceIsNamed,
          revision: revisions.vscode,
        },
        overlays: overlaysOf((path) => mayBeGrammar(path) || this.known.vscode.has(path)),
        associations: options.associations && { ...options.associations },
      },
      theme: options.theme ? { theme: options.theme, customizations: options.tokenColorCustomizations } : undefined,
      encoding: options.encoding,
    };
  }
}

/** The rest of the manifests runs to megabytes, which would be copied to a worker at each keystroke in a grammar. */
function manifestOf({ path, contributes }: EditorExtension) {
  const points = Object.entries(contributes ?? {}).filter(([name]) => /^(languages|grammars|themes)$/.test(name));
  return { folder: path, manifest: { contributes: Object.fromEntries(points) } };
}
