import { InputError } from "../../core/errors";

/** The JSON object that a tool takes or gives. docs/bridge-protocol.md has the fields. */
export type ToolAnswer = Readonly<Record<string, unknown>>;

/** With `isError`, the answer has a `code` and a message in `error`. */
export interface ToolResult {
  readonly isError: boolean;
  readonly answer: ToolAnswer;
}

export interface CallOptions {
  /** The id that the other side gives its log lines. */
  readonly request?: string;
  readonly seconds: number;
  readonly signal?: AbortSignal;
  /** Called about once a second with the seconds elapsed. */
  readonly onProgress?: (seconds: number) => void;
}

/** Whether the fault lies with Sublime or the connection to it, and not with the question. */
export function needsRecovery({ isError, answer }: ToolResult): boolean {
  return isError && ["timeout", "plugin-unreachable", "disconnected"].includes(String(answer.code));
}

export function errorOf({ answer }: ToolResult): string {
  return typeof answer.error === "string" ? answer.error : "Sublime gave no reason.";
}

/** The plugin is built into an image or installed in Sublime, so it can be older or newer than this client. */
export function pluginMismatch(cause: string): InputError {
  return new InputError(
    "bridge-mismatch",
    `${cause} Run \`scopediff bridge build\` again, or \`scopediff bridge install\` for a desktop Sublime.`,
  );
}
