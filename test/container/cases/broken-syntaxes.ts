import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { Service } from "../../../src/service/service";
import { realImage } from "../rig";
import { folderWith, rig } from "../suite";

const pathOf = (name: string) => `Packages/Family/${name}.sublime-syntax`;
const syntax = (name: string, rest: string) => `%YAML 1.2\n---\nscope: source.${name}\nversion: 2\n${rest}\n`;
const base = (rule: string) => syntax("base", `contexts:\n  main:\n    - ${rule}`);
const scoping = (scope: string) => base(`{match: a, scope: ${scope}}`);
const UNBALANCED = base("{match: '(a', scope: broken}");

/** An editor in which Base is being changed. Child extends it, and Host includes Child. */
function editor(saved = scoping("first")) {
  const path = folderWith({
    "Base.sublime-syntax": saved,
    "Child.sublime-syntax": syntax("child", "extends: Base.sublime-syntax"),
    "Host.sublime-syntax": syntax("host", "contexts:\n  main:\n    - include: scope:source.child"),
    "Other.sublime-syntax": syntax("other", "contexts:\n  main:\n    - {match: a, scope: other}"),
  });
  const service = new Service({ packages: [{ name: "Family", path }] });
  onTestFinished(() => service.dispose());
  return {
    bridge: service.bridge.container,
    type: (text: string) => service.sources.setOverlay(join(path, "Base.sublime-syntax"), text),
    async scopeIn(name: string) {
      const sublime = await service.bridge.reference("container");
      return (await sublime.read({ lines: ["a"], syntax: pathOf(name) })).tokens[0]?.[0]?.stack.name;
    },
  };
}

const UNSENT = { code: "broken-syntax", message: expect.stringMatching(/not sent.*Base.sublime-syntax:7:/) };

test("a syntax that does not load never reaches Sublime, and nothing answers from its old version", async () => {
  const { bridge, type, scopeIn } = editor(UNBALANCED);
  const baseInSublime = async () =>
    (await bridge.callTool("digest_resources", { paths: [pathOf("Base")] })).answer.digests;
  await expect(scopeIn("Child")).rejects.toMatchObject(UNSENT);
  expect(await rig.containersOf(process.pid)).toEqual([]);
  expect([await scopeIn("Other"), await baseInSublime()]).toEqual(["other", { [pathOf("Base")]: null }]);

  type(scoping("first"));
  expect(await scopeIn("Host")).toBe("first");
  const sound = await baseInSublime();
  type(UNBALANCED);
  for (const name of ["Host", "Child", "Base"]) await expect(scopeIn(name)).rejects.toMatchObject(UNSENT);
  expect([await scopeIn("Other"), await baseInSublime()]).toEqual(["other", sound]);
  type(scoping("second"));
  expect([await scopeIn("Host"), bridge.status.recovery]).toEqual(["second", []]);
});

test("one that gets past the linter costs one dialog, and its users are right again once it is fixed", async () => {
  // Only the watch for dialogs can answer before the test's own time is up.
  vi.stubEnv("SCOPEDIFF_BRIDGE_SECONDS", "3000");
  vi.stubEnv("SCOPEDIFF_BRIDGE_LINT", "0");
  onTestFinished(() => {
    vi.stubEnv("SCOPEDIFF_BRIDGE_SECONDS", undefined);
    vi.stubEnv("SCOPEDIFF_BRIDGE_LINT", undefined);
  });
  const { bridge, type, scopeIn } = editor();
  expect(await scopeIn("Host")).toBe("first");
  type(UNBALANCED);
  await expect(scopeIn("Base")).rejects.toMatchObject({ code: "plain-text-fallback" });
  await expect(scopeIn("Base")).rejects.toMatchObject({ code: "plain-text-fallback" });
  // Real Sublime has also been seen to reject a syntax with no dialog.
  const steps = bridge.status.recovery.map(({ action }) => action);
  if (!realImage) expect(steps).toEqual(["health-check", "inspect", "dismiss-dialog"]);
  type(scoping("second"));
  expect([await scopeIn("Host"), await scopeIn("Child")]).toEqual(["second", "second"]);
});
