import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { ScopeStack } from "../../src/core/scope-stack";
import { ScopeList } from "../../src/engine/link/scope-list";

test("a rule's scopes go onto the stacks of any root", () => {
  const list = ScopeList.of("a b")!;
  const stacks = [ScopeStack.root(), ScopeStack.root()].flatMap((root) =>
    Array.from({ length: 20 }, (_, index) => root.push(`s${index}`)),
  );
  for (const stack of stacks) {
    expect(list.onto(stack)).toBe(stack.pushAll(["a", "b"]));
    expect(list.onto(stack)).toBe(stack.pushAll(["a", "b"]));
  }
});

test("a rule does not keep a dropped root alive", async () => {
  const list = ScopeList.of("a")!;
  const dropped = new WeakRef(list.onto(ScopeStack.root()));
  await setImmediate();
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  expect(dropped.deref()).toBeUndefined();
  expect(list.onto(ScopeStack.root()).names).toEqual(["a"]);
});
