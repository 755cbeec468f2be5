import { Option } from "commander";
import { AsyncLocalStorage } from "node:async_hooks";
import { appendFileSync } from "node:fs";
import { addAbortSignal } from "node:stream";
import { InputError } from "../../core/errors";
import { writeFileAtomically } from "../../files/atomic-write";
import { fileError } from "../../files/file-error";
import { checkSize, decodeText } from "../../files/text";
import { terminalSafe, terminalSafeLines } from "../../report/escape";
import { colorsOf, severityColor } from "../../report/text-style";
import type { InlineText } from "../../service/batch";
import type { ExitStatus } from "./exit-status";

type MessageKind = "error" | "warning" | "note";

/** A program that runs a command through the library. It takes the place of the terminal. */
interface LibraryCall {
  readonly write: (text: string) => void;
  readonly onMessage?: (message: { readonly kind: MessageKind; readonly text: string }) => void;
  readonly signal?: AbortSignal;
}

/** Several calls can run at once. */
const libraryCalls = new AsyncLocalStorage<LibraryCall>();

export function runForLibrary<T>(call: LibraryCall, command: () => Promise<T>): Promise<T> {
  return libraryCalls.run(call, command);
}

/** What shells report for a process that a signal ended. */
const SIGNAL_STATUSES = { SIGINT: 130, SIGTERM: 143 } as const;

/** Runs `work` with a signal that Ctrl+C aborts, and sets the exit status. A library call has its caller's signal. */
export async function runInterruptibly(work: (signal: AbortSignal) => Promise<ExitStatus>): Promise<void> {
  const interruption = new AbortController();
  const call = libraryCalls.getStore();
  if (call) {
    await work(call.signal ?? interruption.signal);
    return;
  }

  const handlers = Object.entries(SIGNAL_STATUSES).map(([name, status]) => {
    const handler = () => {
      process.exitCode = status;
      interruption.abort();
    };
    // Once: a second Ctrl+C ends the process without waiting for the clean-up.
    process.once(name, handler);
    return { name, handler };
  });
  try {
    const status = await work(interruption.signal);
    process.exitCode ??= status;
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
  } finally {
    for (const { name, handler } of handlers) process.off(name, handler);
  }
}

/** The file that `--output` names, and whether any of the result is in it yet. */
let outputFile: { readonly path: string; started: boolean } | undefined;

/** Sends what `print` is given to a file. Until there is a result, the file stays as it was. */
export function printTo(path: string): void {
  outputFile = { path, started: false };
}

/** Colour goes only to a terminal, unless the environment says otherwise. */
export function usesColor(stream: { readonly isTTY?: boolean } = process.stdout): boolean {
  if (outputFile && stream === process.stdout) return false;
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== "0";
  return !NO_COLOR && stream.isTTY === true && TERM !== "dumb";
}

/** Writes a result to standard output or to the `--output` file, ending it with a newline. */
export function print(text: string): void {
  const lines = text === "" || text.endsWith("\n") ? text : `${text}\n`;
  const call = libraryCalls.getStore();
  if (call) call.write(lines);
  else if (outputFile) writeOutput(outputFile, lines);
  else process.stdout.write(lines);
}

/** The first part of a result replaces the file, and later parts are added to it. */
function writeOutput(file: NonNullable<typeof outputFile>, text: string): void {
  try {
    (file.started ? appendFileSync : writeFileAtomically)(file.path, text);
  } catch (error) {
    throw fileError(error, "write", file.path);
  }
  file.started = true;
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
export function tell(kind: MessageKind, message: string): void {
  const call = libraryCalls.getStore();
  if (call) return call.onMessage?.({ kind, text: message });
  const colors = colorsOf({ color: usesColor(process.stderr) });
  const paint = severityColor(colors, kind);
  process.stderr.write(`${colors.bold(paint(`${kind}:`))} ${terminalSafeLines(message)}\n`);
}

export const STANDARD_INPUT = "-";

export interface StandardInputOptions {
  readonly stdinFilename?: string;
  readonly encoding?: string;
}

export function stdinFilenameOption(): Option {
  return new Option("--stdin-filename <path>", "the name of the text on standard input, which picks its language");
}

export async function readStandardInput(flags: StandardInputOptions, signal: AbortSignal): Promise<InlineText> {
  const name = flags.stdinFilename ?? "<stdin>";
  if (process.stdin.isTTY) tell("note", "Reading standard input. End it with Ctrl+D.");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of addAbortSignal(signal, process.stdin) as AsyncIterable<Buffer>) {
    checkSize((size += chunk.length), name);
    chunks.push(chunk);
  }
  const { text, note } = decodeText(Buffer.concat(chunks), name, flags);
  if (note !== undefined) tell("note", note);
  return { text, name, path: flags.stdinFilename };
}

/** On a terminal one line is redrawn; in a log, lines pile up, so they are rare. Quick runs show nothing. */
const TERMINAL = { quietMilliseconds: 500, everyMilliseconds: 100 };
const LOG = { quietMilliseconds: 10_000, everyMilliseconds: 10_000 };

const ERASE_LINE = "\r\x1b[K";

export interface ProgressStream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** Runs `work`, showing on standard error the latest text that it has reported. */
export async function withProgress<T>(
  work: (report: (text: string) => void) => Promise<T>,
  stream: ProgressStream = process.stderr,
): Promise<T> {
  if (libraryCalls.getStore()) return work(() => undefined);
  const redraws = stream.isTTY === true && process.env.TERM !== "dumb";
  const { quietMilliseconds, everyMilliseconds } = redraws ? TERMINAL : LOG;
  const state = { latest: "", shown: "" };

  const draw = () => {
    timer = setTimeout(draw, everyMilliseconds).unref();
    if (state.latest === state.shown) return;
    state.shown = state.latest;
    const line = terminalSafe(state.shown.replace(/\s+/g, " "));
    stream.write(redraws ? ERASE_LINE + line.slice(0, (stream.columns || 80) - 1) : `${line}\n`);
  };
  let timer = setTimeout(draw, quietMilliseconds).unref();

  try {
    return await work((text) => (state.latest = text));
  } finally {
    clearTimeout(timer);
    if (redraws && state.shown !== "") stream.write(ERASE_LINE);
  }
}
