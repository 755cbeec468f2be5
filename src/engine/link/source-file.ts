import { formatPosition, LineIndex, type Position } from "../../core/position";
import type { ResourcePath } from "../../core/reading";
import type { Span, SyntaxFile, SyntaxProblem } from "../parse/syntax-file";

/** A parsed syntax file that can say where its parts are. */
export class SourceFile {
  private index: LineIndex | undefined;

  constructor(
    readonly resource: ResourcePath,
    readonly text: string,
    readonly parsed: SyntaxFile,
  ) {}

  positionOf({ start }: Pick<Span, "start">): Position {
    return (this.index ??= new LineIndex(this.text)).positionAt(start);
  }

  /** `path:line:column`, for messages. */
  describe(at: Span): string {
    return `${this.resource}:${formatPosition(this.positionOf(at))}`;
  }

  error(code: string, { start, end }: Span, message: string): FileProblem {
    return { file: this, code, severity: "error", message, start, end };
  }

  warning(code: string, at: Span, message: string): FileProblem {
    return { ...this.error(code, at, message), severity: "warning" };
  }
}

export interface FileProblem extends SyntaxProblem {
  readonly file: SourceFile;
  /** The named context that has it, if it matters only once something leads there. */
  readonly context?: string;
}
