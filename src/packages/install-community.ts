import { mkdir, rename, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../core/errors";
import {
  formatPackageSpec,
  hasVersion,
  installOfPin,
  isCommitId,
  isSameRepository,
  parsePackageSpec,
  pinnedInstallPath,
  pinnedInstalls,
  readInstall,
  RECEIPT_FILE,
  sharedInstallPath,
  sharedInstalls,
  type CommunityInstall,
  type InstallReceipt,
  type PackageSpec,
} from "./community";
import { contentHash } from "./content-pins";
import { withoutCredentials } from "./download";
import { isPackageFile, isSyntaxFile, isTestFile, mayBeTestFile } from "./file-kinds";
import { archiveUrl, downloadTests } from "./github";
import {
  isIntact,
  openRepositoryArchive,
  removeFolder,
  replaceFolder,
  writeFiles,
  type InstallOptions,
} from "./install";
import { KNOWN_PACKAGES, knownPackage } from "./known-packages";
import { testHeaderIn, workspacePackages } from "./workspace";

export interface CommunityResult extends Pick<CommunityInstall, "repository" | "ref" | "commit" | "packages" | "path"> {
  /** `present` if an intact copy of the same version was there already. */
  readonly status: "installed" | "updated" | "present";
  readonly syntaxes: number;
  readonly tests: number;
  readonly warning?: string;
}

/** Not any name that starts so: `license_check.py` is code. */
const LICENCE = /^((un)?licen[cs]e|copying|notice)(-[\w-]+)?(\.(md|txt|rst|mit))?$/i;

/**
 * Installs the syntaxes, preferences and tests of a repository for all projects, in place of any other version of it.
 * Rejects with `InputError`, and has then changed nothing.
 * @param name `OWNER/REPO[@REF]`, or a language.
 */
export async function installCommunityPackage(name: string, options: InstallOptions = {}): Promise<CommunityResult> {
  const spec = parsePackageSpec(name);
  const rivals = sharedInstalls().filter((other) => !isSameRepository(other, spec));
  return install(spec, sharedInstallPath(spec), rivals, options);
}

/** Installs or repairs the version that a configuration pins. It leaves other versions alone. */
export async function installPin(
  pin: PackageSpec,
  options: Omit<InstallOptions, "from"> = {},
): Promise<CommunityResult> {
  const present = installOfPin(pin);
  if (present && (await isComplete(present))) return resultOf(present, "present");
  return install(pin, pinnedInstallPath(pin), [], options);
}

/**
 * Removes every installed version, or only the one that a `@REF` names.
 * @param name A repository, a language, or a package's name as `packages list` shows it.
 */
export async function removeCommunityPackage(name: string): Promise<CommunityInstall[]> {
  const installs = [...sharedInstalls(), ...pinnedInstalls()];
  const found = installs.filter(matcherFor(name, installs));
  if (found.length === 0) {
    const present =
      installs.length === 0 ? "No community package is." : `Installed: ${installs.map(formatPackageSpec).join(", ")}.`;
    throw new InputError("not-installed", `"${name}" is not installed. ${present}`);
  }
  for (const { path } of found) await removeFolder(path);
  return found;
}

function matcherFor(name: string, installs: readonly CommunityInstall[]): (install: CommunityInstall) => boolean {
  const hasName = ({ packages }: CommunityInstall) =>
    packages.some((each) => each.toLowerCase() === name.toLowerCase());
  const isSpec = name.includes("/") || knownPackage(name) !== undefined;
  if (!isSpec || installs.some(hasName)) return hasName;
  const spec = parsePackageSpec(name);
  const ref = spec.language === undefined ? spec.ref : undefined;
  return (install) => isSameRepository(install, spec) && (ref === undefined || hasVersion(install, ref));
}

/** @param rivals Installs that will be loaded beside this one, and so must not have a package of the same name. */
async function install(
  spec: PackageSpec,
  path: string,
  rivals: readonly CommunityInstall[],
  options: InstallOptions,
): Promise<CommunityResult> {
  const before = readInstall(path);
  const wasComplete = before !== undefined && (await isComplete(before));
  // A tag or a branch may have moved, and a given archive may hold anything.
  const isFixed = options.from === undefined && spec.ref !== undefined && spec.ref === before?.commit;
  if (wasComplete && isFixed) return resultOf(before, "present");

  const { files, warning, ...version } = await fetchFiles(spec, options);
  const after = await replaceFolder(path, options.signal, async (folder, scratch) => {
    const placed = await arrange(files, join(scratch, fallbackName(spec)), folder, options.signal);
    const packages = [...new Set([...placed.keys()].map((file) => file.replace(/\/.*/s, "")))];
    refuseRivals(spec, packages, rivals);
    const hashes = Object.fromEntries([...placed].map(([file, bytes]) => [file, contentHash(bytes)]));
    const lacksTests = warning === undefined ? undefined : true;
    const receipt: InstallReceipt = {
      version: 1,
      repository: spec.repository,
      ...version,
      packages,
      lacksTests,
      files: hashes,
    };
    await writeFile(join(folder, RECEIPT_FILE), `${JSON.stringify(receipt, undefined, 2)}\n`);
    return { ...receipt, path };
  });
  const identityOf = ({ ref, commit, files }: CommunityInstall) => JSON.stringify([ref, commit, files]);
  const isSame = wasComplete && identityOf(before) === identityOf(after);
  return { ...resultOf(after, isSame ? "present" : before ? "updated" : "installed"), warning };
}

async function fetchFiles(spec: PackageSpec, options: InstallOptions) {
  const from = options.from ?? archiveUrl(spec);
  const refuse = (cause: string) =>
    new InputError("wrong-content", `${withoutCredentials(from)} ${cause}. Nothing was installed.`);
  const archive = await openRepositoryArchive(from, options, refuse);
  const { commit } = archive;
  const isOtherCommit = commit !== undefined && isCommitId(spec.ref) && !hasVersion({ commit }, spec.ref);
  // Someone who names a language and brings an archive has not asked for the table's commit.
  const bringsOwnVersion = spec.language !== undefined && options.from !== undefined;
  if (isOtherCommit && !bringsOwnVersion) throw refuse(`holds commit ${commit}, not ${formatPackageSpec(spec)}`);

  const files = withoutCode(archive.read(isWanted));
  if (![...files.keys()].some(isSyntaxFile)) throw refuse("has no .sublime-syntax or .tmLanguage file");
  const fetched = { files, ref: isOtherCommit ? commit : spec.ref, commit };
  if (options.from !== undefined || commit === undefined || [...files.keys()].some(mayBeTestFile)) {
    return { ...fetched, warning: undefined };
  }
  try {
    for (const [file, bytes] of withoutCode(await downloadTests(spec.repository, commit, isWanted, options)))
      files.set(file, bytes);
    return { ...fetched, warning: undefined };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [cause] = error.message.split("\n");
    const warning = `The archive has no syntax tests, and the repository could not be searched for them. ${cause} Install it again to retry.`;
    return { ...fetched, warning };
  }
}

function isWanted(file: string): boolean {
  return !/(^|\/)(\.|node_modules\/)/.test(file) && (isPackageFile(file) || LICENCE.test(basename(file)));
}

/** A script may be named nearly like a test. */
function withoutCode(files: Iterable<[string, Buffer]>): Map<string, Buffer> {
  const isCode = ([file, bytes]: [string, Buffer]) =>
    mayBeTestFile(file) && !isTestFile(file) && testHeaderIn(bytes.toString()) === undefined;
  return new Map([...files].filter((entry) => !isCode(entry)));
}

/** The name of a package whose files never say what it is called. */
function fallbackName(spec: PackageSpec): string {
  return (
    KNOWN_PACKAGES.find((known) => isSameRepository(known, spec))?.name ?? basename(spec.repository).replace(/^\.+/, "")
  );
}

/**
 * Writes the files as packages in `folder`, named as their own tests and syntaxes name them, and returns them by their
 * paths there. Tests and licences that lie outside every package go to the first.
 */
async function arrange(files: ReadonlyMap<string, Buffer>, checkout: string, folder: string, signal?: AbortSignal) {
  await writeFiles(checkout, files, signal);
  const found = workspacePackages(
    checkout,
    [...files.keys()].map((file) => join(checkout, file)),
  );
  const places = new Map<string, string>();
  let first: string | undefined;
  for (const { name: inferred, path, files: members = [] } of found) {
    // The name comes from the repository's own text.
    const name = /^[^.<>:|?*\\][^<>:|?*\\]*$/.test(inferred) ? inferred : basename(checkout);
    first ??= name;
    for (const member of members) places.set(join(path, member), `${name}/${member}`);
  }
  const placed = new Map<string, Buffer>();
  for (const [file, bytes] of files) {
    const place = places.get(join(checkout, file)) ?? `${first ?? basename(checkout)}/${file}`;
    await mkdir(dirname(join(folder, place)), { recursive: true });
    await rename(join(checkout, file), join(folder, place));
    placed.set(place, bytes);
  }
  return placed;
}

/** Two packages of one name would be mixed file by file. */
function refuseRivals(spec: PackageSpec, names: readonly string[], rivals: readonly CommunityInstall[]): void {
  for (const { repository, packages } of rivals) {
    const name = packages.find((each) => names.includes(each));
    if (name === undefined) continue;
    throw new InputError(
      "package-name-taken",
      `${spec.repository} is the package "${name}", and so is ${repository}, which is installed. ` +
        `Run \`scopediff packages remove ${repository}\` first. Nothing was installed.`,
    );
  }
}

async function isComplete({ path, files, lacksTests }: CommunityInstall): Promise<boolean> {
  return !lacksTests && (await isIntact(path, files));
}

function resultOf(install: CommunityInstall, status: CommunityResult["status"]): CommunityResult {
  const { repository, ref, commit, packages, path } = install;
  const count = (test: (file: string) => boolean) => Object.keys(install.files).filter(test).length;
  return {
    status,
    repository,
    ref,
    commit,
    packages,
    path,
    syntaxes: count(isSyntaxFile),
    tests: count(mayBeTestFile),
  };
}
