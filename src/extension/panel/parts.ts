// The marks, buttons and figures that the views have in common.
import type { Button, Mark } from "./content";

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
