import { expect, test } from "vitest";
import { replaceItems } from "../../src/core/lines";

test.each([0, 2, 500_000])("replaceItems takes %i items", (count) => {
  const items = [1, 2, 3, 4];
  replaceItems(items, 1, 2, Array<number>(count).fill(0));
  expect(items.join("")).toBe(`1${"0".repeat(count)}4`);
});
