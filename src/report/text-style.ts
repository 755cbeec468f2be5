import picocolors from "picocolors";
import { remember } from "../core/cache";
import type { Severity } from "../core/finding";
import type { Range } from "../core/position";
import type { ReadingNote } from "../core/reading";
import { terminalSafe } from "./escape";
import { formatPlace, plural } from "./wording";

export interface TextOptions {
  readonly color?: boolean;
}

export type Colors = ReturnType<typeof picocolors.createColors>;

export function colorsOf({ color = false }: TextOptions): Colors {
  return picocolors.createColors(color);
}

export function severityColor(colors: Colors, severity: Severity | "note"): (text: string) => string {
  const { red, yellow, blue, cyan, green } = colors;
  return { error: red, warning: yellow, info: blue, hint: green, note: cyan }[severity];
}

interface Headline {
  readonly place: string;
  readonly severity: Severity | "note";
  readonly code?: string;
  readonly message: string;
}

/** As in `a.sh:3:14: warning[runaway]: …`. Further lines of the message are indented. */
export function headline(colors: Colors, { place, severity, code, message }: Headline): string {
  const label = severityColor(colors, severity)(code === undefined ? severity : `${severity}[${code}]`);
  return `${colors.bold(`${terminalSafe(place)}: ${label}:`)} ${message.split("\n").map(terminalSafe).join("\n    ")}`;
}

/** These notes name their own file or line, and otherwise say the same. */
const WORDED_PER_FILE = new Set(["guessed-encoding", "long-lines"]);

/** A note that holds for many files, such as that a grammar lacks an include, is said once, at the first of them. */
export function notesSaidOnce(files: readonly { readonly path: string; readonly notes: readonly ReadingNote[] }[]) {
  const byMessage = new Map<string, { path: string; note: ReadingNote; paths: Set<string> }>();
  for (const { path, notes } of files) {
    for (const note of notes) {
      const key = WORDED_PER_FILE.has(note.code) ? note.code : note.message;
      remember(byMessage, key, () => ({ path, note, paths: new Set<string>() })).paths.add(path);
    }
  }
  return [...byMessage.values()].map(({ path, note, paths: { size } }) => {
    const others = size > 1 ? ` This also holds for ${plural(size - 1, "other file")}.` : "";
    return { path, note: { ...note, message: note.message + others } };
  });
}

export function noteLine(colors: Colors, path: string, { at, message }: ReadingNote): string {
  return headline(colors, { place: formatPlace(path, at), severity: "note", message });
}

/** Terminal cells. Longer lines are cut round the marked text. */
const MAX_WIDTH = 110;
const LEAD_WIDTH = 30;
const TAB_WIDTH = 4;

const ZERO_WIDTH = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
const DOUBLE_WIDTH =
  /^[\p{Emoji_Presentation}\u1100-\u115F\u2E80-\u303E\u3041-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE30-\uFE6F\uFF01-\uFF60\uFFE0-\uFFE6\u{20000}-\u{3FFFD}]|\uFE0F/u;

let segmenter: Intl.Segmenter | undefined;

/** A source line that is safe to print, and the terminal cells of a part of it. */
interface Excerpt {
  readonly text: string;
  readonly indent: number;
  /** At least 1, so that an empty range can be pointed at. */
  readonly width: number;
}

interface Glyph {
  readonly column: number;
  readonly text: string;
  readonly width: number;
}

/** @param range UTF-16 columns. */
export function excerpt(line: string, range: { readonly start: number; readonly end: number }): Excerpt {
  const glyphs = glyphsOf(line, range.start);
  const startsBefore = (column: number) => glyphs.findLastIndex((glyph) => glyph.column < column) + 1;
  const first = range.start >= line.length ? glyphs.length : Math.max(0, startsBefore(range.start + 1) - 1);
  const widthOf = (start: number, end: number) => glyphs.slice(start, end).reduce((sum, { width }) => sum + width, 0);

  let from = 0;
  if (widthOf(0, glyphs.length) > MAX_WIDTH && widthOf(0, first) > MAX_WIDTH - LEAD_WIDTH) {
    from = first;
    while (widthOf(from, first) < LEAD_WIDTH) from--;
  }
  let to = from;
  for (let width = 0; to < glyphs.length && width < MAX_WIDTH; to++) width += glyphs[to]?.width ?? 0;

  const lead = (glyphs[from]?.column ?? 0) > 0 ? "…" : "";
  const shown = glyphs.slice(from, to).map(({ text }) => text);
  return {
    text: lead + shown.join("") + (to < glyphs.length ? "…" : ""),
    indent: lead.length + widthOf(from, first),
    width: Math.max(1, widthOf(first, Math.min(to, startsBefore(range.end)))),
  };
}

/** The numbered line on which a range starts, with carets under the range. */
export function excerptLines(colors: Colors, line: string, { start, end }: Range, severity: Severity): string[] {
  const endColumn = end.line > start.line ? line.length : end.column;
  const { text, indent, width } = excerpt(line, { start: start.column, end: endColumn });
  const number = String(start.line + 1).padStart(4);
  const carets = severityColor(colors, severity)("^".repeat(width));
  return [
    `${colors.dim(`${number} |`)} ${text}`.trimEnd(),
    `${colors.dim(`${" ".repeat(number.length)} |`)} ${" ".repeat(indent)}${carets}`,
  ];
}

/** Only the text near `around` is measured: a line can be very long and have many findings. */
function glyphsOf(line: string, around: number): Glyph[] {
  const offset = Math.max(0, around - 4 * MAX_WIDTH);
  const text = line.slice(offset, around + 4 * MAX_WIDTH);
  const segments = /^[\t -~]*$/.test(text)
    ? text.split("").map((segment, index) => ({ segment, index }))
    : [...(segmenter ??= new Intl.Segmenter("en")).segment(text)];
  let cells = 0;
  return segments.map(({ segment, index }) => {
    const shown = segment === "\t" ? " ".repeat(TAB_WIDTH - (cells % TAB_WIDTH)) : terminalSafe(segment);
    const width = segment === "\t" ? shown.length : ZERO_WIDTH.test(shown) ? 0 : DOUBLE_WIDTH.test(shown) ? 2 : 1;
    cells += width;
    return { column: offset + index, text: shown, width };
  });
}
