// What the page's script is given. Types only, because the script runs in a browser.
import type { FindingKind, Severity } from "../../core/finding";
import type { Highlighting } from "../../core/results";

export interface PageData {
  readonly files: readonly PageFile[];
  /** Messages and rules repeat, so findings hold indexes into this. */
  readonly texts: readonly string[];
}

export interface PageFile {
  readonly path: string;
  readonly status: "compared" | "skipped" | "error";
  /** What read the file on each side. */
  readonly readers?: readonly [vscode: string, sublime: string];
  /** Notes on the reading, or why there is none. */
  readonly notes: readonly string[];
  readonly findings: readonly PageFinding[];
  /** A string is the same JSON, gzipped and in base 64. */
  readonly highlighting?: Highlighting | string;
}

/** Positions are 0-based. */
export type PageFinding = readonly [
  kind: FindingKind,
  severity: Severity,
  line: number,
  column: number,
  endLine: number,
  endColumn: number,
  /** Where the underline ends on the first line. */
  causeEnd: number,
  message: number,
  vscodeRule: number,
  sublimeRule: number,
];
