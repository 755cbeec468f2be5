import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFileAtomically } from "../../src/files/atomic-write";
import { temporaryFolder } from "../support/folders";

test("creates folders and leaves no other file", () => {
  const folder = temporaryFolder();
  writeFileAtomically(join(folder, "a/b.json"), "new");
  expect(readFileSync(join(folder, "a/b.json"), "utf8")).toBe("new");
  expect(readdirSync(join(folder, "a"))).toEqual(["b.json"]);
});

test("replaces the target of a link with a new file of the same mode", () => {
  const folder = temporaryFolder({ real: "old" });
  const [real, link] = [join(folder, "real"), join(folder, "link")];
  chmodSync(real, 0o664);
  symlinkSync(real, link);
  const before = statSync(real);
  writeFileAtomically(link, "new");
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(readFileSync(real, "utf8")).toBe("new");
  expect(statSync(real).mode).toBe(before.mode);
  expect(statSync(real).ino).not.toBe(before.ino);
});

test.each(["folder", "folder/file/below"])("says why it cannot write %s, and loses nothing", (path) => {
  const folder = temporaryFolder({ "folder/file": "kept" });
  expect(() => writeFileAtomically(join(folder, path), "new")).toThrow(
    expect.objectContaining({ code: "cannot-write", message: expect.stringContaining("a folder") }),
  );
  expect(readdirSync(folder, { recursive: true })).toHaveLength(2);
  expect(readFileSync(join(folder, "folder/file"), "utf8")).toBe("kept");
});
