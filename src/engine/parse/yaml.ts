import { EVENT_ID, getScalarValue, parseEvents, YAMLException } from "js-yaml";
import type { Span, SyntaxProblem, Written } from "./syntax-file";

/** Every scalar is a string, so that `match: 0` and `match: null` stay regex text. */
export type YamlNode = YamlScalar | YamlList | YamlMap;

export interface YamlScalar extends Written {
  readonly kind: "scalar";
}

interface YamlList extends Span {
  readonly kind: "list";
  readonly items: readonly YamlNode[];
}

export interface YamlMap extends Span {
  readonly kind: "map";
  readonly entries: readonly YamlEntry[];
}

export interface YamlEntry {
  readonly key: YamlScalar;
  readonly value: YamlNode;
}

/** Aliases can make a small file expand exponentially. The largest default syntax has about 30,000 nodes. */
const MAX_EXPANDED_NODES = 1_000_000;

/** The first document of a YAML text, with positions. With both a root and a problem, the problem is a warning. */
export function readYaml(
  text: string,
): { root: YamlNode; problem?: SyntaxProblem } | { root?: never; problem: SyntaxProblem } {
  try {
    const { value: root, firstError } = parseLeniently(text, buildTree);
    if (!firstError) return { root };
    const message = `This is not valid YAML: ${firstError.reason}. Sublime reads YAML leniently only up to build 4200, so fix it.`;
    return { root, problem: { code: "lenient-yaml", severity: "warning", message, ...spanOf(firstError) } };
  } catch (error) {
    // A RangeError is the call stack's end, in a file that nests too deeply.
    if (!(error instanceof YAMLException || error instanceof RangeError)) throw error;
    const reason = error instanceof YAMLException ? error.reason : error.message;
    const message = `This is not valid YAML: ${reason}.`;
    return { problem: { code: "bad-yaml", severity: "error", message, ...spanOf(error) } };
  }
}

function spanOf(error: unknown): Span {
  const start = error instanceof YAMLException ? (error.mark?.position ?? 0) : 0;
  return { start, end: start + 1 };
}

/** Directives, comments and blank lines, and the `---` after them. */
const PREAMBLE = /^(?:(?:%.*|[ \t]*(?:#.*)?)(?:\r\n?|\n))*(?:---(?!\S))?/;

/** Sublime stops reading where the first document ends, so authors can keep notes after it. */
export function firstDocumentOf(text: string): string {
  const marker = /^(?:---|\.\.\.)(?!\S)/gm;
  marker.lastIndex = PREAMBLE.exec(text)?.[0].length ?? 0;
  return text.slice(0, marker.exec(text)?.index);
}

const CONTROL_CHARACTER = /(?![\t\n\r])\p{Cc}/gu;
const INNER_TABS = /(?<=\S) *\t[ \t]*/g;

/**
 * Hides from js-yaml what it refuses and Sublime's parser, yaml-cpp, takes: a directive with no `---` after it, control
 * characters, and a tab near a bracket. Offsets stay the same, so values are still read from the real text.
 */
function maskedForParser(text: string): string {
  return text
    .replace(PREAMBLE, (preamble) => (preamble.endsWith("---") ? preamble : preamble.replaceAll("%", "#")))
    .replace(CONTROL_CHARACTER, "q")
    .replace(INNER_TABS, (space) => " ".repeat(space.length));
}

function buildTree(text: string, originalOffset: (offset: number) => number): YamlNode {
  const events = parseEvents(maskedForParser(firstDocumentOf(text)), {});
  const anchors = new Map<string, { node: YamlNode; size: number }>();
  let next = 1;
  let size = 0;
  let offset = 0;

  const children = (): YamlNode[] => {
    const nodes: YamlNode[] = [];
    while (events[next]?.type !== EVENT_ID.POP) nodes.push(node());
    next++;
    return nodes;
  };

  const node = (): YamlNode => {
    const event = events[next++];
    if (!event || !("anchorStart" in event)) return { kind: "scalar", text: "", start: offset, end: offset };
    const anchor = event.anchorStart < 0 ? undefined : text.slice(event.anchorStart, event.anchorEnd);

    if (event.type === EVENT_ID.ALIAS) {
      const target = anchors.get(anchor ?? "");
      if (!target) YAMLException.throwAt(text, event.anchorStart, `no anchor is named "${anchor ?? ""}"`);
      size += target.size;
      if (size > MAX_EXPANDED_NODES) {
        YAMLException.throwAt(text, event.anchorStart, `its aliases expand to over ${MAX_EXPANDED_NODES} values`);
      }
      return target.node;
    }

    const sizeBefore = size++;
    let built: YamlNode;
    if (event.type === EVENT_ID.SCALAR) {
      const start = event.valueStart < 0 ? offset : originalOffset(event.valueStart);
      offset = Math.max(start, originalOffset(event.valueEnd));
      built = { kind: "scalar", text: getScalarValue(text, event), start, end: offset };
    } else {
      const start = (offset = originalOffset(event.start));
      const items = children();
      built =
        event.type === EVENT_ID.SEQUENCE
          ? { kind: "list", items, start, end: offset }
          : { kind: "map", entries: pairUp(text, items), start, end: offset };
    }
    if (anchor !== undefined) anchors.set(anchor, { node: built, size: size - sizeBefore });
    return built;
  };

  return node();
}

function pairUp(text: string, nodes: readonly YamlNode[]): YamlEntry[] {
  const entries: YamlEntry[] = [];
  for (let index = 0; index < nodes.length; index += 2) {
    const key = nodes[index];
    const value = nodes[index + 1];
    if (key?.kind !== "scalar" || !value) {
      YAMLException.throwAt(text, key?.start ?? 0, "a value that starts with { or [ needs quotes");
    }
    entries.push({ key, value });
  }
  return entries;
}

/** At `offset`, one character is removed or some spaces are inserted. */
interface Repair {
  readonly offset: number;
  readonly growth: number;
}

/** Each repair parses the file again. */
const MAX_REPAIRS = 300;

/** Deeper than any real context is nested. Inside quotes and brackets, extra indentation means nothing. */
const AMPLE_INDENT = 200;

interface LenientResult<T> {
  readonly value: T;
  /** The first thing that a strict parser refuses. */
  readonly firstError: YAMLException | undefined;
}

/**
 * Sublime's YAML parser, up to build 4200, takes a few things that the standard forbids, and published syntaxes have
 * them. This fixes each where the parser stops, and tries again. `parse` gets a function that maps offsets back.
 */
export function parseLeniently<T>(
  original: string,
  parse: (text: string, originalOffset: (offset: number) => number) => T,
): LenientResult<T> {
  const repairs: Repair[] = [];
  const originalOffset = (offset: number): number =>
    repairs.reduceRight(
      (at, repair) => (at > repair.offset ? Math.max(repair.offset, at - repair.growth) : at),
      offset,
    );
  let text = original;
  let firstError: YAMLException | undefined;
  for (;;) {
    try {
      return { value: parse(text, originalOffset), firstError };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      firstError ??= error;
      const repair = repairs.length < MAX_REPAIRS ? repairFor(text, error) : undefined;
      if (!repair) throw likeliestCause(firstError, error, originalOffset);
      repairs.push(repair);
      const { offset, growth } = repair;
      text = text.slice(0, offset) + (growth > 0 ? " ".repeat(growth) + text.slice(offset) : text.slice(offset + 1));
    }
  }
}

function repairFor(text: string, { reason, mark }: YAMLException): Repair | undefined {
  if (!mark) return undefined;
  const { position, column } = mark;
  if (reason === DEFICIENT && position < text.length && column < AMPLE_INDENT) {
    return { offset: position - column, growth: AMPLE_INDENT };
  }
  if (reason === "unknown escape sequence" && text[position] === "'") return { offset: position - 1, growth: -1 };
  if (text[position] === "#" && /['"\]}|>+-]/.test(text[position - 1] ?? "")) return { offset: position, growth: 1 };
  return undefined;
}

const DEFICIENT = "deficient indentation";

/** A quote or bracket that is never closed first shows as a lack of indentation, and that is nearest to the cause. */
function likeliestCause(
  first: YAMLException,
  last: YAMLException,
  originalOffset: (offset: number) => number,
): YAMLException {
  if (first.reason === DEFICIENT) return first;
  return last.mark
    ? new YAMLException(last.reason, { ...last.mark, position: originalOffset(last.mark.position) })
    : last;
}
