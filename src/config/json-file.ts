import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type JSONPath,
  type Node,
  type ParseError,
} from "jsonc-parser";
import { InputError } from "../core/errors";
import { formatPosition, LineIndex } from "../core/position";

const FAULTS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: "this is not JSON; names and text go in straight double quotes",
  InvalidEscapeCharacter: "this text has an unknown escape; write a backslash twice",
  InvalidCharacter: "this text holds a control character",
  UnexpectedEndOfString: "this text has no closing quote",
  UnexpectedEndOfComment: "this comment is never closed",
  PropertyNameExpected: "a name in double quotes should come here",
  ValueExpected: "a value should come here",
  ColonExpected: "a colon should come here",
  CommaExpected: "a comma is missing before this",
  CloseBraceExpected: "a closing brace is missing",
  CloseBracketExpected: "a closing bracket is missing",
  EndOfFileExpected: "the file should end here",
};

/** JSON with comments and trailing commas, which can say where each value is written. */
export class JsonFile {
  /** Undefined for a file that holds only comments, or nothing. */
  readonly root: Node | undefined;
  readonly value: unknown;

  /** @param code The code of the `InputError` for a fault in this file. */
  constructor(
    readonly text: string,
    readonly name: string,
    private readonly code: string,
  ) {
    const errors: ParseError[] = [];
    try {
      this.root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
      this.value = this.root && getNodeValue(this.root);
    } catch (cause) {
      if (cause instanceof RangeError) throw new InputError(code, `${name} is nested too deeply to read.`, { cause });
      throw cause;
    }
    const [first] = errors;
    if (!first) return;
    const fault = FAULTS[printParseErrorCode(first.error)] ?? "this is not valid JSON";
    throw new InputError(code, `${this.placeAt(first.offset)}: ${fault}.`);
  }

  /** JSON keeps the last of two values with one name, and the other would be lost without a word. */
  refuseRepeatedNames(): void {
    const nodes = this.root ? [this.root] : [];
    for (const { type, children = [] } of nodes) {
      const names = new Set<unknown>();
      for (const child of children) {
        nodes.push(child);
        if (type !== "object") continue;
        const name: unknown = child.children?.[0]?.value;
        const message = `${JSON.stringify(name)} is set twice. Merge the two.`;
        if (names.has(name)) throw new InputError(this.code, `${this.placeAt(child.offset)}: ${message}`);
        names.add(name);
      }
    }
  }

  /** `file:line:column` of a value's name, or of the value if it has none, or of the nearest value round it. */
  placeOf(path: JSONPath): string {
    const node = this.root && findNodeAtLocation(this.root, path);
    if (node) return this.placeAt(node.parent?.type === "property" ? node.parent.offset : node.offset);
    return path.length > 0 ? this.placeOf(path.slice(0, -1)) : this.placeAt(0);
  }

  private placeAt(offset: number): string {
    return `${this.name}:${formatPosition(new LineIndex(this.text).positionAt(offset))}`;
  }

  error(path: JSONPath, message: string): InputError {
    return new InputError(this.code, `${this.placeOf(path)}: ${message}`);
  }
}
