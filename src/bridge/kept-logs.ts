import { InputError } from "../core/errors";
import { filterLines, parseLogLine, sliceLines, type LogLevel, type LogLine } from "../core/log-line";
import type { Bridges } from "./bridges";
import { logDirectory, readKeptLogs } from "./log-file";
import { errorOf } from "./tool-result";

export interface LogQuery {
  /** Gives the slice of this request. */
  readonly request?: string;
  /** Gives the slice of the latest request that logged an error. */
  readonly failed?: boolean;
  readonly level?: LogLevel;
}

/** What recent clients on this machine have logged, in order of time, whether or not they still run. */
export function keptLogLines(query: LogQuery): LogLine[] {
  return selectLines(readKeptLogs(), query, logDirectory());
}

/** The desktop plugin's own log, which also has the requests of MCP clients that talk to it directly. */
export async function desktopLogLines(bridges: Bridges, query: LogQuery, signal?: AbortSignal): Promise<LogLine[]> {
  const result = await bridges.desktop.callTool("read_log", { after: 0 }, { signal });
  const { lines } = result.answer;
  if (!Array.isArray(lines)) throw new InputError("bridge-mismatch", errorOf(result));
  return selectLines([lines.flatMap((line) => parseLogLine(String(line)) ?? [])], query, "the plugin's log");
}

/** A slice comes from one client's log: what another did at that moment is no context for a failure. */
function selectLines(logs: readonly LogLine[][], { request, failed, level }: LogQuery, source: string): LogLine[] {
  const all = logs.flat().sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  const id = failed ? all.findLast((line) => line.level === "ERROR" && line.request !== undefined)?.request : request;
  if (id === undefined) return failed ? [] : filterLines(all, { level });
  const log = logs.findLast((lines) => lines.some((line) => line.request === id));
  if (log) return filterLines(sliceLines(log, id), { level });
  throw new InputError("no-such-request", `There is no request ${id} in ${source}. An id is what follows "req=".`);
}
