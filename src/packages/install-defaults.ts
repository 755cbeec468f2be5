import { mkdir, mkdtemp, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../core/errors";
import { fileError } from "../files/file-error";
import { Archive } from "./archive";
import { contentHash, type ContentPins } from "./content-pins";
import { DEFAULT_PACKAGES, downloadedPackagesPath } from "./default-packages";
import defaultPins from "./default-packages.lock.json";
import { download, withoutCredentials, type DownloadOptions } from "./download";
import { isSettingsFile, isTestFile } from "./file-kinds";

export interface InstallOptions extends DownloadOptions {
  /** The URL or path of a zip archive of the pinned release. By default `SCOPEDIFF_PACKAGES_URL`, else GitHub. */
  readonly from?: string | undefined;
}

export interface InstallResult {
  /** `present` if an intact copy was there already. */
  readonly status: "installed" | "present";
  readonly tag: string;
  readonly path: string;
}

const STAGING_PREFIX = ".staging-";

/** No install takes this long, so an older staging folder was left by one that was killed. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** Puts Sublime's default packages into the user's cache, or repairs the copy there. Rejects with `InputError`. */
export async function installDefaultPackages(options: InstallOptions = {}): Promise<InstallResult> {
  const path = downloadedPackagesPath();
  const from = options.from ?? (process.env.SCOPEDIFF_PACKAGES_URL || DEFAULT_PACKAGES.url);
  return {
    status: await installPinned({ ...options, from, path, pins: defaultPins }),
    tag: DEFAULT_PACKAGES.tag,
    path,
  };
}

export interface PinnedInstall extends DownloadOptions {
  readonly from: string;
  readonly path: string;
  readonly pins: ContentPins;
}

/** Nothing is written until every pin is checked, and the folder then appears in one step. */
export async function installPinned(job: PinnedInstall): Promise<InstallResult["status"]> {
  const { from, path, pins, signal } = job;
  if (await isIntact(path, pins)) return "present";
  const name = withoutCredentials(from);
  const archive = /^https?:/i.test(from) ? Archive.fromBytes(await download(from, job), name) : Archive.fromFile(from);
  const files = checkedFiles(archive, pins, name);

  let staging: string | undefined;
  try {
    await mkdir(dirname(path), { recursive: true });
    await removeAbandoned(dirname(path));
    staging = await mkdtemp(join(dirname(path), STAGING_PREFIX));
    for (const [file, bytes] of files) {
      const target = join(staging, "new", file);
      await mkdir(dirname(target), { recursive: true });
      await writeFile(target, bytes, { signal });
    }
    await moveIntoPlace(staging, job);
    return "installed";
  } catch (error) {
    signal?.throwIfAborted();
    throw fileError(error, "write", path);
  } finally {
    if (staging !== undefined) await rm(staging, { recursive: true, force: true });
  }
}

/**
 * The files to install. The archive's own bytes are not pinned, since GitHub has changed how it compresses them. Every
 * syntax and preference file is: one that is not listed is left out. Tests, settings and licences come along unchecked.
 */
function checkedFiles(archive: Archive, pins: ContentPins, name: string): Map<string, Buffer> {
  const refuse = (cause: string) =>
    new InputError(
      "wrong-content",
      `${name} is not Sublime's default packages at ${DEFAULT_PACKAGES.tag}: ${cause}. Nothing was installed.`,
    );
  if (archive.climbingNames.length > 0) throw refuse("it has paths that lead out of it");

  // GitHub wraps everything in one folder, which is named after the commit or the tag.
  const top = archive.entries[0]?.name.replace(/\/.*/s, "/") ?? "";
  const wrapper = archive.entries.every((entry) => entry.name.startsWith(top)) ? top : "";
  const files = new Map<string, Buffer>();
  for (const entry of archive.entries) {
    const file = entry.name.slice(wrapper.length);
    const comesAlong = isTestFile(file) || isSettingsFile(file) || /licen[cs]e[^/]*$/i.test(file);
    if (Object.hasOwn(pins, file) || (comesAlong && !file.startsWith("."))) files.set(file, archive.read(entry));
  }
  for (const [file, hash] of Object.entries(pins)) {
    const bytes = files.get(file);
    if (!bytes) throw refuse(`${file} is missing`);
    if (contentHash(bytes) !== hash) throw refuse(`the hash of ${file} differs`);
  }
  return files;
}

async function isIntact(folder: string, pins: ContentPins): Promise<boolean> {
  for (const [file, hash] of Object.entries(pins)) {
    const bytes = await readFile(join(folder, file)).catch(() => undefined);
    if (!bytes || contentHash(bytes) !== hash) return false;
  }
  return true;
}

async function moveIntoPlace(staging: string, { path, pins }: PinnedInstall): Promise<void> {
  try {
    await rename(join(staging, "new"), path);
  } catch (error) {
    // Something is in the way: the work of another install that finished first, or a damaged copy.
    if (await isIntact(path, pins)) return;
    await rename(path, join(staging, "old")).catch(() => {
      throw error;
    });
    await rename(join(staging, "new"), path);
  }
}

async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const path = join(folder, name);
    const stats = name.startsWith(STAGING_PREFIX) && (await stat(path).catch(() => undefined));
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) await rm(path, { recursive: true, force: true });
  }
}
