// Where a cursor is in a syntax, judged by indentation alone: text that is being typed is seldom valid YAML.
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import { HEADER_KEYS, NESTING_KEYS, PATTERN_KEYS, type SyntaxKey } from "./syntax-keys";

export interface CursorPlace {
  /** The keys that the line lies under, outermost first. */
  readonly parents: readonly string[];
  /** The key on the line, if the cursor is past its colon. */
  readonly key: string | undefined;
  /** Whether the line starts a list item. */
  readonly isItem: boolean;
  /** The other keys of the mapping that a key on this line belongs to. */
  readonly siblings: readonly string[];
  /** The line's key or value, up to the cursor. */
  readonly typed: string;
}

interface LineShape {
  /** The column of its first character, and of the first after any dashes. */
  readonly indent: number;
  readonly column: number;
  readonly key: string | undefined;
  readonly value: string;
}

const LINE = /^( *)((?:- +)*)(?:([\w.+-]+) *:(?: +|$))?(.*)$/s;

function shapeOf(line: string): LineShape {
  const [, indent = "", dashes = "", key, value = ""] = LINE.exec(line) ?? [];
  return { indent: indent.length, column: indent.length + dashes.length, key, value };
}

export function placeAt(lines: Lines, { line, column }: Position): CursorPlace {
  const own = shapeOf((lines[line] ?? "").slice(0, column));
  const isItem = own.column > own.indent;
  const parents: string[] = [];
  // A list may stand at the indentation of its key.
  let limit = own.indent + Number(isItem);
  for (const { key, indent, column } of shapesFrom(lines, line, -1)) {
    if (key !== undefined && column < limit) parents.unshift(key);
    if (indent < limit) limit = indent + Number(column > indent);
    if (limit === 0) break;
  }

  const siblings: string[] = [];
  for (const step of isItem ? ([1] as const) : ([-1, 1] as const)) {
    for (const { key, indent, column } of shapesFrom(lines, line, step)) {
      const startsThisItem = step < 0 && column === own.column;
      if (key !== undefined && column === own.column && (indent === column || startsThisItem)) siblings.push(key);
      if (indent < own.column) break;
    }
  }
  return { parents, key: own.key, isItem, siblings, typed: own.value };
}

function* shapesFrom(lines: Lines, line: number, step: 1 | -1): Generator<LineShape> {
  for (let at = line + step; at >= 0 && at < lines.length; at += step) {
    const text = lines[at] ?? "";
    if (!/^\s*(?:#|$)/.test(text)) yield shapeOf(text);
  }
}

/** Whether the list under these keys holds rules. */
export function holdsRules([section, context, ...nested]: readonly string[]): boolean {
  return section === "contexts" && context !== undefined && nested.every((key) => NESTING_KEYS.has(key));
}

/** The format's key at the end of a path of keys. Undefined for names that the author chose. */
export function keyAt(path: readonly string[]): SyntaxKey | undefined {
  const keys = path.length === 1 ? HEADER_KEYS : holdsRules(path.slice(0, -1)) ? PATTERN_KEYS : undefined;
  return keys?.get(path.at(-1) ?? "");
}

/** What kind of value lies under a path of keys. Inside a regex of several lines, later keys are only its text. */
export function valueKindAt(path: readonly string[]): SyntaxKey["value"] | undefined {
  if (path[0] === "variables") return path.length > 1 ? "regex" : undefined;
  if (path.some((_, index) => keyAt(path.slice(0, index + 1))?.value === "regex")) return "regex";
  const isCapture = path.at(-2)?.endsWith("captures") && keyAt(path.slice(0, -1));
  return isCapture ? "scopes" : keyAt(path)?.value;
}
