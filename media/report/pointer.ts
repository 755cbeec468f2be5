import type { CodeView } from "./code-view";
import { SIDES, type Place } from "./findings";

/** The place of the piece of text that an event hit. */
export function placeOf(target: EventTarget | null): Place | undefined {
  if (!(target instanceof HTMLElement) || target.dataset.column === undefined) return undefined;
  const line = target.closest<HTMLElement>("[data-line]")?.dataset.line;
  return { line: Number(line), column: Number(target.dataset.column) };
}

/** Where an arrow key leads: to the next place where either editor starts a token, or to the next line with text. */
export function placeAfterKey({ text }: CodeView, { line, column }: Place, key: string): Place | undefined {
  const { lines } = text.data;
  const startsOf = (index: number) =>
    SIDES.flatMap((side) => text.runs(side, index).map(({ start }) => start)).sort((a, b) => a - b);
  const onLine = (step: 1 | -1, wanted: number): Place | undefined => {
    let next = line + step;
    while (lines[next] === "") next += step;
    const start = startsOf(next).findLast((candidate) => candidate <= wanted);
    return start === undefined ? undefined : { line: next, column: start };
  };
  if (key === "ArrowDown") return onLine(1, column);
  if (key === "ArrowUp") return onLine(-1, column);
  if (key === "ArrowRight") {
    const next = startsOf(line).find((start) => start > column);
    return next === undefined ? onLine(1, 0) : { line, column: next };
  }
  if (key !== "ArrowLeft") return undefined;
  const previous = startsOf(line).findLast((start) => start < column);
  return previous === undefined ? onLine(-1, Infinity) : { line, column: previous };
}
