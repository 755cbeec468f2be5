// What a view of the side panel shows, and what its page may say back. Plain data, shared with media/panel.
import type { LogLevel } from "../../core/log-line";
import type { Range } from "../../core/position";

/** Something that a user can ask for. A page can only hand back one that it is showing. */
export type Intent =
  | { readonly do: "run"; readonly command: string; readonly args?: readonly unknown[] }
  | { readonly do: "copy"; readonly text: string }
  | { readonly do: "highlight" | "reveal"; readonly range: Range }
  | RequestsIntent;

export type RequestsIntent =
  | { readonly do: "chooseRequest"; readonly id?: string }
  | { readonly do: "listRequests"; readonly onlyTrouble: boolean }
  | { readonly do: "showLevel" | "recordLevel"; readonly level: LogLevel }
  | { readonly do: "copyLog" | "openSlice" };

type Tone = "good" | "info" | "warning" | "error" | "quiet";

/** An icon always goes with words, so that nothing is told by colour alone. */
export interface Mark {
  /** A codicon's name. */
  readonly icon: string;
  readonly tone: Tone;
  /** For screen readers, where the text beside the icon does not say it. */
  readonly label?: string;
}

export interface Button {
  readonly label: string;
  readonly intent: Intent;
  /** A codicon's name. With one, the label is only a tooltip. */
  readonly icon?: string;
  readonly primary?: boolean;
  readonly pressed?: boolean;
}

export interface Fact {
  readonly label: string;
  readonly value: string;
  readonly mark?: Mark;
  /** Drawn as a small chart. */
  readonly bars?: readonly number[];
}

export interface Row {
  /** Unique in its list, and the same from one update to the next. */
  readonly key: string;
  readonly label: string;
  readonly style?: "scope" | "link" | "sentence";
  readonly mark?: Mark;
  /** A colour, shown in place of a mark. */
  readonly swatch?: string;
  readonly description?: string;
  /** At the far end. */
  readonly figure?: string;
  readonly tooltip?: string;
  readonly selected?: boolean;
  /** On a click or Enter. */
  readonly intent?: Intent;
  /** While it has the focus or the pointer. */
  readonly preview?: Intent;
  readonly buttons?: readonly Button[];
}

export interface Choice {
  readonly label: string;
  readonly tooltip: string;
  readonly options: readonly { readonly label: string; readonly intent: Intent; readonly chosen: boolean }[];
}

export interface LogEntry {
  readonly key: string;
  readonly time: string;
  readonly level: LogLevel;
  readonly component: string;
  readonly message: string;
  /** Logged round a failure, but not by the chosen request. */
  readonly isContext: boolean;
  /** The line to bring into sight when the log is first shown. Without one, the log follows its end. */
  readonly isAnchor: boolean;
}

/** A block keeps its focus and its scroll position for as long as it keeps its key. */
export type Block = { readonly key: string } & (
  | { readonly kind: "heading"; readonly text: string; readonly detail?: string; readonly buttons?: readonly Button[] }
  | { readonly kind: "notice"; readonly text: string; readonly mark?: Mark }
  | { readonly kind: "facts"; readonly facts: readonly Fact[] }
  | { readonly kind: "buttons"; readonly buttons: readonly Button[] }
  | { readonly kind: "choices"; readonly choices: readonly Choice[] }
  | { readonly kind: "list"; readonly label: string; readonly rows: readonly Row[] }
  | {
      readonly kind: "log";
      readonly entries: readonly LogEntry[];
      /** The page asks for this by itself if the log appears in too little room to be read. */
      readonly whenCramped?: Intent;
    }
);

/** `intent` is the JSON of an `Intent`. `leave` ends a preview. */
export type PageMessage =
  { readonly kind: "ready" } | { readonly kind: "leave" } | { readonly kind: "act"; readonly intent: string };

export const MARKS = {
  good: { icon: "pass", tone: "good" },
  busy: { icon: "loading", tone: "quiet" },
  idle: { icon: "circle-slash", tone: "quiet" },
  info: { icon: "info", tone: "info" },
  warning: { icon: "warning", tone: "warning" },
  error: { icon: "error", tone: "error" },
} satisfies Record<string, Mark>;

export function commandButton(label: string, command: string, primary = false): Button {
  return { label, intent: { do: "run", command }, primary };
}

export function copyButton(label: string, text: string): Button {
  return { label, icon: "copy", intent: { do: "copy", text } };
}

/** As in "12 ms", "3.4 s", "5 min" and "2 h 5 min". */
export function duration(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / 60_000);
  if (milliseconds < 1_000) return `${Math.max(0, Math.round(milliseconds))} ms`;
  if (milliseconds < 10_000) return `${Math.floor(milliseconds / 100) / 10} s`;
  if (minutes === 0) return `${Math.floor(milliseconds / 1_000)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The local time of day, as in "14:03:59". */
export function clockTime(time: number | string): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : date.toTimeString().slice(0, 8);
}
