import { readPins } from "../config/pins";
import { DiskCache } from "../files/disk-cache";
import { isWithin } from "../files/paths";
import { inNestedRepository, searchWorkspace, type WorkspaceListing } from "../files/workspace";
import { isPackageFile, isSyntaxFile } from "../packages/file-kinds";
import { PackageSet } from "../packages/package-set";
import type { SinglePackage } from "../packages/package-source";
import { findPackageSources } from "../packages/sources";
import { testHeaderOf, workspacePackages } from "../packages/workspace";
import { concernsGrammars, sublimeGrammars } from "../textmate/workspace";
import { LatestValue, type PackageExtras, type PackageSearch, type Search, type SublimeSettings } from "./settings";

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

  private listedRevision = 0;
  private readonly listings = new LatestValue(async ([folders]: readonly [readonly string[], number]) => {
    const isWanted = (path: string) => isPackageFile(path) || concernsGrammars(path);
    const listings = await Promise.all(folders.map((folder) => searchWorkspace(folder, isWanted)));
    for (const { message } of listings.flatMap(({ problems }) => problems)) this.warn(message);
    return listings;
  });

  constructor(private readonly warn: (message: string) => void) {}

  find(settings: SublimeSettings, extras: PackageExtras = {}): Promise<PackageSet> {
    const isExtended = extras.overlays !== undefined || isSyntaxFile(extras.syntaxFile ?? "");
    return isExtended ? this.extended.get([settings, extras]) : this.edited.get(settings);
  }

  /** One search serves both sides, until either of them learns of a later change on disk. */
  listWorkspace({ workspace, revision }: Search): Promise<WorkspaceListing[]> {
    this.listedRevision = Math.max(this.listedRevision, revision);
    return this.listings.get([workspace, this.listedRevision]);
  }

  private async search(search: PackageSearch): Promise<PackageSet> {
    const { folders, packages, namedFiles } = search;
    const listings = await this.listWorkspace(search);
    // What the user has named is loaded as named, and not a second time as part of the workspace.
    const named = [...folders, ...packages.map(({ path }) => path)];
    const isOwn = (path: string) => !named.some((folder) => isWithin(folder, path));
    const hasOwnSyntaxes = packages.length > 0 || listings.some(({ files }) => files.some(isSyntaxFile));
    const namedTests = hasOwnSyntaxes ? namedFiles.filter((path) => testHeaderOf(path) !== undefined) : [];
    const tests = namedTests.filter(isOwn);

    const found = listings.toReversed().flatMap((listing) => packagesOf(listing, isOwn, tests));
    // A test is run against the package that it lies in, even if the working folder has one of the same name.
    const isTested = ({ path }: SinglePackage) => tests.some((test) => isWithin(path, test));
    const workspace = found.sort((a, b) => Number(isTested(a)) - Number(isTested(b)));
    const sources = {
      ...findPackageSources({
        folders,
        packages,
        tests: namedTests,
        pins: await readPins(search.configFiles),
        workspace,
      }),
      passedOver: listings.flatMap((each) => each.passedOver).filter(({ path }) => isSyntaxFile(path) && isOwn(path)),
      problems: listings.flatMap(({ problems }) => problems),
    };
    return new PackageSet(sources, { cache: new DiskCache() });
  }
}

/** In rising priority. */
function packagesOf(listing: WorkspaceListing, isOwn: (path: string) => boolean, tests: readonly string[]) {
  const { folder } = listing;
  const files = listing.files.filter((path) => isPackageFile(path) && isOwn(path));
  const grammars = [...sublimeGrammars(listing)];
  const isNested = ({ path }: SinglePackage) => inNestedRepository(folder, path);
  const ownTests = tests.filter((test) => isWithin(folder, test));
  return workspacePackages(folder, files, ownTests)
    .map((found): SinglePackage => (grammars.length > 0 ? { ...found, sublimeGrammars: grammars } : found))
    .sort((a, b) => Number(isNested(b)) - Number(isNested(a)));
}
