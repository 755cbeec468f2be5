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
