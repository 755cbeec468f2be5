/** Most severe first. */
export const LOG_LEVELS = ["ERROR", "WARNING", "INFO", "DEBUG"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogLine {
  /** ISO 8601. */
  readonly time: string;
  readonly level: LogLevel;
  readonly component: string;
  readonly request?: string;
  /** One line, without control characters. */
  readonly message: string;
}

export interface LogFilter {
  /** This level and the more severe ones. */
  readonly level?: LogLevel;
  readonly request?: string;
}

const LINE = /^(\d{4}-\S+) +([A-Z]+) +\[([^\]]+)\] +req=(\S+)(?: {1,2}(.*))?$/s;
const NO_REQUEST = "-";

/** More of the lines round a failure come from before it, where its cause is. */
const LINES_BEFORE_FAILURE = 20;
const LINES_AFTER_FAILURE = 10;

export function parseLogLevel(text: string | undefined): LogLevel | undefined {
  return LOG_LEVELS.find((level) => level === text?.toUpperCase());
}

export function formatLogLine({ time, level, component, request, message }: LogLine): string {
  return `${time}  ${level}  [${component}]  req=${request ?? NO_REQUEST}  ${message}`;
}

/** Undefined for text in another format, such as the later lines of a traceback. */
export function parseLogLine(text: string): LogLine | undefined {
  const [, time, levelName, component, request, message = ""] = LINE.exec(text) ?? [];
  const level = parseLogLevel(levelName);
  if (time === undefined || level === undefined || component === undefined) return undefined;
  return { time, level, component, ...(request !== NO_REQUEST && { request }), message };
}

export function isAtLeast(level: LogLevel, threshold: LogLevel): boolean {
  return LOG_LEVELS.indexOf(level) <= LOG_LEVELS.indexOf(threshold);
}

export function filterLines(lines: readonly LogLine[], { level = "DEBUG", request }: LogFilter): LogLine[] {
  return lines.filter((line) => isAtLeast(line.level, level) && (request === undefined || line.request === request));
}

/** The lines of one request and, if it met trouble, everything that was logged round the first sign of it. */
export function sliceLines(lines: readonly LogLine[], request: string): LogLine[] {
  const firstAt = (level: LogLevel) => lines.findIndex((line) => line.request === request && line.level === level);
  const error = firstAt("ERROR");
  const failure = error === -1 ? firstAt("WARNING") : error;
  const isNearFailure = (index: number) =>
    failure !== -1 && index >= failure - LINES_BEFORE_FAILURE && index <= failure + LINES_AFTER_FAILURE;
  return lines.filter((line, index) => line.request === request || isNearFailure(index));
}
