import { appendFileSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors";
import { filterLines, formatLogLine, parseLogLine, sliceLines, type LogLevel, type LogLine } from "../core/log-line";
import type { RequestLog } from "../core/request-log";
import { isFileFailure } from "../files/file-error";
import { cacheDirectory } from "../files/machine";
import { hostPathOf, parseMount } from "./container/mounts";
import type { Bridge } from "./session/bridge";
import { errorOf } from "./session/tool-result";

/** A full file is set aside, replacing the one set aside before. So all logs together stay under 40 MB. */
const MAX_LOG_BYTES = 1024 * 1024;
const MAX_LOGS = 40;

export function logDirectory(): string {
  return join(cacheDirectory(), "bridge", "logs");
}

/**
 * Keeps a client's log on disk once it has used a real Sublime, so that `bridge logs` can show it after the client
 * and its container are gone.
 */
export class BridgeLogFiles {
  /** Stops the writing. */
  readonly close: () => void;
  private paths: { readonly own: string; readonly asked?: string } | undefined;
  private bytes = 0;

  constructor(
    log: RequestLog,
    private readonly mounts: () => readonly string[],
  ) {
    this.close = log.onDidChange((event) => {
      if (event.kind === "line") ignoringFileErrors(() => this.append(`${formatLogLine(event.line)}\n`));
      if (event.kind === "request" && event.request.reference !== "embedded") this.paths ??= this.choosePaths();
    });
  }

  /** At once, because the last lines before a crash are the ones that matter. They can quote the user's text. */
  private append(text: string): void {
    if (!this.paths) return;
    const { own, asked } = this.paths;
    if (asked !== undefined) ignoringFileErrors(() => appendFileSync(asked, text));
    appendFileSync(own, text, { mode: 0o600 });
    if ((this.bytes += Buffer.byteLength(text)) < MAX_LOG_BYTES) return;
    this.bytes = 0;
    renameSync(own, own.replace(/\.log$/, ".earlier.log"));
  }

  private choosePaths(): { own: string; asked?: string } {
    const own = join(logDirectory(), `${new Date().toISOString().replace(/\D/g, "")}-${process.pid}.log`);
    ignoringFileErrors(() => {
      mkdirSync(logDirectory(), { recursive: true });
      for (const old of logFiles().slice(0, -MAX_LOGS)) rmSync(old, { force: true });
    });
    // To sublime-mcp's users this is a path in the container, with a host file mounted there.
    let asked = process.env.SUBLIME_MCP_LOG_FILE || undefined;
    ignoringFileErrors(() => (asked &&= hostPathOf(asked, this.mounts().map(parseMount)) ?? asked));
    return { own, asked };
  }
}

/** The lines that each recent client has kept, the client that wrote last coming last. */
function readKeptLogs(): LogLine[][] {
  const byClient = new Map<string, LogLine[]>();
  for (const path of logFiles()) {
    ignoringFileErrors(() => {
      const client = path.replace(/(\.earlier)?\.log$/, "");
      const lines = readFileSync(path, "utf8").split("\n").slice(0, -1);
      const before = byClient.get(client) ?? [];
      byClient.delete(client);
      byClient.set(client, before.concat(lines.flatMap((line) => parseLogLine(line) ?? [])));
    });
  }
  return [...byClient.values()];
}

/** Least recently written first. */
function logFiles(): string[] {
  const folder = logDirectory();
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => name.endsWith(".log"))
    .map((name) => join(folder, name))
    .map((path) => ({ path, written: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }))
    .sort((a, b) => a.written - b.written || a.path.localeCompare(b.path))
    .map(({ path }) => path);
}

function ignoringFileErrors(work: () => void): void {
  try {
    work();
  } catch (error) {
    // A full disk, another client tidying up or a bad mount must not fail the request that is being logged.
    if (!isFileFailure(error)) throw error;
  }
}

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
export async function desktopLogLines(desktop: Bridge, query: LogQuery, signal?: AbortSignal): Promise<LogLine[]> {
  const result = await desktop.callTool("read_log", { after: 0 }, { signal });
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
