// What a worker needs to find and load everything by itself. Plain data with absolute paths.
import { isDeepStrictEqual } from "node:util";
import type { NamedPackage } from "../config/options";
import type { Overlays } from "../files/text";
import type { ExtensionManifest } from "../textmate/catalog";

export interface Search {
  readonly folders: readonly string[];
  readonly workspace: readonly string[];
  /** When the side's files last changed on disk, by a count that both sides share. */
  readonly revision: number;
}

export interface PackageSearch extends Search {
  readonly packages: readonly NamedPackage[];
  readonly namedFiles: readonly string[];
  /** The configuration files whose pins count. */
  readonly configFiles: readonly string[];
}

export interface GrammarSearch extends Search {
  readonly workspaceIsNamed?: boolean;
  readonly editorExtensions?: readonly ExtensionManifest[];
  readonly fallbackGrammars?: boolean;
}

export interface SublimeSettings {
  readonly search: PackageSearch;
  readonly overlays: Overlays;
}

export interface VsCodeSettings {
  readonly search: GrammarSearch;
  readonly overlays: Overlays;
  readonly associations?: Readonly<Record<string, string>>;
}

export interface WorkerSettings {
  readonly sublime: SublimeSettings;
  readonly vscode: VsCodeSettings;
  readonly theme?: { readonly theme: string; readonly customizations: unknown };
  readonly encoding?: string;
}

/** What one request adds to the packages. */
export interface PackageExtras {
  /** A syntax file that may lie outside all packages. Any other text is passed over. */
  readonly syntaxFile?: string;
  /** Inline syntaxes, by `Packages/` path. */
  readonly overlays?: Overlays;
}

/** Keeps the value of the latest key. Keys are compared by content, since they come from another thread. */
export class LatestValue<Key, Value> {
  private latest: { key: Key; readonly value: Value } | undefined;

  constructor(private readonly make: (key: Key, previous: Value | undefined) => Value) {}

  get(key: Key): Value {
    if (!this.latest || !isDeepStrictEqual(this.latest.key, key)) {
      this.latest = { key, value: this.make(key, this.latest?.value) };
    }
    // The next comparison is then one of identity.
    this.latest.key = key;
    return this.latest.value;
  }
}
