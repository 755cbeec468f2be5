// What every install shares: reading a repository's archive, and making a folder appear whole or not at all.
import { mkdir, mkdtemp, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { InputError } from "../core/errors";
import { fileError } from "../files/file-error";
import { Archive } from "./archive";
import { contentHash, type ContentPins } from "./content-pins";
import { download, withoutCredentials, type DownloadOptions } from "./download";

export interface InstallOptions extends DownloadOptions {
  /** The URL or path of a zip archive, in place of GitHub's. */
  readonly from?: string | undefined;
}

interface RepositoryArchive {
  /** Absent for an archive that Git did not make. */
  readonly commit: string | undefined;
  /** The chosen files, by their paths in the repository. */
  read(isWanted: (file: string) => boolean): Map<string, Buffer>;
}

const STAGING_PREFIX = ".staging-";

/** No install takes this long, so an older staging folder was left by one that was killed. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/** Installs that overlap can each take the other's folder away between two renames. */
const MAX_SWAPS = 5;

export async function openRepositoryArchive(
  from: string,
  options: DownloadOptions,
  refuse: (cause: string) => InputError,
): Promise<RepositoryArchive> {
  const archive = /^https?:/i.test(from)
    ? Archive.fromBytes(await download(from, options), withoutCredentials(from))
    : Archive.fromFile(from);
  if (archive.climbingNames.length > 0) throw refuse("has paths that lead out of it");

  // GitHub wraps everything in one folder, which is named after the commit or the tag. macOS adds one of its own.
  const entries = archive.entries.filter(({ name }) => !name.startsWith("__MACOSX/"));
  const top = /^[^/]*\//.exec(entries[0]?.name ?? "")?.[0] ?? "";
  const wrapper = entries.every(({ name }) => name.startsWith(top)) ? top : "";
  return {
    commit: /^[\da-f]{40}$/.exec(archive.comment)?.[0],
    read(isWanted) {
      const files = new Map<string, Buffer>();
      for (const entry of entries) {
        const file = entry.name.slice(wrapper.length);
        if (isWanted(file)) files.set(file, archive.read(entry));
      }
      return files;
    },
  };
}

export async function isIntact(folder: string, pins: ContentPins): Promise<boolean> {
  for (const [file, hash] of Object.entries(pins)) {
    const bytes = await readFile(join(folder, file)).catch(() => undefined);
    if (!bytes || contentHash(bytes) !== hash) return false;
  }
  return true;
}

export async function writeFiles(folder: string, files: ReadonlyMap<string, Buffer>, signal?: AbortSignal) {
  for (const [file, bytes] of files) {
    await mkdir(dirname(join(folder, file)), { recursive: true });
    await writeFile(join(folder, file), bytes, { signal });
  }
}

/** `fill` makes the new folder beside `path`, and may use a second one as it likes. If it fails, `path` stays as it was. */
export function replaceFolder<T>(
  path: string,
  signal: AbortSignal | undefined,
  fill: (folder: string, scratch: string) => Promise<T>,
): Promise<T> {
  return withStaging(path, signal, async (staging) => {
    const result = await fill(join(staging, "new"), join(staging, "scratch"));
    signal?.throwIfAborted();
    await moveIntoPlace(staging, path);
    return result;
  });
}

/** Renamed first, so that no reader finds half of it. */
export function removeFolder(path: string): Promise<void> {
  return withStaging(path, undefined, (staging) => rename(path, join(staging, "old")));
}

async function withStaging<T>(path: string, signal: AbortSignal | undefined, work: (staging: string) => Promise<T>) {
  let staging: string | undefined;
  try {
    await mkdir(dirname(path), { recursive: true });
    await removeAbandoned(dirname(path));
    staging = await mkdtemp(join(dirname(path), STAGING_PREFIX));
    return await work(staging);
  } catch (error) {
    signal?.throwIfAborted();
    throw fileError(error, "write", path);
  } finally {
    if (staging !== undefined) await rm(staging, { recursive: true, force: true });
  }
}

async function moveIntoPlace(staging: string, path: string): Promise<void> {
  const old = join(staging, "old");
  for (let swap = 1; ; swap++) {
    try {
      await rename(join(staging, "new"), path);
      return;
    } catch (error) {
      if (swap === MAX_SWAPS) {
        await rename(old, path).catch(() => undefined);
        throw error;
      }
      // Something is in the way: an older or damaged copy, or the work of an install that finished first.
      if (await stat(path).catch(() => undefined)) await rm(old, { recursive: true, force: true });
      await rename(path, old).catch(() => undefined);
    }
  }
}

async function removeAbandoned(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const path = join(folder, name);
    const stats = name.startsWith(STAGING_PREFIX) && (await stat(path).catch(() => undefined));
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) await rm(path, { recursive: true, force: true });
  }
}
