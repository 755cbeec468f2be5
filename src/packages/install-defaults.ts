import { InputError } from "../core/errors";
import { contentHash, type ContentPins } from "./content-pins";
import { DEFAULT_PACKAGES, downloadedPackagesPath } from "./default-packages";
import defaultPins from "./default-packages.lock.json";
import { withoutCredentials, type DownloadOptions } from "./download";
import { isSettingsFile, isTestFile } from "./file-kinds";
import { archiveUrl } from "./github";
import { isIntact, openRepositoryArchive, replaceFolder, writeFiles, type InstallOptions } from "./install";

export interface InstallResult {
  /** `present` if an intact copy was there already. */
  readonly status: "installed" | "present";
  readonly tag: string;
  readonly path: string;
}

/**
 * Puts Sublime's default packages into the user's cache, or repairs the copy there. They come from `from`, else from
 * `SCOPEDIFF_PACKAGES_URL`, else from GitHub. Rejects with `InputError`.
 */
export async function installDefaultPackages(options: InstallOptions = {}): Promise<InstallResult> {
  const path = downloadedPackagesPath();
  const from = options.from ?? (process.env.SCOPEDIFF_PACKAGES_URL || archiveUrl(DEFAULT_PACKAGES));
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

/**
 * Nothing is written until every pin is checked. The archive's own bytes are not pinned, since GitHub has changed how
 * it compresses them. Every syntax and preference file is: one that is not listed is left out. Tests, settings and
 * licences come along unchecked.
 */
export async function installPinned(job: PinnedInstall): Promise<InstallResult["status"]> {
  const { from, path, pins, signal } = job;
  if (await isIntact(path, pins)) return "present";
  const name = withoutCredentials(from);
  const refuse = (cause: string) =>
    new InputError(
      "wrong-content",
      `${name} is not Sublime's default packages at ${DEFAULT_PACKAGES.tag}: ${cause}. Nothing was installed.`,
    );
  const archive = await openRepositoryArchive(from, job, (cause) => refuse(`it ${cause}`));
  const files = archive.read((file) => Object.hasOwn(pins, file) || comesAlong(file));
  for (const [file, hash] of Object.entries(pins)) {
    const bytes = files.get(file);
    if (!bytes) throw refuse(`${file} is missing`);
    if (contentHash(bytes) !== hash) throw refuse(`the hash of ${file} differs`);
  }
  await replaceFolder(path, signal, (folder) => writeFiles(folder, files, signal));
  return "installed";
}

function comesAlong(file: string): boolean {
  return !file.startsWith(".") && (isTestFile(file) || isSettingsFile(file) || /licen[cs]e[^/]*$/i.test(file));
}
