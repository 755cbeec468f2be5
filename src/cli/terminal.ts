import picocolors from "picocolors";
import { InputError } from "../core/errors";
import { terminalSafe } from "../report/escape";

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Colour goes only to a terminal, unless the environment says otherwise. */
export function usesColor(stream: { readonly isTTY?: boolean } = process.stdout): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== "0";
  return !NO_COLOR && stream.isTTY === true && TERM !== "dumb";
}

export function colorsFor(stream: { readonly isTTY?: boolean } = process.stdout): Colors {
  return picocolors.createColors(usesColor(stream));
}

/** Writes a result to standard output, ending it with a newline. */
export function print(text: string): void {
  if (text !== "") process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
}

export function printJson(value: unknown): void {
  print(formatJson(value));
}

export function formatJson(value: unknown): string {
  try {
    return JSON.stringify(value, undefined, 2);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new InputError("result-too-large", "The result is too large to print. Give fewer files at a time.", {
      cause,
    });
  }
}

/** Writes to standard error. The message may quote the user's text: it cannot drive the terminal. */
export function tell(kind: "error" | "warning" | "note", message: string): void {
  const colors = colorsFor(process.stderr);
  const paint = { error: colors.red, warning: colors.yellow, note: colors.cyan }[kind];
  process.stderr.write(`${colors.bold(paint(`${kind}:`))} ${harmless(message)}\n`);
}

/** `terminalSafe`, for text of several lines. */
export function harmless(text: string): string {
  return text.split("\n").map(terminalSafe).join("\n");
}
