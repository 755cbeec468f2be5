import { basename } from "node:path";
import { DiskCache } from "../files/disk-cache";
import { isWithin } from "../files/paths";
import { walk } from "../files/walk";
import { isPackageFile, isSyntaxFile } from "../packages/file-kinds";
import { PackageSet } from "../packages/package-set";
import { findPackageSources } from "../packages/sources";
import { workspacePackages } from "../packages/workspace";
import { LatestValue, type PackageExtras, type PackageSearch, type SublimeSettings } from "./settings";

/** Enough for any grammar repository, and a fraction of a second in a workspace of any size. */
export const MAX_WORKSPACE_ENTRIES = 30_000;

/** These hold other people's syntaxes, copies, or syntaxes that are broken on purpose. */
const PASSED_OVER = /^(\..*|vendor|third[-_]party|target|fixtures|testdata)$/i;

/** Opens the packages that settings describe, and gives the same object for as long as nothing has changed. */
export class PackageFinder {
  private readonly saved = new LatestValue((search: PackageSearch) => this.search(search));
  private readonly edited = new LatestValue(async ({ search, overlays }: SublimeSettings) => {
    const packages = await this.saved.get(search);
    return overlays.size > 0 ? packages.withOverlays(overlays) : packages;
  });
  private readonly extended = new LatestValue(async ([settings, extras]: readonly [SublimeSettings, PackageExtras]) => {
    const packages = (await this.edited.get(settings)).withFile(extras.syntaxFile ?? "");
    return extras.overlays ? packages.withOverlays(new Map([...settings.overlays, ...extras.overlays])) : packages;
  });

  constructor(private readonly warn: (message: string) => void) {}

  find(settings: SublimeSettings, extras: PackageExtras = {}): Promise<PackageSet> {
    const isExtended = extras.overlays !== undefined || isSyntaxFile(extras.syntaxFile ?? "");
    return isExtended ? this.extended.get([settings, extras]) : this.edited.get(settings);
  }

  private async search({ folders, packages, workspace }: PackageSearch): Promise<PackageSet> {
    // What the user has named is loaded as named, and not a second time as part of the workspace.
    const named = [...folders, ...packages.map(({ path }) => path)];
    const keep = (path: string, isFolder: boolean) =>
      (isFolder ? !PASSED_OVER.test(basename(path)) : isPackageFile(path)) &&
      !named.some((folder) => isWithin(folder, path));
    const found = workspace.map(async (folder) => {
      const { files, complete } = await walk(folder, { keep, maxEntries: MAX_WORKSPACE_ENTRIES });
      if (!complete) this.warn(`${folder} is too large to search in full for syntaxes. Name deep ones with --package.`);
      return workspacePackages(folder, files);
    });
    const sources = findPackageSources({ folders, packages, workspace: (await Promise.all(found)).flat() });
    return new PackageSet(sources, { cache: new DiskCache() });
  }
}
