import { unzipSync } from "fflate";
import { execSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { findSublimeInstall } from "../../src/packages/installs";
import { writeFiles } from "../support/folders";
import { outputOf, projectRoot, run } from "../support/processes";
import { describeTier, fetched, sublimePackagesPath } from "../support/tiers";
import { freshCheckout, hasGitCheckout, pack, projectWith, readJson } from "./checkout";

const USE_LIBRARY = `
  loadPackages([], { packages: ["grammar"] })
    .then((packages) => packages.syntax("source.kiln"))
    .then((syntax) => console.log(JSON.stringify(syntax.tokenize("let")[0][0])));`;

const TYPED_USE = `
  import { loadPackages, type Token } from "scopediff";
  export async function first(): Promise<Token | undefined> {
    const syntax = await (await loadPackages(["Packages"])).syntax("source.js");
    // @ts-expect-error The declarations are in force.
    syntax.tokenize(1);
    return syntax.tokenize("a")[0]?.[0];
  }`;

const scopediff = (project: string, cwd: string, ...args: string[]) =>
  run(join(project, "node_modules/.bin/scopediff"), [...args, "--format", "json"], { cwd });

async function expectMainJobRuns(project: string): Promise<void> {
  const grammar = join(project, "grammar");
  cpSync(join(projectRoot, "examples"), grammar, { recursive: true });

  const compared = await scopediff(project, grammar, "compare", "samples", "--reference", "embedded");
  expect(compared).toMatchObject({ status: 1 });
  const { divergences } = JSON.parse(compared.stdout).files[0];
  expect(divergences).toContainEqual(expect.objectContaining({ kind: "runaway" }));

  const tested = await scopediff(project, grammar, "test", "--reference", "embedded");
  expect(JSON.parse(tested.stdout).files).toMatchObject([{ status: "passed" }]);

  writeFiles(project, {
    "use.mjs": `import { loadPackages } from "scopediff";${USE_LIBRARY}`,
    "use.cjs": `const { loadPackages } = require("scopediff");${USE_LIBRARY}`,
  });
  for (const script of ["use.mjs", "use.cjs"]) {
    const token = JSON.parse(await outputOf(process.execPath, [script], { cwd: project }));
    expect(token).toEqual({ start: 0, end: 3, scopes: ["source.kiln", "keyword.declaration.variable.kiln"] });
  }
}

const reachesRegistry = () =>
  fetched("npm-packages", () => execSync("npm view tm-grammars version --prefer-offline", { stdio: "pipe" }));

describeTier(["git", hasGitCheckout, reachesRegistry], "installing outside the checkout", () => {
  test("from npm pack: the command, the library and its types", async () => {
    const { tarball, files } = await pack(await freshCheckout({ withDependencies: true }));
    expect(files).toEqual(expect.arrayContaining(["container/Dockerfile", "dist/THIRD-PARTY-NOTICES.txt", "LICENSE"]));
    expect(files.filter((file) => /^(src|test|scripts|dist\/default-packages)\//.test(file))).toEqual([]);

    const project = await projectWith(tarball);
    await expectMainJobRuns(project);

    writeFiles(project, { "typed.mts": TYPED_USE, "typed.cts": TYPED_USE, "typed.ts": TYPED_USE });
    const tsc = [join(projectRoot, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit", "--lib", "es2020"];
    for (const mode of ["--module node16 typed.mts typed.cts", "--module esnext --moduleResolution bundler typed.ts"]) {
      expect(await outputOf(process.execPath, [...tsc, ...mode.split(" ")], { cwd: project })).toBe("");
    }
  });

  test("from a git URL: the command and the library", { timeout: 600_000 }, async () => {
    const cwd = await freshCheckout({ withDependencies: false });
    // Such an install builds, with all the development dependencies. Their scripts would compile or download binaries.
    const locked = Object.entries<{ hasInstallScript?: boolean }>(readJson(cwd, "package-lock.json").packages);
    const withScripts = locked.filter(([, entry]) => entry.hasInstallScript).map(([path]) => path);
    const denied = Object.fromEntries(withScripts.map((path) => [path.replace(/.*node_modules\//, ""), false]));
    expect(readJson(cwd, "package.json").allowScripts).toEqual(denied);

    const git = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
    for (const step of ["init", "add .", "commit --message=Test"]) {
      await outputOf("git", [...git, ...step.split(" ")], { cwd });
    }
    await expectMainJobRuns(await projectWith(`git+${pathToFileURL(cwd).href}`));
  });
});

describeTier(["git", hasGitCheckout, reachesRegistry, "sublime-packages"], "a release build", () => {
  test("carries the default syntaxes and their licence, in the npm package and in the extension", async () => {
    const checkout = await freshCheckout({ withDependencies: true });
    const { tarball, files } = await pack(checkout, { SCOPEDIFF_BUNDLE_PACKAGES: sublimePackagesPath });
    const bundled = ["dist/default-packages/LICENSE", "dist/default-packages/Python.sublime-package"];
    expect(files).toEqual(expect.arrayContaining(bundled));

    const project = await projectWith(tarball);
    writeFiles(project, { "a.py": "pass\n" });
    const listed = JSON.parse((await scopediff(project, project, "packages", "list")).stdout);
    expect(listed.sources[0].origin).toBe(findSublimeInstall().shipped ? "shipped" : "bundled");
    const compared = await scopediff(project, project, "compare", "a.py", "--reference", "embedded");
    expect(JSON.parse(compared.stdout).files).toMatchObject([
      { status: "compared", sublime: { syntax: "Packages/Python/Python.sublime-syntax" } },
    ]);

    await outputOf(process.execPath, ["scripts/package-vsix.mjs", "release.vsix"], { cwd: checkout });
    const inVsix: string[] = [];
    unzipSync(readFileSync(join(checkout, "release.vsix")), {
      filter: ({ name }) => inVsix.push(name.replace(/^extension\//, "")) < 0,
    });
    const named = JSON.stringify(readJson(checkout, "package.json")).match(
      /(?<="(\.\/)?)(media|schemas|syntaxes)\/[^"]+/g,
    );
    const forImage = files.filter((file) => file.startsWith("container/"));
    const wanted = [
      ...bundled,
      ...forImage,
      ...(named ?? []),
      "dist/extension.js",
      "dist/worker.js",
      "dist/worker-code.js",
      "dist/cli-code.js",
      "dist/dockerode.js",
      "dist/cli.mjs",
    ];
    expect(wanted.filter((file) => !inVsix.includes(file))).toEqual([]);
    expect(inVsix.filter((file) => /^(src|test|scripts|bench|docs)\/|\.(map|ts)$/.test(file))).toEqual([]);
  });
});
