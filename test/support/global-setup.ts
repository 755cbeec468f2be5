import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setUp() {
  if (!existsSync(join(__dirname, "../../dist/onig.wasm"))) throw new Error("Run `npm run build` before the tests.");
  // Tests never touch the user's own cache.
  const cache = mkdtempSync(join(tmpdir(), "scopediff-cache-"));
  process.env.SCOPEDIFF_CACHE_DIR = cache;
  return () => rmSync(cache, { recursive: true, force: true });
}
