import { InputError, messageOf } from "../base/input-error";
import type { Unavailable } from "./documents/results";

/** The causes that mean "not a file for us" rather than "something is wrong". */
const SKIPPING_CODES = new Set(["no-syntax", "no-grammar", "ignored"]);

export function unavailable(error: unknown): Unavailable {
  if (!(error instanceof InputError)) {
    return { status: "error", code: "internal-error", reason: `This is a bug in Scopediff: ${messageOf(error)}` };
  }
  return { status: SKIPPING_CODES.has(error.code) ? "skipped" : "error", code: error.code, reason: error.message };
}

/** Whether a request ended because it was cancelled, or its document or service was closed. */
export function isCancellation(error: unknown, signal?: AbortSignal): boolean {
  return signal?.aborted === true || (error instanceof Error && error.name === "AbortError");
}
