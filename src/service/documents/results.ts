// What an open document answers. Plain data, with 0-based positions.
import type { Divergence, Severity } from "../../compare/divergence";
import type { Provenance } from "../../reference/reference";
import type { VsCodeProvenance } from "../../report/results";
import type { Position, Range } from "../../scopes/position";
import type { ReadingNote, RuleLocation } from "../../scopes/reading";
import type { TokenStyle } from "../../theme/theme";

/** Why there is no answer. Codes that a host can remedy include `no-packages`, `no-syntax`, `no-grammar` and `time-limit`. */
export interface Unavailable {
  /** `skipped`: a side has no syntax for the document, or the configuration ignores it. */
  readonly status: "skipped" | "error";
  readonly code: string;
  readonly reason: string;
}

export interface LinkedLocation extends RuleLocation {
  /** The file on disk. A syntax in an archive has none: `Service.readResource(source)` gives its text. */
  readonly file?: string;
}

/** An `Explanation` whose places can be opened. */
export interface LinkedExplanation {
  readonly rule?: LinkedLocation & { readonly pattern: string };
  readonly contexts: readonly LinkedLocation[];
}

export interface DocumentFinding extends Divergence {
  /** The rule that matched at the start on each side, or else the innermost open one. */
  readonly rules: { readonly vscode?: LinkedLocation; readonly sublime?: LinkedLocation };
}

export interface ComparedDocument {
  readonly status: "compared";
  readonly vscode: VsCodeProvenance;
  readonly sublime: Provenance;
  /** In document order. Of more than `MAX_DOCUMENT_FINDINGS`, the gravest. */
  readonly findings: readonly DocumentFinding[];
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
  readonly explanation: LinkedExplanation;
  /** Present when there is a theme. */
  readonly style?: TokenStyle;
}

/** One side still answers when the other cannot. */
export interface Inspection {
  /** Where it looked: past the end of a line, that is the line's last character. */
  readonly position: Position;
  readonly vscode: (SideInspection & VsCodeProvenance) | Unavailable;
  readonly sublime: (SideInspection & Provenance) | Unavailable;
  /** Of any kind, `naming` included. */
  readonly divergence?: Divergence;
}
