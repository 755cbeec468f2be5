// Which community packages are installed, and where. `install-community.ts` puts them there.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../core/errors";
import { ifReadable, isFileFailure } from "../files/file-error";
import { cacheDirectory } from "../files/machine";
import type { ContentPins } from "./content-pins";
import { KNOWN_PACKAGES, knownPackage } from "./known-packages";
import type { PackagesFolder } from "./package-source";

/** A repository on GitHub, and the version of it that is wanted. */
export interface PackageSpec {
  /** `OWNER/REPO`. */
  readonly repository: string;
  /** A commit, a tag or a branch. Absent for the default branch. */
  readonly ref?: string;
  /** Present when the table of languages chose the repository and the commit. */
  readonly language?: string;
}

/** What an install leaves beside its packages. */
export interface InstallReceipt {
  readonly version: 1;
  readonly repository: string;
  readonly ref?: string;
  /** Absent for an archive that Git did not make. */
  readonly commit?: string;
  /** The names in `Packages/NAME/` paths. A repository nearly always holds one. */
  readonly packages: readonly string[];
  readonly files: ContentPins;
  /** The archive had no tests, and they could not be fetched either. */
  readonly lacksTests?: boolean;
}

export interface CommunityInstall extends InstallReceipt {
  /** A folder of packages. */
  readonly path: string;
}

export const RECEIPT_FILE = ".scopediff-install.json";

const SPEC = /^(?:https:\/\/github\.com\/)?([a-z\d][\w-]*\/(?!\.+(?:@|\/?$))[\w.-]+?)(?:\.git)?\/?(?:@(.*))?$/i;
const REF = /^(?!.*\.\.)\w[\w.+-]*(\/\w[\w.+-]*)*$/;

/** Reads `OWNER/REPO[@REF]`, a repository's address on GitHub, or a language of the table. */
export function parsePackageSpec(text: string): PackageSpec {
  const [, repository, ref] = SPEC.exec(text) ?? [];
  if (repository !== undefined && (ref === undefined || REF.test(ref))) return { repository, ref };
  const known = knownPackage(text);
  if (known) return { repository: known.repository, ref: known.commit, language: known.languages[0] };
  if (/[/@]/.test(text)) {
    throw new InputError(
      "bad-package",
      `"${text}" names no repository. Write OWNER/REPO, or OWNER/REPO@REF with a commit, a tag or a branch.`,
    );
  }
  const languages = KNOWN_PACKAGES.map(({ languages: [first] }) => first).join(", ");
  throw new InputError(
    "unknown-language",
    `Scopediff knows no community package for "${text}". Name its repository on GitHub as OWNER/REPO. ` +
      `Sublime's default packages come with a bare \`scopediff packages install\`.\nKnown languages: ${languages}.`,
  );
}

/** An entry of the configuration's `packages`, which must mean the same files on every machine. */
export function parsePin(text: string): PackageSpec {
  const spec = parsePackageSpec(text);
  if (spec.ref !== undefined) return spec;
  throw new InputError("bad-package", `"${text}" pins no version. Write ${spec.repository}@COMMIT, or @TAG.`);
}

export function formatPackageSpec({ repository, ref }: PackageSpec): string {
  return ref === undefined ? repository : `${repository}@${ref}`;
}

/** GitHub ignores the case of a repository's name. */
export function isSameRepository(a: PackageSpec, b: PackageSpec): boolean {
  return a.repository.toLowerCase() === b.repository.toLowerCase();
}

/** One version of each repository, which every project sees. */
export function sharedInstallPath({ repository }: PackageSpec): string {
  return join(sharedFolder(), folderName(repository));
}

/** Seen only by the projects that pin this version, so that two projects can pin different ones. */
export function pinnedInstallPath({ repository, ref = "" }: PackageSpec): string {
  return join(pinnedFolder(), `${folderName(repository)}@${encodeURIComponent(ref)}`);
}

export const sharedInstalls = (): CommunityInstall[] => installsIn(sharedFolder());
export const pinnedInstalls = (): CommunityInstall[] => installsIn(pinnedFolder());

export function readInstall(path: string): CommunityInstall | undefined {
  try {
    const receipt = JSON.parse(readFileSync(join(path, RECEIPT_FILE), "utf8")) as Partial<InstallReceipt> | null;
    const isValid = receipt?.version === 1 && receipt.repository && receipt.files && Array.isArray(receipt.packages);
    return isValid ? { ...(receipt as InstallReceipt), path } : undefined;
  } catch (error) {
    if (isFileFailure(error) || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Whether a ref is a commit's id, whole or abbreviated. A tag may be a date, so a short one needs a letter. */
export function isCommitId(ref = ""): boolean {
  return /^[\da-f]{40}$|^(?=\d*[a-f])[\da-f]{7,}$/.test(ref);
}

export function hasVersion({ ref, commit }: Pick<InstallReceipt, "ref" | "commit">, wanted = ""): boolean {
  return wanted === ref || (isCommitId(wanted) && commit?.startsWith(wanted) === true);
}

/** The install that a pin stands for. A shared one of that version will do. */
export function installOfPin(pin: PackageSpec): CommunityInstall | undefined {
  return [readInstall(pinnedInstallPath(pin)), readInstall(sharedInstallPath(pin))].find(
    (install) => install !== undefined && hasVersion(install, pin.ref),
  );
}

/** The shared installs, and then the pinned ones, which hide any of the same repository or name. */
export function communitySources(pins: readonly PackageSpec[]): PackagesFolder[] {
  const pinned = pins.map((pin) => {
    const install = installOfPin(pin);
    if (install) return install;
    throw new InputError(
      "pin-not-installed",
      `The configuration pins ${formatPackageSpec(pin)}, which is not installed. Run \`scopediff packages install\`.`,
    );
  });
  const isHidden = (shared: CommunityInstall) =>
    pinned.some((pin) => isSameRepository(pin, shared) || pin.packages.some((name) => shared.packages.includes(name)));
  const paths = [...sharedInstalls().filter((shared) => !isHidden(shared)), ...pinned].map(({ path }) => path);
  return [...new Set(paths)].map((path) => ({ kind: "folder", origin: "community", path }));
}

const sharedFolder = () => join(cacheDirectory(), "packages-v1", "community");
const pinnedFolder = () => join(cacheDirectory(), "packages-v1", "pinned");
const folderName = (repository: string) => repository.toLowerCase().replace("/", "+");

function installsIn(folder: string): CommunityInstall[] {
  const names = ifReadable(() => readdirSync(folder)) ?? [];
  return names.sort().flatMap((name) => readInstall(join(folder, name)) ?? []);
}
