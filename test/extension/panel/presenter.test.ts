import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { copyButton, type Block } from "../../../src/extension/panel/content";
import { Presenter, UPDATE_INTERVAL_MS } from "../../../src/extension/panel/presenter";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function shownPresenter() {
  const state = { text: "first", watchers: 0, changed: () => {} };
  const blocks = vi.fn((): Block[] => [{ kind: "buttons", key: "b", buttons: [copyButton("Copy", state.text)] }]);
  const watch = (changed: () => void) => {
    state.watchers++;
    state.changed = changed;
    return () => void state.watchers--;
  };
  const page = { post: vi.fn(), perform: vi.fn() };
  const presenter = new Presenter({ blocks, watch }, page);
  presenter.setVisible(true);
  const change = (text: string) => {
    state.text = text;
    state.changed();
  };
  return { presenter, state, blocks, change, ...page };
}

const copying = (text: string) => ({ kind: "act", intent: JSON.stringify({ do: "copy", text }) });

test("a burst of changes makes one more update, which has the last of them", () => {
  const { change, blocks, post } = shownPresenter();
  for (let count = 1; count <= 1_000; count++) change(`change ${count}`);
  vi.runAllTimers();
  expect(blocks).toHaveBeenCalledTimes(2);
  expect(post).toHaveBeenLastCalledWith(expect.stringContaining("change 1000"));
});

test("changes that never pause still reach the page", () => {
  const { change, post } = shownPresenter();
  for (let count = 0; count < 10; count++) {
    change(`change ${count}`);
    vi.advanceTimersByTime(UPDATE_INTERVAL_MS / 2);
  }
  expect(post).toHaveBeenCalledTimes(6);
});

test("the same content is sent again only to a new page", () => {
  const { presenter, change, post } = shownPresenter();
  change("first");
  vi.runAllTimers();
  expect(post).toHaveBeenCalledTimes(1);
  presenter.receive({ kind: "ready" });
  expect(post).toHaveBeenCalledTimes(2);
});

test("a hidden view watches nothing, has no timer, and catches up when it is shown", () => {
  const { presenter, state, change, blocks, post } = shownPresenter();
  change("pending");
  presenter.setVisible(false);
  change("late");
  presenter.receive({ kind: "ready" });
  expect([state.watchers, vi.getTimerCount(), blocks.mock.calls.length]).toEqual([0, 0, 1]);
  presenter.setVisible(true);
  presenter.setVisible(true);
  expect(state.watchers).toBe(1);
  expect(post).toHaveBeenLastCalledWith(expect.stringContaining("late"));
});

test("an intent is performed only while the page shows it", () => {
  const { presenter, change, perform } = shownPresenter();
  presenter.receive(copying("first"));
  change("second");
  vi.runAllTimers();
  presenter.receive(copying("first"));
  expect(perform.mock.calls).toEqual([[{ do: "copy", text: "first" }]]);
});

test.each([
  null,
  "act",
  { kind: "act" },
  { kind: "act", intent: { do: "copy", text: "first" } },
  { kind: "act", intent: "constructor" },
  { kind: "act", intent: JSON.stringify({ do: "run", command: "scopediff.startContainer" }) },
  { ...copying("first"), kind: "other" },
])("the message %j is dropped", (message) => {
  const { presenter, perform } = shownPresenter();
  presenter.receive(message);
  expect(perform).not.toHaveBeenCalled();
});
