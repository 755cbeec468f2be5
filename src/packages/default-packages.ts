import { join } from "node:path";
import { installedPath } from "../files/installation";
import { cacheDirectory, type Machine } from "../files/machine";

/** The release of Sublime's default packages that the embedded engine is tested against. */
export const DEFAULT_PACKAGES = {
  tag: "v4200",
  repository: "sublimehq/Packages",
  // By commit, because a tag can be moved.
  ref: "85b7cdc861c10c2b32d65eb01af0c9ff3efd5c71",
} as const;

/** Where `scopediff packages install` puts them. The folder is there whole or not at all. */
export function downloadedPackagesPath(machine?: Machine): string {
  return join(cacheDirectory(machine), "packages-v1", DEFAULT_PACKAGES.tag);
}

/** Only a release build has this folder. */
export function bundledPackagesPath(): string {
  return installedPath("dist", "default-packages");
}
