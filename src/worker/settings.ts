// What a worker needs to find and load everything by itself. Plain data with absolute paths.
import type { NamedPackage } from "../config/options";
import type { ExtensionManifest } from "../textmate/catalog";

/** Unsaved text, by absolute path. */
export type Overlays = ReadonlyMap<string, string>;

interface Search {
  readonly folders: readonly string[];
  readonly workspace: readonly string[];
  /** Goes up when files on disk have changed. */
  readonly revision: number;
}

export interface PackageSearch extends Search {
  readonly packages: readonly NamedPackage[];
}

export interface GrammarSearch extends Search {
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
