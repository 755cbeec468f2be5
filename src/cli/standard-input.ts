import { Option } from "commander";
import { addAbortSignal } from "node:stream";
import { checkSize, decodeText } from "../files/text";
import type { InlineText } from "../service/batch";
import { tell } from "./terminal";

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
