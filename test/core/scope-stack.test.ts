import { expect, test } from "vitest";
import { ScopeStack, StackRoots } from "../../src/core/scope-stack";

test.each([[[]], [["a.b", "é"]], [["12"]], [["__proto__"]]])("every copy of %j is the caller's own", (names) => {
  const stack = ScopeStack.root().pushAll(names);
  // Frequent stacks hand out their copies in another way.
  for (let count = 0; count < 200; count++) {
    const copy = stack.copyNames();
    expect(copy).toStrictEqual(names);
    copy[0] = "changed";
  }
  expect(stack.names).toEqual(names);
});

test("documents share a root until it has grown large", () => {
  const roots = new StackRoots();
  const root = roots.current();
  const grow = (count: number) => Array.from({ length: count }, (_, index) => root.push(`s${index}`));
  grow(1_000);
  expect(roots.current()).toBe(root);
  grow(200_000);
  expect(roots.current().treeSize).toBe(1);
});
