import type { Command } from "commander";
import { formatSize } from "../../files/file-error";
import { CONFIG_FILE_NAME } from "../../files/paths";
import { DEFAULT_PACKAGES } from "../../packages/default-packages";
import type { DownloadOptions } from "../../packages/download";
import type { CommunityResult } from "../../packages/install-community";
import { KNOWN_PACKAGES } from "../../packages/known-packages";
import { terminalSafeLines } from "../../report/escape";
import { ExitStatus, exitStatusOf } from "../shared/exit-status";
import { addPackageOptions, formatOption, type SharedOptions } from "../shared/options";
import { print, printJson, tell, withProgress } from "../shared/terminal";
import { withService } from "../shared/with-service";

interface ListFlags extends SharedOptions {
  readonly format: "text" | "json";
  readonly syntaxes?: boolean;
}

interface InstallFlags {
  readonly format: "text" | "json";
  readonly from?: string;
  readonly config?: string;
}

export function register(program: Command): void {
  const packages = program.command("packages").description("find, download or remove Sublime's syntaxes");

  const listing = packages
    .command("list")
    .description("say which packages were found, and where")
    .option("--syntaxes", "also list each syntax, with its scope and file extensions")
    .addOption(formatOption());
  addPackageOptions(listing).action(list);

  packages
    .command("install")
    .description(
      `download Sublime's default packages (${DEFAULT_PACKAGES.tag}), or a community package, into your cache`,
    )
    .argument(
      "[package]",
      "OWNER/REPO[@REF] on GitHub, or a language (default: Sublime's own, and the configuration's pins)",
    )
    .option("--from <url|file>", "a zip archive of it, instead of GitHub's")
    .option("--config <file>", "the configuration whose pins to install (default: the nearest)")
    .addOption(formatOption())
    .addHelpText("after", installHelp)
    .action((name: string | undefined, flags: InstallFlags) =>
      name === undefined ? installDefaults(flags) : installCommunity(name, flags),
    );

  packages
    .command("remove")
    .description("remove a community package from your cache")
    .argument("<package>", "OWNER/REPO[@REF], a language, or the name that `packages list` shows")
    .addOption(formatOption())
    .action(remove);
}

function list(flags: ListFlags): Promise<void> {
  return withService(flags, [], async ({ service }) => {
    const { packagesJson, packagesText } = await import("../../report/packages");
    const { missingDefaults } = await import("../../packages/sources");
    const found = await service.workers.run("describePackages", undefined);
    const syntaxes = flags.syntaxes ? await service.workers.run("listSyntaxes", undefined) : undefined;
    if (flags.format === "json") printJson(packagesJson(found, syntaxes));
    else print(terminalSafeLines(packagesText(found, syntaxes)));

    for (const { message } of found.problems) tell("warning", message);
    const missing = missingDefaults(found);
    const empty = found.packages.every((single) => single.syntaxes === 0);
    if (missing) tell(empty ? "error" : "note", missing.message);
    else if (empty)
      tell("error", "No syntaxes were found. --packages takes the folder that holds the packages' folders.");
    return exitStatusOf({ incomplete: empty, findings: found.problems.length > 0 });
  });
}

function installHelp(): string {
  const languages = KNOWN_PACKAGES.map(({ languages: [first] }) => first)
    .join(", ")
    .replace(/(.{1,76})(?: |$)/g, "  $1\n");
  return `\nLanguages:\n${languages}\nOnly syntaxes, preferences and tests are taken, never code.\nHTTPS_PROXY, HTTP_PROXY and NO_PROXY are honoured.`;
}

function installDefaults({ from, format, config }: InstallFlags): Promise<void> {
  return withService({ config }, [], async ({ service, signal }) => {
    const { installDefaultPackages } = await import("../../packages/install-defaults");
    const { installPin } = await import("../../packages/install-community");
    const { findSublimeInstall } = await import("../../packages/installs");
    const { readPins } = await import("../../config/pins");
    const { communityText } = await import("../../report/packages");
    // Reports a --config that is missing or broken, before anything is fetched.
    if (config) await service.configFor(undefined);
    const pins = await readPins(service.sources.projectConfigFiles);
    const { tag } = DEFAULT_PACKAGES;
    const title = `Sublime's default packages ${tag}`;
    const result = await downloading(title, (onProgress) => installDefaultPackages({ from, signal, onProgress }));
    if (format === "text") {
      print(
        result.status === "present" ? `${title} are already in ${result.path}` : `Installed ${title} in ${result.path}`,
      );
    }

    const pinned: CommunityResult[] = [];
    for (const pin of pins) {
      const installed = await downloading(pin.repository, (onProgress) => installPin(pin, { signal, onProgress }));
      pinned.push(installed);
      if (format === "text") print(terminalSafeLines(communityText(installed)));
      if (installed.warning) tell("warning", installed.warning);
    }
    if (format === "json") printJson({ version: 1, ...result, ...(pins.length > 0 && { pinned }) });

    const { shipped } = findSublimeInstall();
    if (shipped) tell("note", `The packages in ${shipped} come first. To use the download, name it with --packages.`);
    return ExitStatus.clean;
  });
}

function installCommunity(name: string, { from, format }: InstallFlags): Promise<void> {
  return withService({ workspace: false }, [], async ({ signal }) => {
    const { installCommunityPackage } = await import("../../packages/install-community");
    const { installedSources } = await import("../../packages/sources");
    const { communityText } = await import("../../report/packages");
    const result = await downloading(name, (onProgress) => installCommunityPackage(name, { from, signal, onProgress }));
    if (format === "json") printJson({ version: 1, ...result });
    else {
      print(terminalSafeLines(communityText(result)));
      const version = result.commit ?? result.ref;
      if (version)
        print(`To pin it for a project, add to ${CONFIG_FILE_NAME}: "packages": ["${result.repository}@${version}"]`);
    }
    if (result.warning) tell("warning", result.warning);
    if (installedSources().searchedInVain) {
      tell("note", "Many packages build on Sublime's default ones. Run `scopediff packages install` to get those too.");
    }
    return ExitStatus.clean;
  });
}

async function remove(name: string, { format }: Pick<InstallFlags, "format">): Promise<void> {
  const { removeCommunityPackage } = await import("../../packages/install-community");
  const removed = (await removeCommunityPackage(name)).map(({ repository, ref, commit, packages, path }) => ({
    repository,
    ref,
    commit,
    packages,
    path,
  }));
  if (format === "json") printJson({ version: 1, removed });
  else print(terminalSafeLines(removed.map(({ repository, path }) => `Removed ${repository} from ${path}`).join("\n")));
}

function downloading<T>(title: string, work: (onProgress: DownloadOptions["onProgress"]) => Promise<T>): Promise<T> {
  return withProgress((report) => {
    report(`Fetching ${title}`);
    return work((received, total) =>
      report(`Downloading ${title}: ${formatSize(received)}${total ? ` of ${formatSize(total)}` : ""}`),
    );
  });
}
