import type { Unavailable } from "./errors";
import type { Finding, FindingKind, Habit, Severity } from "./finding";
import type { Position, Range } from "./position";
import type { Explanation, ReadingNote, ResourcePath, TokenStyle } from "./reading";

// What `compare` and `scopes` find. Plain data with 0-based positions, so that it can cross threads.

/** `given` is `--grammars`, `install` a VS Code that was found on the machine, and `editor` the one that is running. */
export type GrammarOrigin = "workspace" | "given" | "install" | "editor" | "tm-grammars";

export interface VsCodeProvenance {
  readonly language: string;
  /** The root grammar's scope. */
  readonly grammar: string;
  /** The file that the root grammar was read from. */
  readonly source: string;
  readonly origin: GrammarOrigin;
}

export interface ComparedFile {
  readonly status: "compared";
  /** As it is to be shown. */
  readonly path: string;
  readonly lines: number;
  readonly vscode: VsCodeProvenance;
  readonly sublime: SublimeProvenance;
  readonly findings: readonly Finding[];
  readonly notes: readonly ReadingNote[];
  /** The kinds of which `findings` has every one. */
  readonly listedKinds: readonly FindingKind[];
  readonly habits?: readonly Habit[];
  /** The text of each line where a finding or a habit starts, and of a few lines round it. */
  readonly excerpts: Readonly<Record<number, string>>;
  /** How many more findings the baseline covers. */
  readonly baselined?: number;
  /** Only the HTML page needs it. */
  readonly highlighting?: Highlighting;
}

export interface UncomparedFile {
  readonly status: "skipped" | "error";
  readonly path: string;
  readonly reason: string;
  readonly code?: string;
}

export type FileComparison = ComparedFile | UncomparedFile;

export interface ScopedToken {
  readonly line: number;
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly scopes: readonly string[];
  readonly style?: TokenStyle;
}

export interface SideScopes {
  readonly tokens: readonly ScopedToken[];
  readonly notes: readonly ReadingNote[];
  /** When one character was asked about. */
  readonly explanation?: Explanation;
}

/** A side is absent if it was not asked for. */
export interface ScopesResult {
  readonly path: string;
  readonly vscode?: SideScopes & VsCodeProvenance;
  readonly sublime?: SideScopes & SublimeProvenance;
  /** At the character that was asked about, when both sides were. */
  readonly divergence?: Finding;
}

export type ReferenceId = "embedded" | "container" | "desktop";

/** Who answered, and with which syntax. */
export interface SublimeProvenance {
  readonly reference: ReferenceId;
  /** Sublime's build; for the embedded engine, the build that it models. */
  readonly build: string;
  /** The syntax that was really used. */
  readonly syntax: ResourcePath;
  /** The syntax's file, or the archive that holds it. Absent for an inline syntax, and when real Sublime answers. */
  readonly source?: string;
  /** A `PackageOrigin`, such as `workspace` or `shipped`. Present with `source`. */
  readonly origin?: string;
}

/** A whole document as both editors read it, packed so that large ones stay small. */
export interface Highlighting {
  readonly lines: readonly string[];
  readonly scopes: readonly string[];
  /** Two numbers for each stack: the stack that it grows from (-1 for none, else an earlier one), and its scope. */
  readonly stacks: readonly number[];
  /** For each line, two numbers for each token: its length and its stack. */
  readonly vscode: readonly (readonly number[])[];
  readonly sublime: readonly (readonly number[])[];
  readonly theme?: HighlightingTheme;
}

export interface HighlightingTheme {
  readonly foreground: string;
  readonly background: string;
  readonly styles: readonly (readonly [foreground: string, fontStyle: string, selector: string])[];
  /** For each stack, its style. */
  readonly styleOfStack: readonly number[];
}

export interface ComparedDocument {
  readonly status: "compared";
  readonly vscode: VsCodeProvenance;
  readonly sublime: SublimeProvenance;
  /** In document order. Of more than `MAX_DOCUMENT_FINDINGS`, the gravest. */
  readonly findings: readonly Finding[];
  /** Of all the findings, listed or not. */
  readonly counts: Readonly<Record<Severity, number>>;
  readonly notes: readonly ReadingNote[];
}

export type DocumentComparison = ComparedDocument | Unavailable;

export interface ScopeExtent {
  readonly name: string;
  /** All the text round the position that has this scope, under the same outer ones. */
  readonly extent: Range;
}

export interface SideInspection {
  readonly status: "read";
  readonly token: Range;
  /** Outermost first. */
  readonly scopes: readonly ScopeExtent[];
  readonly explanation: Explanation;
  /** Present when there is a theme. */
  readonly style?: TokenStyle;
}

/** One side still answers when the other cannot. */
export interface Inspection {
  /** Where it looked: past the end of a line, that is the line's last character. */
  readonly position: Position;
  readonly vscode: (SideInspection & VsCodeProvenance) | Unavailable;
  readonly sublime: (SideInspection & SublimeProvenance) | Unavailable;
  /** Of any kind, `naming` included. */
  readonly divergence?: Finding;
}
