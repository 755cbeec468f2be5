import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { listFiles } from "../../src/packages/folder";
import { findSublimeInstall } from "../../src/packages/installs";
import { temporaryFolder, type Files } from "../support/folders";
import { projectRoot, run } from "../support/processes";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { serve } from "./loopback";
import { syntax, zip } from "./samples";

/** Runs `scopediff packages` for a new user, in a folder with these files. */
function newUser(files: Files = {}) {
  const [home, cwd] = [temporaryFolder(), temporaryFolder(files)];
  const env = { HOME: home, APPDATA: home, XDG_CONFIG_HOME: home, SCOPEDIFF_CACHE_DIR: join(home, "cache") };
  return (...args: string[]) =>
    run(process.execPath, [join(projectRoot, "dist/cli.mjs"), "packages", ...args], { cwd, env });
}

const noSublime = () => (findSublimeInstall().shipped ? "Sublime Text is installed here" : undefined);

test("list says what was found and where, and warns of what was not readable", async () => {
  const folder = temporaryFolder({
    "A/A.sublime-syntax": syntax("source.a", "file_extensions: [a]"),
    "B.sublime-package": "junk",
  });
  const packages = newUser();
  const text = await packages("list", "--packages", folder, "--syntaxes");
  expect(text).toMatchObject({ status: 1, stderr: expect.stringContaining("B.sublime-package is damaged") });
  expect(text.stdout).toBe(
    `Given: ${folder}\n  A  1 syntax\n\nSyntaxes:\n  Packages/A/A.sublime-syntax  source.a  a\n`,
  );

  expect(JSON.parse((await packages("list", "--packages", folder, "--format", "json")).stdout)).toEqual({
    version: 1,
    sources: [{ origin: "given", path: folder }],
    packages: [{ name: "A", origin: "given", path: join(folder, "A"), syntaxes: 1 }],
    problems: [{ path: join(folder, "B.sublime-package"), message: expect.any(String) }],
  });
});

test("install refuses an archive that is not the pinned release", async () => {
  const { url } = await serve((_, response) => response.end(zip({ "Packages/A/A.sublime-syntax": syntax("a") })));
  const result = await newUser()("install", "--from", url);
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("Nothing was installed") });
});

describeTier(["sublime-packages", noSublime], "a first run without Sublime Text", () => {
  test("list names the remedy, install downloads the pinned release, and list finds it", async () => {
    const files = listFiles(sublimePackagesPath).map((file) => [
      `Packages-4200/${file}`,
      readFileSync(join(sublimePackagesPath, file)),
    ]);
    const extras = { "Packages-4200/": "", "Packages-4200/.github/ci.yml": "", "Packages-4200/CSS/plugin.py": "" };
    const archive = zip({ ...extras, ...Object.fromEntries(files) }, 0);
    const { url } = await serve((_, response) => response.end(archive));
    const packages = newUser();

    expect(await packages("list")).toMatchObject({ status: 2, stderr: expect.stringContaining("packages install") });
    expect(await packages("install", "--from", url)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Installed/),
    });
    const again = await packages("install", "--from", url, "--format", "json");
    expect(JSON.parse(again.stdout)).toMatchObject({ version: 1, status: "present", tag: "v4200" });
    const listed = await packages("list");
    expect(listed).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Downloaded \(v4200\).* 190 syntaxes/s) });
  });

  test("install also fetches what the configuration pins", async () => {
    const files = listFiles(sublimePackagesPath).filter((file) => !file.includes("syntax_test_"));
    const defaults = zip(
      Object.fromEntries(files.map((file) => [file, readFileSync(join(sublimePackagesPath, file))])),
      0,
    );
    const pinned = zip({ "Mine.sublime-syntax": syntax("source.mine") });
    const { url } = await serve((request, response) =>
      response.end(request.url?.endsWith("/me/Mine/zip/v1") ? pinned : defaults),
    );
    vi.stubEnv("SCOPEDIFF_GITHUB_MIRROR", url);
    const packages = newUser({ "scopediff.config.json": '{ "packages": ["me/Mine@v1"] }' });
    const { stdout } = await packages("install", "--from", url, "--format", "json");
    expect(JSON.parse(stdout).pinned).toMatchObject([{ status: "installed", repository: "me/Mine", ref: "v1" }]);
    expect((await packages("list")).stdout).toMatch(/^Community: .*\n {2}Mine {2}1 syntax$/m);
  });
});
