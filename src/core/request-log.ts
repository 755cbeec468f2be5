import { messageOf } from "./errors";
import { Listeners } from "./listeners";
import {
  filterLines,
  isAtLeast,
  parseLogLine,
  sliceLines,
  type LogFilter,
  type LogLevel,
  type LogLine,
} from "./log-line";

/** With the two limits below, a log holds at most some 20 MB, and in practice under one. */
export const MAX_LOG_LINES = 5_000;
export const MAX_LOG_MESSAGE_LENGTH = 2_000;
export const MAX_LOGGED_REQUESTS = 200;

export interface RequestDescription {
  /** Who is asked: `embedded`, `container` or `desktop`. It is the component of the request's lines. */
  readonly reference: string;
  readonly operation: string;
  /** The file or syntax that it is about. */
  readonly subject?: string;
}

/** Plain data, so that it can be sent to a webview. */
export interface RequestRecord extends RequestDescription {
  readonly id: string;
  /** Milliseconds since the epoch. */
  readonly startedAt: number;
  /** `recovered` is a success that needed the recovery ladder. */
  readonly outcome: "pending" | "succeeded" | "recovered" | "failed" | "cancelled";
  readonly milliseconds?: number;
  readonly error?: string;
}

/** What the work of a request may say about itself. */
export interface TrackedRequest {
  readonly id: string;
  write(level: LogLevel, message: string): void;
  markRecovered(): void;
}

export type LogEvent =
  | { readonly kind: "line"; readonly line: LogLine }
  | { readonly kind: "request"; readonly request: RequestRecord }
  | { readonly kind: "level"; readonly level: LogLevel };

/** The recent requests to any reference, and their log lines, in bounded memory. */
export class RequestLog {
  private readonly recentLines: LogLine[] = [];
  private readonly records = new Map<string, RequestRecord>();
  private readonly listeners = new Listeners<LogEvent>();

  constructor(private threshold: LogLevel = "INFO") {}

  /** Less severe lines are dropped as they arrive. A connected bridge follows changes. */
  get level(): LogLevel {
    return this.threshold;
  }

  setLevel(level: LogLevel): void {
    this.threshold = level;
    this.listeners.notify({ kind: "level", level });
  }

  /** Oldest first. */
  get requests(): RequestRecord[] {
    return [...this.records.values()];
  }

  lines(filter: LogFilter = {}): LogLine[] {
    return filterLines(this.recentLines, filter);
  }

  /** The lines of one request, with about 30 lines round its failure. */
  slice(request: string): LogLine[] {
    return sliceLines(this.recentLines, request);
  }

  /** Returns the function that unsubscribes. */
  onDidChange(listener: (event: LogEvent) => void): () => void {
    return this.listeners.add(listener);
  }

  write(level: LogLevel, component: string, message: string, request?: string): void {
    this.add({ time: new Date().toISOString(), level, component, request, message });
  }

  /** Returns a sink for the lines of another process. A line in no known format continues the one before it. */
  reader(component: string): (text: string) => void {
    let previous: LogLine | undefined;
    return (text) => {
      const line = parseLogLine(text);
      previous = line ?? previous;
      if (previous) this.add(line ?? { ...previous, message: text });
      else this.write("WARNING", component, text);
    };
  }

  /** Runs `work` as one request, and records how it ends. */
  async track<T>(
    description: RequestDescription & { readonly signal?: AbortSignal },
    work: (request: TrackedRequest) => Promise<T>,
  ): Promise<T> {
    const { reference, operation, subject, signal } = description;
    const id = newRequestId();
    const record = { id, reference, operation, subject, startedAt: Date.now() };
    const title = subject === undefined ? operation : `${operation} ${subject}`;
    const start = performance.now();
    const write = (level: LogLevel, message: string) => this.write(level, reference, message, id);
    const finish = (outcome: RequestRecord["outcome"], error?: string) => {
      const milliseconds = Math.round(performance.now() - start);
      const summary = `${title}: ${outcome} after ${milliseconds} ms`;
      write(error === undefined ? "INFO" : "ERROR", error === undefined ? summary : `${summary}: ${error}`);
      this.record({ ...record, outcome, milliseconds, error: error?.slice(0, MAX_LOG_MESSAGE_LENGTH) });
    };

    this.record({ ...record, outcome: "pending" });
    write("DEBUG", `${title}: started`);
    let success: RequestRecord["outcome"] = "succeeded";
    try {
      const result = await work({ id, write, markRecovered: () => (success = "recovered") });
      finish(success);
      return result;
    } catch (error) {
      if (signal?.aborted || (error instanceof Error && error.name === "AbortError")) finish("cancelled");
      else finish("failed", messageOf(error));
      throw error;
    }
  }

  private record(request: RequestRecord): void {
    this.records.set(request.id, request);
    if (this.records.size > MAX_LOGGED_REQUESTS) {
      // Typing makes successes by the hundred, and they must not push out the failure that someone is looking for.
      const older = this.requests.slice(0, MAX_LOGGED_REQUESTS / 2);
      const dropped = older.find(({ outcome }) => outcome === "succeeded" || outcome === "cancelled") ?? older[0];
      if (dropped) this.records.delete(dropped.id);
    }
    this.listeners.notify({ kind: "request", request });
  }

  private add(entry: LogLine): void {
    if (!isAtLeast(entry.level, this.threshold)) return;
    for (const text of entry.message.trimEnd().split(/\r\n?|\n/)) {
      const line = { ...entry, message: printable(text) };
      this.recentLines.push(line);
      if (this.recentLines.length > MAX_LOG_LINES) this.recentLines.shift();
      this.listeners.notify({ kind: "line", line });
    }
  }
}

/** Random, so that ids from different clients' log files do not clash. */
function newRequestId(): string {
  return Math.floor(Math.random() * 2 ** 32)
    .toString(16)
    .padStart(8, "0");
}

/** Messages quote users' text, and end up in terminals. */
function printable(text: string): string {
  const short = text.length > MAX_LOG_MESSAGE_LENGTH ? `${text.slice(0, MAX_LOG_MESSAGE_LENGTH - 1)}…` : text;
  return short.replace(/[^\P{Cc}\t]/gu, "\uFFFD");
}
