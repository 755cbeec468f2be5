import { expect, test, vi } from "vitest";
import { climbLadder, watchForDialogs, type Recovery } from "../../src/bridge/session/recovery";
import { StatusBoard } from "../../src/bridge/session/status-board";
import { RequestLog } from "../../src/core/request-log";

interface Fault {
  /** What makes the main thread answer again. */
  readonly curedBy: string;
  readonly environment?: object | "silent";
  readonly restartFails?: boolean;
}

const DIALOG = { stray_windows: [{ title: "Error" }] };

async function climb({ curedBy, environment, restartFails = false }: Fault, replace = async () => {}) {
  const done = ["nothing"];
  const sound = { display_reachable: true, http_server_listening: true, stray_windows: [] };
  const connection: Recovery["connection"] = {
    health: async () =>
      environment === "silent" ? undefined : { state: "blocked", main_thread_responsive: done.includes(curedBy) },
    environment: async () => (environment === "silent" ? undefined : { ...sound, ...environment }),
    call: async (tool, { key }) => {
      done.push(String(key ?? tool));
      return { isError: tool === "restart_st" && restartFails, answer: {} };
    },
  };
  const board = new StatusBoard("container");
  await new RequestLog()
    .track({ reference: "container", operation: "read" }, (request) =>
      climbLadder({ connection, request: request.id, step: board.stepsFor(request) }, async () => {
        done.push("replace");
        await replace();
      }),
    )
    .catch(() => undefined);
  return { done: done.slice(1), steps: board.status.recovery };
}

test.each<[string, Fault, string[]]>([
  ["a slow request", { curedBy: "nothing" }, []],
  ["a dialog", { curedBy: "Escape", environment: DIALOG }, ["Escape"]],
  ["a dialog without Cancel", { curedBy: "Return", environment: DIALOG }, ["Escape", "Return"]],
  ["a dialog that stays", { curedBy: "restart_st", environment: DIALOG }, ["Escape", "Return", "restart_st"]],
  ["a hang", { curedBy: "restart_st" }, ["restart_st"]],
  ["a dead host", { curedBy: "restart_st", environment: { ...DIALOG, http_server_listening: false } }, ["restart_st"]],
  ["a failed restart", { curedBy: "replace", restartFails: true }, ["restart_st", "replace"]],
  ["a dead display", { curedBy: "replace", environment: { ...DIALOG, display_reachable: false } }, ["replace"]],
  ["a dead container", { curedBy: "replace", environment: "silent" }, ["replace"]],
])("for %s the ladder stops at the first remedy that works", async (_name, fault, remedies) => {
  const { done, steps } = await climb(fault);
  expect(done).toEqual(remedies);
  expect(steps.map(({ outcome }) => outcome)).toEqual([...steps.slice(1).map(() => "continued"), "recovered"]);
});

test("a container that cannot be replaced shows as a failed step", async () => {
  const { steps } = await climb({ curedBy: "", environment: "silent" }, () => Promise.reject(new Error("no engine")));
  expect(steps.at(-1)).toMatchObject({ action: "replace-container", outcome: "failed", detail: "no engine" });
});

test("during a slow request, a window that blocks nothing gets no keys", async () => {
  const call = vi.fn();
  const connection: Recovery["connection"] = {
    health: async () => ({ state: "ready", main_thread_responsive: true }),
    environment: async () => ({ display_reachable: true, http_server_listening: true, ...DIALOG }),
    call,
  };
  const hadDialog = await new RequestLog().track({ reference: "container", operation: "read" }, (request) => {
    const step = new StatusBoard("container").stepsFor(request);
    return watchForDialogs({ connection, request: request.id, step }, new AbortController().signal);
  });
  expect([hadDialog, call.mock.calls]).toEqual([false, []]);
});
