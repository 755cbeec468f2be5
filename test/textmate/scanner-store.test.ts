import { beforeAll, expect, test, vi } from "vitest";
import { loadEditorOniguruma, ScannerStore } from "../../src/textmate/scanner-store";
import { temporaryFolder } from "../support/folders";
import { openFolder, scopesAt, toyExtension } from "./grammars";

beforeAll(loadEditorOniguruma);

test("equal lists share a scanner, also after its last user has gone", () => {
  const store = new ScannerStore(100);
  const first = store.acquire(["a", "b"]);
  expect(store.acquire(["b", "a"])).not.toBe(first);
  store.release(first);
  expect(store.acquire(["a", "b"])).toBe(first);
});

test("a list with \\K is never shared", () => {
  const store = new ScannerStore(100);
  expect(store.acquire(["a\\Kb"])).not.toBe(store.acquire(["a\\Kb"]));
});

test("idle scanners are freed oldest first, and one with a user never is", () => {
  const store = new ScannerStore(30);
  const held = store.acquire(["held"]);
  store.release(store.acquire(["held"]));
  const passing = [..."abcdefgh"].map((pattern) => {
    const stored = store.acquire([pattern]);
    const dispose = vi.spyOn(stored.scanner, "dispose");
    store.release(stored);
    return dispose;
  });
  expect(passing.map(({ mock }) => mock.calls.length)).toEqual([1, 1, 0, 0, 0, 0, 0, 0]);
  expect(store.acquire(["held"])).toBe(held);
  expect(held.scanner.findNextMatchSync("a held", 0)?.captureIndices[0]?.start).toBe(2);
});

test("disposing of one set of grammars leaves another's equal rules working", async () => {
  const patterns = [{ begin: "<<(\\w)", end: "^\\1$", name: "string.heredoc" }];
  const folder = temporaryFolder(toyExtension({ scopeName: "source.toy", patterns }));
  const [first, second] = [await openFolder(folder), await openFolder(folder)];
  const lines = ["<<a", "b", "a", "<<b", "a", "b", "<<a", "a", "c"];
  const inside = async (set: typeof first) => {
    const reading = (await set.load("toy")).tokenize(lines);
    return lines.map((_, line) => Number(scopesAt(reading, line, 0)?.includes("heredoc"))).join("");
  };
  expect([await inside(first), await inside(second)]).toEqual(["111111110", "111111110"]);
  first.dispose();
  expect(await inside(second)).toBe("111111110");
});
