import type { SourceProblem, PassedOver } from "../files/workspace";

/**
 * `shipped`, `downloaded` and `bundled` are the three ways to have Sublime's default packages. `community` is for those
 * that `scopediff packages install NAME` has fetched.
 */
export type PackageOrigin =
  "shipped" | "downloaded" | "bundled" | "community" | "installed" | "user" | "given" | "workspace";

/** A folder whose subfolders and `.sublime-package` archives are packages. */
export interface PackagesFolder {
  readonly kind: "folder";
  readonly origin: PackageOrigin;
  readonly path: string;
  /** Packages to leave out: Sublime's `ignored_packages`. */
  readonly ignored?: readonly string[];
}

/** One package: a folder or an archive. */
export interface SinglePackage {
  readonly kind: "package";
  readonly origin: PackageOrigin;
  readonly path: string;
  readonly name: string;
  /** Its files, relative and with forward slashes, if they are known already. The folder is then not searched. */
  readonly files?: readonly string[];
  /** The workspace's `.tmLanguage` files, by absolute path, that are meant for Sublime and not for VS Code. */
  readonly sublimeGrammars?: readonly string[];
}

export type PackageSource = PackagesFolder | SinglePackage;

/** Where packages come from. Plain data with absolute paths, so that every thread can open the same packages. */
export interface PackageSources {
  /** In rising priority. */
  readonly sources: readonly PackageSource[];
  /** Present if Sublime's default packages were looked for and not found: the places that were searched. */
  readonly searchedInVain?: readonly string[];
  /** The workspace's syntaxes that are in no package. */
  readonly passedOver?: readonly PassedOver[];
  /** Why the search of the workspace may have missed some. */
  readonly problems?: readonly SourceProblem[];
}
