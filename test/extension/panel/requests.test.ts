import { expect, test, vi } from "vitest";
import { MAX_LOG_LINES, RequestLog } from "../../../src/core/request-log";
import { MAX_SHOWN_LINES, RequestsView } from "../../../src/extension/panel/requests";
import { blocksOf, logLines, logRequest, noticesIn, rowsIn } from "./samples";

function setUp() {
  const log = new RequestLog();
  const copy = vi.fn<(text: string) => void>();
  const view = new RequestsView(log, copy, () => {});
  const entries = () => blocksOf(view.blocks(), "log").flatMap((block) => block.entries);
  return { log, copy, view, entries, rows: () => rowsIn(view.blocks(), "Recent requests") };
}

test("lists requests newest first with their outcomes, and can list only trouble", async () => {
  const { log, view, rows } = setUp();
  await logRequest(log, "C:\\work\\a.sh", "It broke.");
  await logRequest(log, "/work/b.sh");
  expect(rows().map(({ description, mark }) => [description, mark?.label])).toEqual([
    ["b.sh · container", "succeeded"],
    ["a.sh · container", "failed"],
  ]);
  view.perform({ do: "listRequests", onlyTrouble: true });
  expect(rows()).toMatchObject([{ tooltip: expect.stringContaining("It broke.") }]);
});

test("a success shows only its own lines, and a failure the 30 round it too", async () => {
  const { log, view, entries, rows } = setUp();
  logLines(log, 50, "before");
  const failed = await logRequest(log, "a.sh", "It broke.");
  logLines(log, 50, "after");
  view.perform({ do: "chooseRequest", id: await logRequest(log, "/work/b.sh") });
  expect(entries()).toMatchObject([{ message: expect.stringContaining("read b.sh: succeeded"), isContext: false }]);

  view.perform({ do: "chooseRequest", id: failed });
  expect(rows().map(({ selected }) => selected)).toEqual([false, true]);
  expect(entries().filter(({ isContext }) => isContext)).toHaveLength(30);
  expect(entries().filter(({ isAnchor }) => isAnchor)).toMatchObject([{ level: "ERROR", isContext: false }]);
});

test("a long log is cut for the page, round its failure, and copied whole", async () => {
  const { log, view, entries, copy } = setUp();
  await log.track({ reference: "container", operation: "build" }, async (request) => {
    for (let line = 0; line < 1_000; line++) request.write(line === 300 ? "WARNING" : "INFO", `step ${line}`);
  });
  expect(entries()).toHaveLength(MAX_SHOWN_LINES);
  expect(entries().at(-1)?.message).toContain("succeeded");
  view.perform({ do: "chooseRequest", id: log.requests[0].id });
  expect(entries()).toHaveLength(MAX_SHOWN_LINES);
  expect(entries().find(({ isAnchor }) => isAnchor)?.message).toBe("step 300");
  expect(blocksOf(view.blocks(), "heading")[1].detail).toBe("200 of 1,001 lines");
  view.perform({ do: "copyLog" });
  expect(copy.mock.calls[0][0].split("\n")).toHaveLength(1_001);
});

test("Show only hides lines, and Record changes what is logged", () => {
  const { log, view, entries } = setUp();
  log.write("DEBUG", "plugin", "lost");
  view.perform({ do: "recordLevel", level: "DEBUG" });
  log.write("DEBUG", "plugin", "kept");
  view.perform({ do: "showLevel", level: "WARNING" });
  expect(noticesIn(view.blocks())).toContain("The recent log has no lines at level WARNING or above.");
  view.perform({ do: "showLevel", level: "DEBUG" });
  expect(entries().map(({ message }) => message)).toEqual(["kept"]);
});

test("a failure still gives its cause once its lines are gone", async () => {
  const { log, view } = setUp();
  view.perform({ do: "chooseRequest", id: await logRequest(log, "a.sh", "It broke.") });
  logLines(log, MAX_LOG_LINES);
  expect(noticesIn(view.blocks())).toEqual(["Its lines have left the recent log. It failed with: It broke."]);
});

test("equal lines have keys of their own, which last", () => {
  const { log, entries } = setUp();
  log.write("INFO", "plugin", "same\nsame");
  const keys = entries().map(({ key }) => key);
  logLines(log, 1);
  expect(new Set(keys).size).toBe(2);
  expect(entries().slice(0, 2)).toMatchObject(keys.map((key) => ({ key })));
});
