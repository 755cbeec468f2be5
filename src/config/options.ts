export const REFERENCE_CHOICES = ["auto", "embedded", "container", "desktop"] as const;
export type ReferenceChoice = (typeof REFERENCE_CHOICES)[number];

export interface NamedPackage {
  /** The folder's name, if not given. */
  readonly name?: string;
  readonly path: string;
}

/** One of the running editor's extensions. */
export interface EditorExtension {
  readonly path: string;
  /** The `contributes` of its package.json. */
  readonly contributes: unknown;
}

/** What a host decides. Relative paths start at the working folder. */
export interface ServiceOptions {
  /** Folders of Sublime packages, later winning. Giving any turns discovery of installs off. */
  readonly packageFolders?: readonly string[];
  readonly packages?: readonly NamedPackage[];
  /** VS Code extensions or folders of them, which turn discovery off, and single grammar files, which do not. */
  readonly grammarFolders?: readonly string[];
  /** Used instead of discovery. */
  readonly editorExtensions?: readonly EditorExtension[];
  /** Puts the `tm-grammars` package beneath `editorExtensions`. A remote editor does not list its built-in ones. */
  readonly fallbackGrammars?: boolean;
  /** Folders whose own syntaxes and grammars count. The first wins. */
  readonly workspace?: readonly string[];
  /** The user named `workspace`, so its grammars count even with `grammarFolders`. */
  readonly workspaceIsNamed?: boolean;
  /** Files that the user named. One with a syntax test's header names its package, whatever the file is called. */
  readonly namedFiles?: readonly string[];
  /** False keeps any container or parser from starting. */
  readonly trusted?: boolean;
  readonly reference?: ReferenceChoice;
  /** `HOST:CONTAINER` folders for the container. */
  readonly mounts?: readonly string[];
  /** The user's `License.sublime_license`, for the container. */
  readonly licenseFile?: string;
  /** The kind of host, for the container's label. */
  readonly client?: string;
  /** Used instead of each file's nearest scopediff.config.json. False uses none. */
  readonly configFile?: string | false;
  /** From VS Code language ids to Sublime syntaxes. It wins over the configuration file's. */
  readonly syntaxes?: Readonly<Record<string, string>>;
  /** From VS Code language ids to commands that fail on broken code, for `audit`. */
  readonly parsers?: Readonly<Record<string, string>>;
  /** A VS Code colour theme: its name or its file. */
  readonly theme?: string;
  /** The editor's `editor.tokenColorCustomizations`. */
  readonly tokenColorCustomizations?: unknown;
  /** The editor's `files.associations`. */
  readonly associations?: Readonly<Record<string, string>>;
  /** For files that are not Unicode. */
  readonly encoding?: string;
  /** The most worker threads that one batch of files may use. */
  readonly jobs?: number;
  readonly secondsPerFile?: number;
}
