/**
 * The job cannot be done with what the user gave or has installed. The message names the cause and the next step, and
 * hosts show it as it is. Any other exception is a bug of ours.
 */
export class InputError extends Error {
  override readonly name = "InputError";

  /** @param code A stable, kebab-case word for the cause, for hosts that offer a remedy. */
  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why there is no answer. Codes that a host can remedy include `no-packages`, `no-syntax`, `no-grammar` and `time-limit`. */
export interface Unavailable {
  /** `skipped`: a side has no syntax for the document, or the configuration ignores it. */
  readonly status: "skipped" | "error";
  readonly code: string;
  readonly reason: string;
}

/** The causes that mean "not a file for us" rather than "something is wrong". */
const SKIPPING_CODES = new Set(["no-syntax", "no-grammar", "other-language", "ignored"]);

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
