// What the page's script is given. Types only, because the script runs in a browser.
import type { DivergenceKind, Severity } from "../../compare/divergence";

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
  kind: DivergenceKind,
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
