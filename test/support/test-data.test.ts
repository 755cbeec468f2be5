import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { collectFiles } from "../../scripts/collect-files.mjs";
import { pinnedPackage, prepareFolder } from "../../scripts/test-data.mjs";
import { temporaryFolder, writeFiles } from "./folders";
import { describeTier } from "./tiers";

beforeEach(() => {
  vi.stubEnv("SCOPEDIFF_TEST_MIRROR", "");
  vi.stubEnv("SCOPEDIFF_TEST_CACHE", temporaryFolder());
});
afterEach(() => void vi.unstubAllEnvs());

describeTier("git", "a pinned package", () => {
  /** A local repository in GitHub's place, which has moved on since the pinned commit. */
  function publish() {
    const host = temporaryFolder({
      "owner/repo/A.sublime-syntax": "pinned\r\n",
      "owner/repo/tests/syntax_test_a.txt": "test",
      "owner/repo/plugin.py": "",
      "owner/repo/.gitattributes": "tests export-ignore",
    });
    const cwd = join(host, "owner/repo");
    const settings = ["user.name=A", "user.email=a@example.com", "commit.gpgsign=false", "core.autocrlf=false"];
    const git = (...args: string[]) =>
      execFileSync("git", [...settings.flatMap((setting) => ["-c", setting]), ...args], { cwd, encoding: "utf8" });
    git("init", "--quiet");
    git("add", ".");
    git("commit", "--quiet", "-m", "Pinned");
    const commit = git("rev-parse", "HEAD").trim();
    writeFiles(cwd, { "A.sublime-syntax": "later" });
    git("commit", "--quiet", "-am", "Later");
    vi.stubEnv("GIT_CONFIG_COUNT", "1");
    vi.stubEnv("GIT_CONFIG_KEY_0", `url.${pathToFileURL(host).href}/.insteadOf`);
    vi.stubEnv("GIT_CONFIG_VALUE_0", "https://github.com/");
    return { name: "Demo", repository: "owner/repo", commit };
  }

  test("is fetched at its commit, under its name, with its tests", () => {
    const folder = prepareFolder(pinnedPackage(publish()));
    expect(basename(folder)).toBe("Demo");
    expect(readdirSync(folder).sort()).toEqual(["A.sublime-syntax", "tests"]);
    expect(readFileSync(join(folder, "A.sublime-syntax"), "utf8")).toBe("pinned\r\n");
  });

  test("leaves no folder if it cannot be fetched", () => {
    const data = pinnedPackage({ ...publish(), repository: "owner/absent" });
    expect(() => prepareFolder(data)).toThrow(/absent/);
    expect(existsSync(data.path)).toBe(false);
  });

  test("comes from the mirror that is named", () => {
    const mirror = temporaryFolder({ "group/Demo/A.sublime-syntax": "" });
    vi.stubEnv("SCOPEDIFF_TEST_MIRROR", mirror);
    expect(prepareFolder(pinnedPackage(publish()))).toBe(join(mirror, "group", "Demo"));
  });
});

test("the collector takes ordinary files by name until a row is full", () => {
  const lines = (count: number) => "a\n".repeat(count);
  const folder = temporaryFolder({ "manifest.tsv": "# comment\nc\t.c\tnpm\t@a/b@1\t*/src/*.h\n" });
  collectFiles(join(folder, "manifest.tsv"), folder, (_registry: string, _name: string, into: string) =>
    writeFiles(join(into, "package"), {
      "other.h": lines(30),
      "src/a-minified.h": lines(30) + "a".repeat(1001),
      "src/b-stub.h": lines(3),
      "src/c/deep.h.gz": gzipSync(lines(1900)),
      "src/d.h": lines(1900),
      "src/e.h": lines(1900),
      "src/f.h": lines(30),
    }),
  );
  expect(readdirSync(join(folder, "c")).sort()).toEqual(["a-b@1-0-deep.c", "a-b@1-1-d.c", "a-b@1-2-e.c"]);
  expect(readFileSync(join(folder, "c/a-b@1-0-deep.c"), "utf8")).toBe(lines(1900));
});
