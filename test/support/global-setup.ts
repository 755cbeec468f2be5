import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { downloadedPackagesPath } from "../../src/packages/default-packages";

export default function setUp() {
  if (!existsSync(join(__dirname, "../../dist/onig.wasm"))) throw new Error("Run `npm run build` before the tests.");
  process.env.SCOPEDIFF_TEST_DOWNLOADED_PACKAGES = downloadedPackagesPath();
  // Apart from reading that copy, tests never touch the user's own cache.
  const cache = mkdtempSync(join(tmpdir(), "scopediff-cache-"));
  process.env.SCOPEDIFF_CACHE_DIR = cache;
  return () => rmSync(cache, { recursive: true, force: true });
}
