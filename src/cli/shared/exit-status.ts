export const ExitStatus = {
  /** Nothing to report. */
  clean: 0,
  /** Warnings or failed assertions. */
  findings: 1,
  /** Some of the job could not be done. */
  incomplete: 2,
} as const;

export type ExitStatus = (typeof ExitStatus)[keyof typeof ExitStatus];

/** A job that was not done in full says so first, whatever else it found. */
export function exitStatusOf(outcome: { readonly incomplete: boolean; readonly findings: boolean }): ExitStatus {
  if (outcome.incomplete) return ExitStatus.incomplete;
  return outcome.findings ? ExitStatus.findings : ExitStatus.clean;
}
