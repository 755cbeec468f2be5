import { resolve } from "node:path";
import { isDictionary } from "../core/plist";
import type { GrammarOrigin } from "../core/results";
import type { PassedOver } from "../files/workspace";

/** What a set of VS Code extensions contributes, in rising priority. Plain data, so that it can cross threads. */
export interface GrammarCatalog {
  readonly languages: readonly LanguageContribution[];
  readonly grammars: readonly GrammarContribution[];
  readonly themes: readonly ThemeContribution[];
  /** Where the contributions were found. */
  readonly origins: readonly CatalogOrigin[];
  /** From the workspace's `files.associations`. */
  readonly associations: readonly FileAssociation[];
  /** The workspace's grammars that are not among `grammars`. */
  readonly passedOver: readonly PassedOverGrammar[];
  /** Manifests and grammar files that could not be read, each with the cause. */
  readonly problems: readonly string[];
}

export interface CatalogOrigin {
  readonly kind: "folder" | "file" | "install" | "user-extensions" | "tm-grammars" | "workspace";
  readonly path: string;
}

export interface FileAssociation {
  readonly glob: string;
  /** A language's id. */
  readonly id: string;
  /** The settings file. */
  readonly path: string;
}

export interface PassedOverGrammar extends PassedOver {
  readonly scopeName: string;
  /** The language that it would have added. */
  readonly language?: LanguageContribution;
}

export interface LanguageContribution {
  readonly id: string;
  readonly aliases?: readonly string[];
  readonly extensions?: readonly string[];
  readonly filenames?: readonly string[];
  readonly filenamePatterns?: readonly string[];
  readonly firstLine?: string;
}

export interface GrammarContribution {
  readonly scopeName: string;
  readonly path: string;
  readonly origin: GrammarOrigin;
  readonly language?: string;
  readonly injectTo?: readonly string[];
  /** The YAML file that `path` is built from. */
  readonly sourcePath?: string;
  /** Programs that write `path`, such as `toy.tmLanguage.ts`. They are never run. */
  readonly scripts?: readonly string[];
  /** The user works on this grammar, so its own mistakes, such as an include of a rule that it lacks, are worth a note. */
  readonly authored?: boolean;
  /** How this copy is known to differ from what VS Code runs. */
  readonly caveat?: string;
}

export interface ThemeContribution {
  /** What `workbench.colorTheme` holds: the theme's id, else its label. */
  readonly name: string;
  readonly label: string;
  readonly path: string;
  /** `vs`, `vs-dark`, `hc-black` or `hc-light`. */
  readonly uiTheme: string;
}

export interface ExtensionManifest {
  /** The extension's folder, as an absolute path. */
  readonly folder: string;
  /** Its parsed `package.json`. */
  readonly manifest: unknown;
}

/** A mapping as it was parsed from a grammar or a manifest, not yet validated. */
export type GrammarFields = Readonly<Record<string, unknown>>;

export function stringOf(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

export function stringsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === "string") : [];
}

/** Later catalogs win. */
export function mergeCatalogs(catalogs: readonly Partial<GrammarCatalog>[]): GrammarCatalog {
  return {
    languages: catalogs.flatMap((catalog) => catalog.languages ?? []),
    grammars: catalogs.flatMap((catalog) => catalog.grammars ?? []),
    themes: catalogs.flatMap((catalog) => catalog.themes ?? []),
    origins: catalogs.flatMap((catalog) => catalog.origins ?? []),
    associations: catalogs.flatMap((catalog) => catalog.associations ?? []),
    passedOver: catalogs.flatMap((catalog) => catalog.passedOver ?? []),
    problems: catalogs.flatMap((catalog) => catalog.problems ?? []),
  };
}

/** Give the extensions in the editor's order. Malformed entries are passed over, as the editor passes them over. */
export function catalogFromManifests(
  extensions: readonly ExtensionManifest[],
  origin: GrammarOrigin = "editor",
): GrammarCatalog {
  return mergeCatalogs(
    extensions.map(({ folder, manifest }) => ({
      languages: contributed(manifest, "languages").flatMap(languageOf),
      grammars: contributed(manifest, "grammars").flatMap((entry) => grammarOf(entry, folder, origin)),
      themes: contributed(manifest, "themes").flatMap((entry) => themeOf(entry, folder)),
    })),
  );
}

function contributed(manifest: unknown, point: string): GrammarFields[] {
  const entries =
    isDictionary(manifest) && isDictionary(manifest.contributes) ? manifest.contributes[point] : undefined;
  return Array.isArray(entries) ? entries.filter(isDictionary) : [];
}

function languageOf(entry: GrammarFields): LanguageContribution[] {
  const id = stringOf(entry.id);
  if (id === undefined) return [];
  return [
    {
      id,
      aliases: stringsOf(entry.aliases),
      extensions: stringsOf(entry.extensions),
      filenames: stringsOf(entry.filenames),
      filenamePatterns: stringsOf(entry.filenamePatterns),
      firstLine: stringOf(entry.firstLine),
    },
  ];
}

function grammarOf(entry: GrammarFields, folder: string, origin: GrammarOrigin): GrammarContribution[] {
  const scopeName = stringOf(entry.scopeName);
  const path = stringOf(entry.path);
  if (scopeName === undefined || path === undefined) return [];
  // Scopediff's own highlighting of assertion lines must not show in what it says of other people's grammars.
  if (scopeName.endsWith(".scopediff")) return [];
  return [
    {
      scopeName,
      path: inside(folder, path),
      origin,
      language: stringOf(entry.language),
      injectTo: stringsOf(entry.injectTo),
    },
  ];
}

function themeOf(entry: GrammarFields, folder: string): ThemeContribution[] {
  const name = stringOf(entry.id) ?? stringOf(entry.label);
  const path = stringOf(entry.path);
  if (name === undefined || path === undefined) return [];
  const label = stringOf(entry.label) ?? name;
  return [
    {
      name,
      // A label between percent signs is a key into the extension's translations.
      label: label.startsWith("%") ? name : label,
      path: inside(folder, path),
      uiTheme: stringOf(entry.uiTheme) ?? "vs-dark",
    },
  ];
}

/** A manifest's paths are relative to its folder even when they begin with a slash. */
function inside(folder: string, path: string): string {
  return resolve(folder, `./${path}`);
}
