import { unzipSync, zipSync } from "fflate";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import pins from "../../src/packages/default-packages.lock.json";
import { temporaryFolder } from "../support/folders";
import { projectRoot, run } from "../support/processes";
import { describeTier, sublimePackagesPath } from "../support/tiers";

/** What `npm run package` does for the default packages, on a machine whose only source is `archive`. */
async function bundleFrom(archive: string): Promise<{ output: string; reason: string }> {
  const home = temporaryFolder();
  const output = join(home, "bundled");
  const script = `
    const { bundleDefaultPackages, findDefaultPackages } = await import(process.argv[1]);
    const { folder, reason } = await findDefaultPackages();
    if (folder) bundleDefaultPackages(folder, process.argv[2]);
    else console.log(reason);`;
  const module = pathToFileURL(join(projectRoot, "scripts", "bundle-default-packages.mjs")).href;
  const env = {
    SCOPEDIFF_BUNDLE_PACKAGES: "",
    SCOPEDIFF_TEST_MIRROR: "",
    SCOPEDIFF_TEST_CACHE: home,
    SCOPEDIFF_CACHE_DIR: home,
    SCOPEDIFF_PACKAGES_URL: archive,
  };
  const { stdout } = await run(process.execPath, ["--input-type=module", "-e", script, module, output], { env });
  return { output, reason: stdout };
}

describeTier("sublime-packages", "packaging", () => {
  test("downloads the default packages, and bundles them with their licence and their tests", async () => {
    const files = [...Object.keys(pins), "LICENSE", "Python/tests/syntax_test_python.py"].map((file) => [
      `Packages/${file}`,
      readFileSync(join(sublimePackagesPath, file)),
    ]);
    const folder = temporaryFolder({ "packages.zip": zipSync(Object.fromEntries(files), { level: 0 }) });
    const { output } = await bundleFrom(join(folder, "packages.zip"));
    expect(existsSync(join(output, "LICENSE"))).toBe(true);
    expect(Object.keys(unzipSync(readFileSync(join(output, "Python.sublime-package"))))).toEqual(
      expect.arrayContaining(["Python.sublime-syntax", "tests/syntax_test_python.py"]),
    );
  });
});

test("packaging says why it has no default packages", async () => {
  const { output, reason } = await bundleFrom(join(temporaryFolder(), "missing.zip"));
  expect(reason).toContain("missing.zip");
  expect(existsSync(output)).toBe(false);
});
