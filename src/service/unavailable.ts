import { InputError, messageOf } from "../base/input-error";
import type { Unavailable } from "./documents/results";

/** The causes that mean "not a file for us" rather than "something is wrong". */
const SKIPPING_CODES = new Set(["no-syntax", "no-grammar", "binary-file", "ignored"]);

export function unavailable(error: unknown): Unavailable {
  if (!(error instanceof InputError)) {
    return { status: "error", code: "internal-error", reason: `This is a bug in Scopediff: ${messageOf(error)}` };
  }
  return { status: SKIPPING_CODES.has(error.code) ? "skipped" : "error", code: error.code, reason: error.message };
}
