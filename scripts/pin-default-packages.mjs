// Writes the hashes that `scopediff packages install` checks, from a checkout of sublimehq/Packages at the pinned tag.
// Usage: node scripts/pin-default-packages.mjs CHECKOUT
import { build } from "esbuild";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { root } from "./commands.mjs";

const [checkout] = process.argv.slice(2);
if (!checkout) throw new Error("Name a checkout of sublimehq/Packages.");

const entryPoints = [join(root, "src/packages/content-pins.ts")];
const { outputFiles } = await build({ entryPoints, format: "esm", write: false });
const { contentHash } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

const pins = readdirSync(checkout, { recursive: true })
  .filter((file) => /^[^.].*\.(sublime-syntax|tmLanguage|tmPreferences)$/i.test(file))
  .map((file) => file.replaceAll(sep, "/"))
  .sort()
  .map((file) => [file, contentHash(readFileSync(join(checkout, file)))]);
const lock = join(root, "src/packages/default-packages.lock.json");
writeFileSync(lock, `${JSON.stringify(Object.fromEntries(pins), undefined, 2)}\n`);
console.log(`Pinned ${pins.length} files in ${lock}`);
