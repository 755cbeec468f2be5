// The library's public surface. The build publishes this file as its type declarations, so it imports nothing.

/** A run of text on one line. Columns are 0-based UTF-16 offsets, and `end` is exclusive. */
export interface Token {
  start: number;
  end: number;
  /** Outermost first. The array is the token's own. */
  scopes: string[];
}

export interface SyntaxInfo {
  /** As Sublime names it: `Packages/JavaScript/JavaScript.sublime-syntax`. */
  readonly path: string;
  readonly name: string;
  /** Undefined only if the file is broken. */
  readonly scope: string | undefined;
  /** Whether Sublime leaves it out of its menus. */
  readonly hidden: boolean;
  /** The file extensions and whole file names that it claims. */
  readonly extensions: readonly string[];
}

/** Something that makes tokens less than the whole truth, such as an embedded syntax that is missing. */
export interface Note {
  readonly code: string;
  readonly message: string;
  /** Where it first affects the text, 0-based. */
  readonly at?: { readonly line: number; readonly column: number };
}

export interface TokenizeOptions {
  readonly onNote?: (note: Note) => void;
}

export interface Syntax extends SyntaxInfo {
  /**
   * One array of tokens for each line. Lines end at LF, CRLF or CR, and a final line ending starts an empty last line.
   * Tokens tile their line, and its ending counts as one more column.
   */
  tokenize(text: string, options?: TokenizeOptions): Token[][];
}

export interface Packages {
  /**
   * Rejects with an `InputError` if there is no such syntax or it does not load.
   * @param query A scope, a name, a `Packages/` path or the path of a syntax file.
   */
  syntax(query: string): Promise<Syntax>;
  /** The syntax that Sublime would pick for a file, or undefined where it would fall back to plain text. */
  syntaxForFile(fileName: string, firstLine?: string): Promise<Syntax | undefined>;
  /** Every syntax, hidden ones included, ordered by path. */
  syntaxes(): SyntaxInfo[];
  /** What was left out or is in doubt, such as a damaged archive. */
  problems(): { readonly path: string; readonly message: string }[];
}

export interface LoadOptions {
  /** Single packages, as folders or archives. They win over `folders`. A name that is not given is inferred. */
  readonly packages?: readonly (string | { readonly name?: string; readonly path: string })[];
  /** `fast`, the default, and `oniguruma` give the same tokens. */
  readonly matcher?: "fast" | "oniguruma";
  /** A folder in which to keep parsed syntaxes, or false to keep none. By default, one in the user's cache. */
  readonly cache?: string | false;
}

/**
 * Opens Sublime packages. Syntaxes are read when they are first used.
 * @param folders Folders of packages; later ones win. If omitted, Sublime's installed packages are looked for.
 */
export declare function loadPackages(folders?: readonly string[], options?: LoadOptions): Promise<Packages>;

/** Whether a Sublime scope selector, such as `string - comment`, matches a token's scopes: a list, or one string with spaces. */
export declare function matchesSelector(selector: string, scopes: string | readonly string[]): boolean;

/** The job cannot be done with what was given or is installed. The message names the cause and the next step. */
export declare class InputError extends Error {
  constructor(code: string, message: string);
  /** A stable word for the cause, such as `unknown-syntax` or `no-packages`. */
  readonly code: string;
}
