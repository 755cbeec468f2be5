import { build } from "esbuild";
import { zipSync } from "fflate";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";

/** Package names, and the folders to ship under them. */
export type Shipped = Record<string, string>;

const LAUNCHER = "sublime_text/sublime_text";

const ALWAYS_SHIPPED: Record<string, Record<string, string>> = {
  Default: {
    "Preferences.sublime-settings": JSON.stringify({
      folder_exclude_patterns: [".git"],
      file_exclude_patterns: ["*.pyc"],
      binary_file_patterns: ["*.png"],
    }),
  },
  Text: {
    "Plain text.tmLanguage": `<plist version="1.0"><dict>
      <key>name</key><string>Plain Text</string>
      <key>scopeName</key><string>text.plain</string>
      <key>fileTypes</key><array><string>txt</string></array>
      <key>patterns</key><array></array>
    </dict></plist>`,
  },
};

/** Writes `folder/sublime_text/`, and returns its path. */
export async function buildStandIn(folder: string, shipped: Shipped = {}): Promise<string> {
  for (const [path, content] of await standInFiles(shipped)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { mode: modeOf(path) });
  }
  return join(folder, "sublime_text");
}

/** In place of Sublime's tarball. The same sources give the same bytes, so an image's layers stay cached. */
export async function packStandIn(shipped: Shipped = {}): Promise<{ tarball: Buffer; sha256: string }> {
  const archive = pack();
  const packed = buffer(archive);
  for (const [name, content] of await standInFiles(shipped)) {
    archive.entry({ name, mode: modeOf(name), mtime: new Date(0) }, Buffer.from(content));
  }
  archive.finalize();
  const tarball = gzipSync(await packed, { level: 1 });
  return { tarball, sha256: createHash("sha256").update(tarball).digest("hex") };
}

function modeOf(path: string): number {
  return path === LAUNCHER ? 0o755 : 0o644;
}

async function standInFiles(shipped: Shipped): Promise<Map<string, Uint8Array>> {
  const files = new Map<string, Uint8Array>();
  for (const [name, content] of Object.entries(readFolder(join(__dirname, "host")))) {
    files.set(name.endsWith(".py") ? `sublime_text/Lib/${name}` : LAUNCHER, content);
  }
  const { outputFiles } = await build({
    entryPoints: [join(__dirname, "editor/main.ts")],
    bundle: true,
    platform: "node",
    mainFields: ["module", "main"],
    write: false,
  });
  files.set("sublime_text/dist/editor.js", outputFiles[0]!.contents);
  files.set("sublime_text/dist/onig.wasm", readFileSync(join(__dirname, "../../dist/onig.wasm")));

  const ship = (name: string, contents: Record<string, Uint8Array>) =>
    files.set(`sublime_text/Packages/${name}.sublime-package`, zipSync(contents, { level: 0, mtime: "2000-01-02" }));
  for (const [name, texts] of Object.entries(ALWAYS_SHIPPED)) {
    ship(name, Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, Buffer.from(text)])));
  }
  for (const [name, folder] of Object.entries(shipped)) ship(name, readFolder(folder));
  return files;
}

function readFolder(folder: string): Record<string, Uint8Array> {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => !/__pycache__|syntax_test_/.test(path) && statSync(join(folder, path)).isFile())
    .sort();
  return Object.fromEntries(paths.map((path) => [path.replaceAll(sep, "/"), readFileSync(join(folder, path))]));
}
