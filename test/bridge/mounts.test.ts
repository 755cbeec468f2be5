import { join } from "node:path";
import { expect, test } from "vitest";
import { hostPathOf, parseMount } from "../../src/bridge/container/mounts";
import { temporaryFolder } from "../support/folders";

test.each([
  [":/work", "/work", false],
  [":/work/:ro", "/work", false],
  [":/a b:rw", "/a b", true],
])("HOST%s", (suffix, container, writable) => {
  const host = temporaryFolder();
  expect(parseMount(host + suffix)).toEqual({ host, container, writable });
});

test.each([".", ".:work", ":/work", ".:/work:z"])("%j is refused with the right form", (text) => {
  expect(() => parseMount(text)).toThrow(/Write HOST:CONTAINER/);
});

test("a drive letter belongs to the host path, which must exist", () => {
  expect(() => parseMount("Q:\\no such folder:/work")).toThrow("Cannot mount Q:\\no such folder: there is no such");
});

test.each([
  ["/work/a.log", join("/project", "a.log")],
  ["/work/logs/a.log", join("/logs", "a.log")],
  ["/workshop/a.log", undefined],
  ["/work/../etc/a.log", undefined],
])("%s in the container is %s on the host", (path, expected) => {
  const mounts = [
    { host: "/project", container: "/work" },
    { host: "/logs", container: "/work/logs" },
  ];
  expect(hostPathOf(path, mounts)).toBe(expected);
});
