/** Something to type at the cursor, in a syntax or in a syntax test. Plain data. */
export interface Completion {
  readonly label: string;
  readonly kind: "key" | "value" | "context" | "variable" | "scope" | "syntax";
  /** What is inserted, where that is not the label. */
  readonly text?: string;
  /** The columns that it replaces, on the cursor's line. */
  readonly start: number;
  readonly end: number;
  /** A few words to show beside the label. */
  readonly detail?: string;
  readonly documentation?: string;
  /** Whether there is more to complete straight after it. */
  readonly continues?: boolean;
}
