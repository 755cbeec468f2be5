import { readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { writeFileAtomically } from "../../src/files/atomic-write";
import { temporaryFolder } from "../support/folders";

vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.mocked(renameSync).mockReset();
});

/** Writes as on Windows, where the first renames fail with this code. */
function writeDespite(code: string, failures: number) {
  const folder = temporaryFolder({ file: "old" });
  vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  const pause = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  for (let count = 0; count < failures; count++) {
    vi.mocked(renameSync).mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code, syscall: "rename" });
    });
  }
  let error: unknown;
  try {
    writeFileAtomically(join(folder, "file"), "new");
  } catch (caught) {
    error = caught;
  }
  expect(readdirSync(folder)).toEqual(["file"]);
  return { content: readFileSync(join(folder, "file"), "utf8"), pauses: pause.mock.calls.length, error };
}

test.each(["EPERM", "EACCES", "EBUSY"])("a rename that fails with %s is tried again", (code) => {
  expect(writeDespite(code, 3)).toEqual({ content: "new", pauses: 3, error: undefined });
});

test("a file that stays busy is an error, and keeps its content", () => {
  expect(writeDespite("EBUSY", 100)).toMatchObject({ content: "old", error: { code: "cannot-write" } });
});

test("another failure is not waited out", () => {
  expect(writeDespite("ENOSPC", 1)).toMatchObject({ content: "old", pauses: 0, error: { code: "cannot-write" } });
});
