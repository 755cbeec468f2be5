import type { CompareOptions } from "../compare/options";
import { InputError } from "../core/errors";
import { splitLines, type Lines } from "../core/lines";
import type { ReadingNote } from "../core/reading";
import type { ReferenceId } from "../core/results";
import { checkSize, readTextFile } from "../files/text";
import type { Identity } from "./choose";
import type { WorkerContext } from "./context";

/** How a document is to be read and judged. The host settles it from the request, the options and the configuration. */
export interface Setup extends Identity, Pick<CompareOptions, "accepted" | "severities"> {
  readonly reference: ReferenceId;
}

/** A document that is read once. */
export interface Subject {
  /** What the result calls it. Without `text`, it is the file to read. */
  readonly name: string;
  readonly text?: string;
  readonly setup: Setup;
}

/** Printed, this many scope names take some 200 MB. Deep nesting gets there quickly: each token repeats its whole stack. */
export const MAX_REPORTED_SCOPES = 5_000_000;

export function readSubject(context: WorkerContext, { name, text }: Subject): { lines: Lines; notes: ReadingNote[] } {
  if (text !== undefined) {
    checkSize(Buffer.byteLength(text), name);
    return { lines: splitLines(text.replace(/^\uFEFF/, "")), notes: [] };
  }
  const { text: saved, note } = readTextFile(name, { encoding: context.settings.encoding });
  return { lines: splitLines(saved), notes: note === undefined ? [] : [{ code: "guessed-encoding", message: note }] };
}

export function checkReportSize(scopes: number, advice: string): void {
  if (scopes <= MAX_REPORTED_SCOPES) return;
  const limit = MAX_REPORTED_SCOPES.toLocaleString("en");
  throw new InputError("result-too-large", `The result would hold more than ${limit} scope names. ${advice}`);
}
