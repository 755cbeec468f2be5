import { desktopLogLines, keptLogLines, logDirectory } from "../../bridge/logs";
import { formatLogLine, parseLogLevel, type LogLine } from "../../core/log-line";
import { terminalSafeLines } from "../../report/escape";
import { ExitStatus } from "../shared/exit-status";
import type { BridgeFlags } from "../shared/options";
import { print, printJson, tell } from "../shared/terminal";
import { withService } from "../shared/with-service";

/** A few screens. */
const DEFAULT_TAIL = 200;

export interface LogFlags extends BridgeFlags {
  readonly request?: string;
  readonly failed?: boolean;
  readonly level?: string;
  readonly tail?: number;
}

export async function logs(flags: LogFlags): Promise<void> {
  const query = { request: flags.request, failed: flags.failed, level: parseLogLevel(flags.level) };
  if (flags.reference === "container") {
    show(keptLogLines(query), flags, logDirectory());
    return;
  }
  await withService({ workspace: false }, [], async ({ service, signal }) => {
    show(await desktopLogLines(service.bridge.desktop, query, signal), flags, "the plugin's log");
    return ExitStatus.clean;
  });
}

function show(all: readonly LogLine[], { request, failed, tail, format }: LogFlags, source: string): void {
  const lines = all.slice(-(tail ?? (request !== undefined || failed ? Infinity : DEFAULT_TAIL)));
  if (format === "json") printJson({ version: 1, lines });
  else print(terminalSafeLines(lines.map(formatLogLine).join("\n")));
  if (all.length === 0) tell("note", `There is ${failed ? "no failed request" : "nothing to show"} in ${source}.`);
  else if (tail === undefined && lines.length < all.length) {
    tell("note", `These are the last ${lines.length} of ${all.length} lines; --tail shows more.`);
  }
}
