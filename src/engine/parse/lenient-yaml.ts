import { YAMLException } from "js-yaml";

/** At `offset`, one character is removed or some spaces are inserted. */
interface Repair {
  readonly offset: number;
  readonly growth: number;
}

/** Each repair parses the file again. */
const MAX_REPAIRS = 300;

/** Deeper than any real context is nested. Inside quotes and brackets, extra indentation means nothing. */
const AMPLE_INDENT = 200;

export interface LenientResult<T> {
  readonly value: T;
  /** The first thing that a strict parser refuses. */
  readonly slip: YAMLException | undefined;
}

/**
 * Sublime's YAML parser, up to build 4200, takes a few things that the standard forbids, and published syntaxes have
 * them. This mends each where the parser stops, and tries again. `parse` gets a function that maps offsets back.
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
  let slip: YAMLException | undefined;
  for (;;) {
    try {
      return { value: parse(text, originalOffset), slip };
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      slip ??= error;
      const repair = repairs.length < MAX_REPAIRS ? repairFor(text, error) : undefined;
      if (!repair) throw blamed(slip, error, originalOffset);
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
  if (text[position] === "#" && /['"\]}]/.test(text[position - 1] ?? "")) return { offset: position, growth: 1 };
  return undefined;
}

const DEFICIENT = "deficient indentation";

/** A quote or bracket that is never closed first shows as a lack of indentation, and that is nearest to the cause. */
function blamed(first: YAMLException, last: YAMLException, originalOffset: (offset: number) => number): YAMLException {
  if (first.reason === DEFICIENT) return first;
  return last.mark
    ? new YAMLException(last.reason, { ...last.mark, position: originalOffset(last.mark.position) })
    : last;
}
