import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { searchWorkspace } from "../../src/files/workspace";
import { temporaryFolder } from "../support/folders";

// Permissions do not stop root, who runs the tests in a container.
vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  const denied = Object.assign(new Error("denied"), { code: "EACCES", syscall: "scandir" });
  const readdirSync = (path: string, options: { withFileTypes: true }) => {
    if (path.endsWith("locked")) throw denied;
    return fs.readdirSync(path, options);
  };
  return { ...fs, readdirSync };
});

const isWanted = (path: string) => path.endsWith(".g");

test("finds files at any depth, shallowest first, and says why it passes others over", async () => {
  const folder = temporaryFolder({
    ".git/HEAD": "",
    ".gitignore": "out\nstale.g",
    "a/b/c/d/e/f/g/deep.g": "",
    "z.g": "",
    "._z.g": "",
    "stale.g": "",
    "out/built.g": "",
    "vendor/theirs.g": "",
    "node_modules/x/theirs.g": "",
    ".vscode-test/editor/stock.g": "",
  });
  symlinkSync(folder, join(folder, "a/loop"));
  const { files, passedOver, problems } = await searchWorkspace(folder, isWanted);
  expect(files).toEqual([join(folder, "z.g"), join(folder, "a/b/c/d/e/f/g/deep.g")]);
  expect(passedOver).toEqual([
    { path: join(folder, "stale.g"), reason: "Git ignores it" },
    { path: join(folder, "out/built.g"), reason: "Git ignores it" },
    { path: join(folder, "vendor/theirs.g"), reason: "the folder vendor is not searched" },
  ]);
  expect(problems).toEqual([]);
});

test("says when it stops early", async () => {
  const folder = temporaryFolder({ "a.g": "", "b/c.g": "" });
  const { files, problems } = await searchWorkspace(folder, isWanted, 2);
  expect(files).toEqual([join(folder, "a.g")]);
  expect(problems).toEqual([{ path: folder, message: expect.stringMatching(/ended after 2 names.*--workspace/) }]);
});

test("says which folder it could not read", async () => {
  const folder = temporaryFolder({ "locked/a.g": "" });
  const { problems } = await searchWorkspace(folder, isWanted);
  expect(problems).toEqual([{ path: join(folder, "locked"), message: expect.stringContaining("was not searched") }]);
});
