import { format } from "jsonc-parser";
import type { Position } from "../../core/position";

/** JSON that is written on one line, laid out to be read. Only spacing changes, so every key keeps its order. */
export class FormattedJson {
  readonly text: string;
  /** For each line of `text`, its indentation and the column in the original at which its content starts. */
  private readonly starts = [{ indentation: 0, column: 0 }];

  constructor(original: string) {
    const parts: string[] = [];
    let done = 0;
    for (const { offset, length, content } of format(original, undefined, { insertSpaces: true, tabSize: 2 })) {
      parts.push(original.slice(done, offset), content);
      done = offset + length;
      if (content.includes("\n")) {
        this.starts.push({ indentation: content.length - content.lastIndexOf("\n") - 1, column: done });
      }
    }
    this.text = parts.join("") + original.slice(done);
  }

  /** The start of the line that holds what the original has at this column. */
  positionOf(column: number): Position {
    const line = this.starts.findLastIndex((start) => start.column <= column);
    return { line, column: this.starts[line]?.indentation ?? 0 };
  }
}
