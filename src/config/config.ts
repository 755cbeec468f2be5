import type { JSONPath } from "jsonc-parser";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { remember } from "../core/cache";
import { compilePatterns, isIgnored, type IgnoreRules } from "../files/gitignore";
import { CONFIG_FILE_NAME, foldersUpFrom, isWithin } from "../files/paths";
import { JsonFile } from "./json-file";
import type { ConfigValues } from "./schema";

/** One valid scopediff.config.json. */
export class Config {
  private readonly ignored: IgnoreRules;

  private constructor(
    readonly file: JsonFile,
    readonly values: ConfigValues,
  ) {
    this.ignored = { folder: dirname(file.name), patterns: compilePatterns(values.ignore ?? []), outer: undefined };
  }

  /** Throws an `InputError` with the code `bad-config`. */
  static async parse(text: string, path: string): Promise<Config> {
    const file = new JsonFile(text, path, "bad-config");
    file.refuseRepeatedNames();
    const { validateConfig } = await import("./schema");
    return new Config(file, validateConfig(file));
  }

  get path(): string {
    return this.file.name;
  }

  ignores(path: string, isFolder = false): boolean {
    const { folder } = this.ignored;
    return path !== folder && isWithin(folder, path) && isIgnored(this.ignored, path, isFolder);
  }

  /** The accepted pairs, less those that are for another file. */
  acceptedIn(path: string | undefined): ConfigValues["accept"] {
    // macOS and Linux can spell one accented name in two ways.
    const isThisFile = (file: string) =>
      path !== undefined &&
      resolve(dirname(this.path), file.replaceAll("\\", "/")).normalize() === resolve(path).normalize();
    return this.values.accept?.filter(({ file }) => file === undefined || isThisFile(file));
  }

  /** Each language that the file names, with the place where it first does. */
  get languages(): Map<string, string> {
    const places = new Map<string, string>();
    const add = (name: string, ...path: JSONPath) => remember(places, name, () => this.file.placeOf(path));
    for (const name of Object.keys(this.values.syntaxes ?? {})) add(name, "syntaxes", name);
    this.values.accept?.forEach(({ language }, index) => language && add(language, "accept", index, "language"));
    return places;
  }

  /** `syntaxes`, with the files that it names made absolute. */
  get syntaxes(): Record<string, string> {
    const entries = Object.entries(this.values.syntaxes ?? {}).map(([language, syntax]): [string, string] => {
      const path = resolve(dirname(this.path), syntax.replaceAll("\\", "/"));
      return [language, /\.(sublime-syntax|tmLanguage)$/i.test(syntax) && existsSync(path) ? path : syntax];
    });
    return Object.fromEntries(entries);
  }
}

/** Finds the configuration that governs a folder, and remembers it. Make a new one when a file changes. */
export class ConfigFinder {
  private readonly pathsByFolder = new Map<string, string | undefined>();
  private readonly configs = new Map<string, Promise<Config>>();

  /** @param fixed The file to use for every folder, or false for none. */
  constructor(
    private readonly fixed: string | false | undefined,
    private readonly readText: (path: string) => string,
  ) {}

  /** The nearest file, from the folder upwards. Files are not merged. */
  pathFor(folder: string): string | undefined {
    if (this.fixed !== undefined) return this.fixed === false ? undefined : resolve(this.fixed);
    if (!this.pathsByFolder.has(folder)) {
      const candidates = foldersUpFrom(folder).map((each) => join(each, CONFIG_FILE_NAME));
      this.pathsByFolder.set(folder, candidates.find(existsSync));
    }
    return this.pathsByFolder.get(folder);
  }

  async configFor(folder: string): Promise<Config | undefined> {
    const path = this.pathFor(folder);
    if (path === undefined) return undefined;
    return remember(this.configs, path, async () => Config.parse(this.readText(path), path));
  }
}
