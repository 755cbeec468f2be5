import picocolors from "picocolors";
import type { Severity } from "../core/finding";
import type { ReadingNote } from "../core/reading";
import { terminalSafe } from "./escape";
import { formatPlace } from "./wording";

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

export interface Headline {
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

export function noteLine(colors: Colors, path: string, { at, message }: ReadingNote): string {
  return headline(colors, { place: formatPlace(path, at), severity: "note", message });
}
