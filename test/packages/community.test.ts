import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { parsePackageSpec, sharedInstalls } from "../../src/packages/community";
import { listFiles } from "../../src/packages/folder";
import { DEFAULT_PACKAGES } from "../../src/packages/default-packages";
import { installCommunityPackage, installPin, removeCommunityPackage } from "../../src/packages/install-community";
import { KNOWN_PACKAGES, knownPackage, packageToOffer } from "../../src/packages/known-packages";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources } from "../../src/packages/sources";
import { temporaryFolder } from "../support/folders";
import { projectRoot, run } from "../support/processes";
import { serve } from "./loopback";
import { zip } from "./samples";

type Texts = Record<string, string>;

const [OLD, NEW] = ["1".repeat(40), "2".repeat(40)];
const syntaxOf = (scope: string, extension = "demo") =>
  `%YAML 1.2\n---\nscope: ${scope}\nfile_extensions: [${extension}]\ncontexts:\n  main: []\n`;
const testOf = (resource: string) => `# SYNTAX TEST "${resource}"\na\n# <- source\n`;
const DEMO = {
  "syntax/Demo.sublime-syntax": syntaxOf("source.demo"),
  "Comments.tmPreferences": "<plist/>",
  "tests/syntax_test_a.demo": testOf("Packages/Demo/syntax/Demo.sublime-syntax"),
  "LICENSE.md": "free",
};

/** As `git archive` makes it: in one folder, with the commit as its comment. */
function archiveOf(files: Texts, commit = ""): Buffer {
  const bytes = zip(Object.fromEntries(Object.entries(files).map(([name, text]) => [`repo-x/${name}`, text])));
  bytes.writeUInt16LE(commit.length, bytes.length - 2);
  return Buffer.concat([bytes, Buffer.from(commit)]);
}

/** A GitHub that serves `pages`, and an empty cache. */
async function setUp(pages: Record<string, string | Buffer> = {}) {
  const asked: string[] = [];
  const { url } = await serve(({ url: path = "" }, response) => {
    asked.push(path);
    response.writeHead(path in pages ? 200 : 404).end(pages[path]);
  });
  const home = temporaryFolder();
  const env = { SCOPEDIFF_GITHUB_MIRROR: url, SCOPEDIFF_CACHE_DIR: join(home, "cache") };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const scopediff = (cwd: string, ...args: string[]) =>
    run(process.execPath, [join(projectRoot, "dist/cli.mjs"), ...args], { cwd, env });
  return { pages, asked, scopediff };
}

const zipUrl = (ref: string, repository = "me/demo-syntax") => `/codeload.github.com/${repository}/zip/${ref}`;
const fileOf = (bytes: Buffer) => join(temporaryFolder({ "a.zip": bytes }), "a.zip");
const open = (request = {}) => new PackageSet(findPackageSources({ folders: [temporaryFolder()], ...request }));

test.each([
  ["me/a.b-c", { repository: "me/a.b-c" }],
  ["me/a@release/v1.2", { repository: "me/a", ref: "release/v1.2" }],
  ["https://github.com/me/a.git", { repository: "me/a" }],
  ["Docker", { repository: knownPackage("dockerfile")?.repository, ref: expect.any(String), language: "dockerfile" }],
])("%s names a package", (text, spec) => expect(parsePackageSpec(text)).toEqual(spec));

test.each(["", "klingon", "me/", "me/..", "../a", "me/a/b", "me/a@", "me/a@../b", "me/a@b?c", "kotlin@v1"])(
  "%j names none",
  (text) => expect(() => parsePackageSpec(text)).toThrow(/OWNER\/REPO/),
);

test("the table has one row for each language, and one commit for each repository", () => {
  const languages = KNOWN_PACKAGES.flatMap((known) => known.languages);
  expect(languages).toEqual([...new Set(languages)]);
  for (const { repository, commit } of KNOWN_PACKAGES) {
    expect(parsePackageSpec(`${repository}@${commit}`)).toEqual({
      repository,
      ref: expect.stringMatching(/^[\da-f]{40}$/),
    });
    expect(KNOWN_PACKAGES.find((other) => other.repository === repository)?.commit).toBe(commit);
  }
  const offers = [packageToOffer("jade", "a.kt"), packageToOffer(undefined, "C:\\a\\B.KT"), packageToOffer("x", "akt")];
  expect(offers.map((offer) => offer?.languages[0])).toEqual(["pug", "kotlin", undefined]);
});

describe("an install", () => {
  test("takes definitions, tests and the licence under the package's own name, and no code", async () => {
    const code = { "plugin.py": "", "license_check.py": "", "a.sublime-build": "", ".github/B.sublime-syntax": "" };
    await setUp({ [zipUrl("HEAD")]: archiveOf({ ...DEMO, ...code }, OLD) });
    const result = await installCommunityPackage("me/demo-syntax");
    expect(result).toMatchObject({ status: "installed", commit: OLD, packages: ["Demo"], syntaxes: 1, tests: 1 });
    expect(listFiles(result.path).sort()).toEqual(
      Object.keys(DEMO)
        .map((file) => `Demo/${file}`)
        .sort(),
    );
    expect(open().findByScope("source.demo")).toBe("Packages/Demo/syntax/Demo.sublime-syntax");
    expect(open().findResources("syntax_test_*")).toHaveLength(1);
    expect(open({ discover: false }).syntaxes).toEqual([]);
  });

  test("takes a test with no underscore after syntax_test, but no script of such a name", async () => {
    const files = { "syntax_test.sublime-syntax": syntaxOf("source.a"), "syntax_test.py": "import os" };
    const test = testOf("Packages/Named/syntax_test.sublime-syntax");
    await setUp({ [zipUrl("HEAD")]: archiveOf({ ...files, "syntax_test.demo": test }, OLD) });
    const { path, tests } = await installCommunityPackage("me/demo-syntax");
    expect([listFiles(path).sort(), tests]).toEqual([
      ["Named/syntax_test.demo", "Named/syntax_test.sublime-syntax"],
      1,
    ]);
  });

  test("of another version with the same files is an update", async () => {
    await setUp({ [zipUrl(OLD)]: archiveOf(DEMO, OLD), [zipUrl(NEW)]: archiveOf(DEMO, NEW) });
    await installCommunityPackage(`me/demo-syntax@${OLD}`);
    expect(await installCommunityPackage(`me/demo-syntax@${NEW}`)).toMatchObject({ status: "updated" });
  });

  test("of a commit is fetched once and repaired, and another version replaces it whole", async () => {
    const { asked } = await setUp({
      [zipUrl(OLD)]: archiveOf(DEMO, OLD),
      [zipUrl("v2")]: archiveOf({ "New.sublime-syntax": syntaxOf("source.new"), syntax_test_a: "" }, NEW),
    });
    const { path } = await installCommunityPackage(`me/demo-syntax@${OLD}`);
    expect([(await installCommunityPackage(`ME/demo-syntax@${OLD}`)).status, asked.length]).toEqual(["present", 1]);
    writeFileSync(join(path, "Demo/LICENSE.md"), "damaged");
    await installCommunityPackage(`me/demo-syntax@${OLD}`);
    expect(readFileSync(join(path, "Demo/LICENSE.md"), "utf8")).toBe("free");

    expect(await installCommunityPackage("me/demo-syntax@v2")).toMatchObject({ status: "updated", commit: NEW });
    expect(open().syntaxes.map(({ resource }) => resource)).toEqual(["Packages/demo-syntax/New.sublime-syntax"]);
  });

  test.each<[string, Buffer, string]>([
    ["no syntax", archiveOf({ "plugin.py": "" }, NEW), "no .sublime-syntax"],
    ["another commit", archiveOf(DEMO, OLD), `holds commit ${OLD}`],
    ["a path that leads out", archiveOf({ ...DEMO, "../../A.sublime-syntax": "" }, NEW), "lead out"],
    ["a file over the limit", archiveOf({ ...DEMO, syntax_test_big: " ".repeat(17 << 20) }, NEW), "16 MiB"],
    ["a web page", Buffer.from("<html>Sign in</html>"), "not a zip archive"],
  ])("of an archive with %s leaves the earlier one as it was", async (_, archive, message) => {
    await setUp({ [zipUrl(OLD)]: archiveOf(DEMO, OLD), [zipUrl(NEW)]: archive });
    await installCommunityPackage(`me/demo-syntax@${OLD}`);
    const before = sharedInstalls();
    await expect(installCommunityPackage(`me/demo-syntax@${NEW}`)).rejects.toThrow(message);
    expect([sharedInstalls(), open().syntaxes.length]).toEqual([before, 1]);
  });

  test("knows a commit by its abbreviation, and takes a date for a tag", async () => {
    await setUp();
    const from = fileOf(archiveOf(DEMO, "abc1".repeat(10)));
    await expect(installCommunityPackage("me/demo@def1234", { from })).rejects.toThrow("holds commit abc1");
    await installCommunityPackage("me/demo@20240101", { from });
    expect((await installPin({ repository: "me/demo", ref: "abc1abc" })).status).toBe("present");
  });

  test("does not take a package's name on trust, nor mix two packages of one name", async () => {
    await setUp();
    const from = fileOf(
      archiveOf({ ...DEMO, "tests/syntax_test_a.demo": testOf("Packages/../syntax/Demo.sublime-syntax") }),
    );
    expect((await installCommunityPackage("me/Demo", { from })).packages).toEqual(["Demo"]);
    await expect(installCommunityPackage("you/fork", { from: fileOf(archiveOf(DEMO)) })).rejects.toThrow(
      /remove me\/Demo/,
    );
    expect(sharedInstalls()).toHaveLength(1);
  });

  test("fetches the tests that the archive leaves out, and says so when it cannot", async () => {
    const { "tests/syntax_test_a.demo": text, ...exported } = DEMO;
    const sha = createHash("sha1").update(`blob ${text.length}\0${text}`).digest("hex");
    const entry = (path: string) => ({ path, mode: "100644", sha, size: text.length });
    const tree = ["tests/syntax_test_a.demo", "../syntax_test_b", "plugin.py"].map(entry);
    const raw = `/raw.githubusercontent.com/me/demo-syntax/${OLD}/tests/syntax_test_a.demo`;
    const { pages } = await setUp({
      [zipUrl(OLD)]: archiveOf(exported, OLD),
      [`/api.github.com/repos/me/demo-syntax/git/trees/${OLD}?recursive=1`]: JSON.stringify({ tree }),
      [raw]: "altered",
    });
    const install = () => installCommunityPackage(`me/demo-syntax@${OLD}`);
    expect(await install()).toMatchObject({ syntaxes: 1, tests: 0, warning: expect.stringContaining("sent another") });
    pages[raw] = text;
    expect(await install()).toMatchObject({ packages: ["Demo"], tests: 1, warning: undefined });
  });

  test("succeeds while others of the same package run", async () => {
    await setUp({ [zipUrl("HEAD")]: archiveOf(DEMO, OLD) });
    await Promise.all([1, 2, 3].map(() => installCommunityPackage("me/demo-syntax")));
    expect(open().syntaxes).toHaveLength(1);
  });
});

test.each(["me/demo-syntax", `me/demo-syntax@${OLD}`, "demo"])("remove takes %s", async (name) => {
  await setUp({ [zipUrl("HEAD")]: archiveOf(DEMO, OLD) });
  await installCommunityPackage("me/demo-syntax");
  await expect(removeCommunityPackage(`me/demo-syntax@${NEW}`)).rejects.toThrow("Installed: me/demo-syntax.");
  expect(await removeCommunityPackage(name)).toHaveLength(1);
  expect(open().syntaxes).toEqual([]);
});

describe("on the command line", () => {
  const defaults = () => ["--packages", temporaryFolder({ "A/A.sublime-syntax": syntaxOf("source.a", "a") })];

  test("the message for a missing syntax names the command that brings it", async () => {
    const { scopediff } = await setUp();
    const cwd = temporaryFolder({ "a.kt": "val a = 1\n" });
    const compare = () => scopediff(cwd, "compare", "a.kt", "--format", "json", ...defaults());
    expect((await compare()).stdout).toContain("`scopediff packages install kotlin`");

    const from = fileOf(archiveOf({ "Kotlin.sublime-syntax": syntaxOf("source.kotlin", "other") }, NEW));
    const installed = await scopediff(cwd, "packages", "install", "kotlin", "--from", from);
    expect(installed).toMatchObject({ status: 0, stdout: expect.stringContaining(`sublime-kotlin@${NEW}`) });
    expect(JSON.parse((await compare()).stdout).files).toMatchObject([
      { status: "compared", sublime: { syntax: "Packages/Kotlin/Kotlin.sublime-syntax" } },
    ]);
    const statuses = [
      await scopediff(cwd, "packages", "remove", "kotlin"),
      await scopediff(cwd, "packages", "remove", "kotlin"),
    ];
    expect(statuses.map(({ status }) => status)).toEqual([0, 2]);
  });

  test("the mirror serves the default packages too", async () => {
    const { scopediff, asked } = await setUp();
    await scopediff(temporaryFolder(), "packages", "install");
    expect(asked).toEqual([zipUrl(DEFAULT_PACKAGES.ref, "sublimehq/Packages")]);
  });

  test("a project reads with the version that it pins, and with no other", async () => {
    const newer = { ...DEMO, "syntax/Demo.sublime-syntax": syntaxOf("source.newer") };
    const { scopediff } = await setUp({ [zipUrl(OLD)]: archiveOf(DEMO, OLD), [zipUrl("HEAD")]: archiveOf(newer, NEW) });
    const config = "scopediff.config.json";
    const cwd = temporaryFolder({ [config]: JSON.stringify({ packages: [`me/demo-syntax@${OLD}`] }) });
    const list = () => scopediff(cwd, "packages", "list", "--syntaxes", ...defaults());
    await installCommunityPackage("me/demo-syntax");
    expect(await list()).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/pins me\/demo-syntax@1+, which is not/),
    });

    await installPin({ repository: "me/demo-syntax", ref: OLD });
    expect((await list()).stdout.match(/source\.(demo|newer)/g)).toEqual(["source.demo"]);

    writeFileSync(join(cwd, config), '{\n  "packages": ["me/demo-syntax"]\n}');
    expect((await list()).stderr).toMatch(/scopediff.config.json:2:\d+.*pins no version/);
    rmSync(join(cwd, config));
    expect((await list()).stdout.match(/source\.(demo|newer)/g)).toEqual(["source.newer"]);
  });
});
