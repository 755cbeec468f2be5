import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { DiskCache } from "../../src/files/disk-cache";
import { cacheDirectory } from "../../src/files/machine";
import { temporaryFolder } from "../support/folders";

const filesIn = (folder: string) => readdirSync(folder).map((name) => join(folder, name));

test("finds a value only under the same build, kind and content", () => {
  const directory = temporaryFolder();
  new DiskCache({ directory, buildId: "one" }).set("kind", "content", "välue 😀");
  const sameBuild = new DiskCache({ directory, buildId: "one" });
  expect(sameBuild.get("kind", "content")).toBe("välue 😀");
  expect(sameBuild.get("kind", "other")).toBeUndefined();
  expect(sameBuild.get("other", "content")).toBeUndefined();
  expect(new DiskCache({ directory, buildId: "two" }).get("kind", "content")).toBeUndefined();
});

test.each<[string, (entry: Buffer) => Buffer]>([
  ["emptied", () => Buffer.alloc(0)],
  ["cut short", (entry) => entry.subarray(0, -1)],
  ["zeroed", () => Buffer.alloc(4)],
  ["altered", (entry) => entry.fill("x", 6, 7)],
])("an entry that was %s is a miss, and can be stored again", (_, damage) => {
  const directory = temporaryFolder();
  const cache = new DiskCache({ directory });
  cache.set("kind", "content", "a value");
  for (const path of filesIn(directory)) writeFileSync(path, damage(readFileSync(path)));
  expect(cache.get("kind", "content")).toBeUndefined();
  cache.set("kind", "content", "a value");
  expect(cache.get("kind", "content")).toBe("a value");
});

test("an unwritable cache is only empty", () => {
  const cache = new DiskCache({ directory: join(temporaryFolder({ file: "" }), "file", "cache") });
  cache.set("kind", "content", "value");
  expect(cache.get("kind", "content")).toBeUndefined();
});

test("stays within its size by dropping its oldest entries, and no file of anyone else", () => {
  const foreign = ["notes.txt", "a".repeat(40)];
  const directory = temporaryFolder(Object.fromEntries(foreign.map((name) => [name, ""])));
  const cache = new DiskCache({ directory, maxBytes: 100_000 });
  for (let index = 0; index < 40; index++) {
    for (const path of filesIn(directory)) {
      const earlier = statSync(path).mtimeMs / 1000 - 10;
      utimesSync(path, earlier, earlier);
    }
    cache.set("kind", String(index), "x".repeat(10_000));
    expect(filesIn(directory).reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThanOrEqual(100_000);
  }
  expect(cache.get("kind", "0")).toBeUndefined();
  expect(cache.get("kind", "38")).toBeDefined();
  expect(readdirSync(directory)).toEqual(expect.arrayContaining(foreign));
});

test.each([
  { platform: "linux", env: { XDG_CACHE_HOME: "" }, expected: "/home/.cache/scopediff" },
  { platform: "linux", env: { XDG_CACHE_HOME: "/xdg" }, expected: "/xdg/scopediff" },
  { platform: "darwin", env: {}, expected: "/home/Library/Caches/scopediff" },
  { platform: "win32", env: { LOCALAPPDATA: "/local" }, expected: "/local/scopediff" },
  { platform: "darwin", env: { SCOPEDIFF_CACHE_DIR: "/chosen" }, expected: "/chosen" },
] as const)("the cache on $platform is $expected", ({ platform, env, expected }) => {
  expect(cacheDirectory({ platform, env, home: resolve("/home") })).toBe(resolve(expected));
});
