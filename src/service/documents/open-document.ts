import type { Lines } from "../../scopes/lines";
import type { Position } from "../../scopes/position";
import { LineBuffer, type LineEdit } from "./line-buffer";
import type { DocumentComparison, Inspection } from "./results";

export interface DocumentDescription {
  readonly text: string;
  /** Absent for an untitled document. It need not exist on disk. */
  readonly path?: string;
  /** The VS Code language id. */
  readonly language?: string;
  /** A scope, a name or a path, instead of the syntax that would be chosen. */
  readonly syntax?: string;
}

export interface DocumentCompareOptions {
  /** List `naming` divergences too. */
  readonly all?: boolean;
  readonly signal?: AbortSignal;
}

export class OpenDocument {
  private readonly buffer = new LineBuffer([]);

  get lines(): Lines {
    return this.buffer.lines;
  }

  edit(edit: LineEdit): void {
    this.buffer.apply(edit);
  }

  declare compare: (options?: DocumentCompareOptions) => Promise<DocumentComparison>;
  declare inspect: (position: Position, signal?: AbortSignal) => Promise<Inspection>;
  declare close: () => void;
}
