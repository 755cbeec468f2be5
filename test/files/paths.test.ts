import { relative, resolve, sep } from "node:path";
import { expect, test } from "vitest";
import { pathWithin, portablePath } from "../../src/files/paths";

test("routes agree with Node's, however the paths are written", () => {
  const root = resolve("/");
  const folders = ["", ".", "a", root, `${root}a`, `${root}a${sep}`, `${root}a${sep}..`, `${root}ab`];
  const rests = ["", "b", "b/", "b/c", "b//c", ".", "./b", "b/.", "..", "../a/b", "b/../..", ".b", "..b/c", "..."];
  for (const folder of folders) {
    for (const path of folders.flatMap((start) => rests.map((rest) => start + sep + rest))) {
      const route = relative(folder, path).replaceAll(sep, "/");
      expect(portablePath(folder, path)).toBe(route);
      expect(pathWithin(folder, path)).toBe(route.split("/")[0] === ".." ? undefined : route);
    }
  }
});
