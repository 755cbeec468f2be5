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

declare global {
  // So that these declarations need neither Node's types nor the DOM's.
  interface AbortSignal {
    readonly aborted: boolean;
  }
}

/** A flag that can be repeated takes a list. */
type Repeatable = string | readonly string[];

/** The command line's shared flags. `false` stands for a flag's `--no-` form. Paths start at the working folder. */
export interface RunOptions {
  readonly packages?: Repeatable;
  /** Each is `DIR` or `NAME=DIR`. */
  readonly package?: Repeatable;
  readonly grammars?: Repeatable;
  readonly workspace?: Repeatable | false;
  /** The same as `workspace: false`. */
  readonly noWorkspace?: boolean;
  readonly reference?: "auto" | "embedded" | "container" | "desktop";
  readonly mount?: Repeatable;
  readonly config?: string | false;
  readonly encoding?: string;
  readonly jobs?: number;
  /** In seconds, for one file. */
  readonly timeout?: number;
  /** Logs each request to standard error. */
  readonly verbose?: boolean;
  /** Ends the run. The promise then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Gets what the command would print on standard error, such as that a package was left out. */
  readonly onMessage?: (message: { readonly kind: "error" | "warning" | "note"; readonly text: string }) => void;
}

export interface CompareOptions extends RunOptions {
  readonly language?: string;
  readonly syntax?: string;
  readonly all?: boolean;
  readonly theme?: string;
  readonly visible?: boolean;
  readonly baseline?: string;
  readonly updateBaseline?: boolean;
}

export interface TestOptions extends RunOptions {
  readonly language?: string;
  readonly syntax?: string;
  readonly side?: "sublime" | "vscode" | "both";
  readonly updateSnapshots?: boolean;
  /** A string also names the LCOV file to write. */
  readonly coverage?: boolean | string;
}

export interface LintOptions extends RunOptions {
  readonly quiet?: boolean;
  /** The editor that `.tmLanguage` files are for. */
  readonly side?: "sublime" | "vscode";
}

// The main fields of each command's JSON. The manual lists them all.

/** 1-based, in UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export type Severity = "error" | "warning" | "info" | "hint";

export interface FileResult<Status extends string> {
  readonly path: string;
  /** Check it before trusting an empty list of findings. */
  readonly status: Status;
  /** Why the file could not be checked: a message, and a stable word for the cause. */
  readonly reason?: string;
  readonly code?: string;
}

/** What read a file on each side. */
export interface Readers {
  readonly vscode?: {
    readonly language: string;
    readonly grammar: string;
    readonly source?: string;
    readonly origin?: string;
  };
  readonly sublime?: { readonly reference: string; readonly syntax: string; readonly build: string };
}

export interface Disagreement {
  readonly kind: "runaway" | "lexical" | "category" | "naming";
  readonly severity: Severity;
  /** The editor that is probably wrong. */
  readonly suspect: "vscode" | "sublime" | "unknown";
  readonly message: string;
}

export interface Divergence extends Disagreement {
  /** The `id` of its entry in `groups`. */
  readonly group: string;
  readonly start: Position;
  /** Exclusive. */
  readonly end: Position;
  /** The stacks at `start`, outermost first. */
  readonly vscode: readonly string[];
  readonly sublime: readonly string[];
  /** The selectors that would accept it in the configuration. */
  readonly pair: { readonly vscode: string; readonly sublime: string };
}

export interface ComparedFile extends FileResult<"compared" | "skipped" | "error">, Readers {
  readonly lines?: number;
  readonly divergences: readonly Divergence[];
  readonly notes?: readonly ({ readonly code: string; readonly message: string } & Partial<Position>)[];
  readonly baselined?: number;
}

export interface CompareResult {
  readonly version: 1;
  readonly groups: readonly (Disagreement & {
    readonly id: string;
    readonly language: string;
    readonly count: number;
  })[];
  readonly files: readonly ComparedFile[];
  readonly summary: Readonly<Record<"compared" | "skipped" | "errors" | "lines" | "baselined", number>> & {
    readonly findings: Readonly<Record<Severity, number>>;
  };
}

export interface TestFailure extends Position {
  readonly check: string;
  readonly endColumn: number;
  readonly expected: string;
  readonly actual: readonly string[];
  readonly message: string;
  readonly side: "sublime" | "vscode";
}

export interface TestedFile extends FileResult<"passed" | "failed" | "error" | "skipped">, Readers {
  readonly assertions: number;
  readonly failures: readonly TestFailure[];
  readonly notes?: readonly string[];
}

export interface TestResult {
  readonly version: 1;
  readonly files: readonly TestedFile[];
  /** With `coverage`: how often the tests reached each rule of each syntax and grammar. */
  readonly coverage?: readonly {
    readonly path: string;
    readonly side: "sublime" | "vscode";
    readonly rules: readonly (Position & { readonly name: string; readonly hits: number })[];
  }[];
}

export interface LintProblem {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly start: Position;
  readonly end: Position;
}

export interface LintResult {
  readonly version: 1;
  readonly files: readonly (FileResult<"checked" | "skipped" | "error"> & {
    readonly problems: readonly LintProblem[];
  })[];
  readonly summary: Readonly<Record<"checked" | "notChecked" | "errors" | "warnings" | "infos" | "hints", number>>;
}

/**
 * The JSON of `scopediff compare`. A file that cannot be compared is a result with a `reason`. What is wrong for all
 * files alike, such as a bad option, rejects with an `InputError`. The same holds for `runTests` and `lint`.
 * @param paths Files, folders or globs.
 */
export declare function compare(paths: string | readonly string[], options?: CompareOptions): Promise<CompareResult>;

/** The JSON of `scopediff test`. With no paths, it runs the tests in the working folder. */
export declare function runTests(paths?: string | readonly string[], options?: TestOptions): Promise<TestResult>;

/** The JSON of `scopediff lint`. With no paths, it checks the working folder. */
export declare function lint(paths?: string | readonly string[], options?: LintOptions): Promise<LintResult>;
