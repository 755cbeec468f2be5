import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatLogLine, LOG_LEVELS, parseLogLine } from "../../src/core/log-line";
import { MAX_LOG_LINES, MAX_LOG_MESSAGE_LENGTH, MAX_LOGGED_REQUESTS, RequestLog } from "../../src/core/request-log";

const READ = { reference: "container", operation: "read" };
const messages = (lines: { message: string }[]) => lines.map(({ message }) => message);
const fail = (log: RequestLog) => log.track(READ, () => Promise.reject(new Error("no answer"))).catch(() => undefined);

describe("lines", () => {
  test("sublime-mcp's padded format is read", () => {
    expect(parseLogLine("2026-05-05T14:22:08.124  DEBUG    [bridge]  req=42  received")).toEqual({
      time: "2026-05-05T14:22:08.124",
      level: "DEBUG",
      component: "bridge",
      request: "42",
      message: "received",
    });
  });

  test("whatever is written comes back from its printed form", () => {
    const written = fc.tuple(fc.constantFrom(...LOG_LEVELS), fc.string({ unit: "binary" }), fc.option(fc.uuid()));
    fc.assert(
      fc.property(written, ([level, message, request]) => {
        const log = new RequestLog("DEBUG");
        log.write(level, "plugin", message, request ?? undefined);
        expect(log.lines().map((line) => parseLogLine(formatLogLine(line)))).toEqual(log.lines());
      }),
      { seed: 1 },
    );
  });

  test("text can neither forge a line nor drive a terminal", () => {
    const log = new RequestLog();
    log.write("INFO", "plugin", "a\x1b[2Jb\x07\nc", "r1");
    expect(log.lines()).toMatchObject([
      { message: "a\uFFFD[2Jb\uFFFD", request: "r1" },
      { message: "c", request: "r1" },
    ]);
  });

  test("a traceback stays with the line that it follows", () => {
    const log = new RequestLog();
    ["early noise", "2026-01-05T09:30:00Z  ERROR  [plugin]  req=a1  failed", "  File x"].forEach(
      log.reader("container"),
    );
    expect(log.lines()).toMatchObject([
      { level: "WARNING", component: "container", message: "early noise" },
      { level: "ERROR", request: "a1", message: "failed" },
      { level: "ERROR", request: "a1", message: "  File x" },
    ]);
  });

  test("the level applies from the moment that it is set", () => {
    const log = new RequestLog();
    log.write("DEBUG", "x", "before");
    log.setLevel("DEBUG");
    log.write("DEBUG", "x", "after");
    log.write("WARNING", "x", "severe");
    expect(messages(log.lines())).toEqual(["after", "severe"]);
    expect(messages(log.lines({ level: "INFO" }))).toEqual(["severe"]);
  });
});

describe("requests", () => {
  test("each ends with its outcome", async () => {
    const log = new RequestLog();
    await log.track(READ, async () => expect(log.requests[0]?.outcome).toBe("pending"));
    await log.track(READ, async (request) => request.markRecovered());
    await fail(log);
    const signal = AbortSignal.abort();
    await expect(log.track({ ...READ, signal }, async () => signal.throwIfAborted())).rejects.toThrow();
    expect(log.requests.map(({ outcome }) => outcome)).toEqual(["succeeded", "recovered", "failed", "cancelled"]);
    expect(log.requests[2]?.error).toBe("no answer");
  });

  test("a slice has the request's lines, and about 30 round its failure", async () => {
    const log = new RequestLog();
    const noise = (name: string) => Array.from({ length: 50 }, (_, n) => log.write("INFO", "other", `${name} ${n}`));
    await log.track(READ, async () => noise("calm"));
    await log
      .track(READ, async (request) => {
        request.write("INFO", "begun");
        noise("before");
        throw new Error("no answer");
      })
      .catch(() => noise("after"));
    const [calm, failed] = log.requests.map(({ id }) => messages(log.slice(id)));
    expect(calm).toHaveLength(1);
    expect([failed?.[0], failed?.[1], failed?.at(-1), failed?.length]).toEqual(["begun", "before 30", "after 9", 32]);
  });

  test("memory is bounded, and successes do not push out a failure", async () => {
    const log = new RequestLog();
    await fail(log);
    for (let count = 0; count < MAX_LOG_LINES + 10; count++) await log.track(READ, async () => undefined);
    log.write("INFO", "x", "y".repeat(10 * MAX_LOG_MESSAGE_LENGTH));
    expect(log.lines()).toHaveLength(MAX_LOG_LINES);
    expect(log.lines().at(-1)?.message).toHaveLength(MAX_LOG_MESSAGE_LENGTH);
    expect(log.requests).toHaveLength(MAX_LOGGED_REQUESTS);
    expect(log.requests[0]?.outcome).toBe("failed");
  });
});
