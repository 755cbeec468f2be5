import type { Command } from "commander";
import { formatSize } from "../../files/file-error";
import { DEFAULT_PACKAGES } from "../../packages/default-packages";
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
}

export function register(program: Command): void {
  const packages = program.command("packages").description("find or download Sublime's syntaxes");

  const listing = packages
    .command("list")
    .description("say which packages were found, and where")
    .option("--syntaxes", "also list each syntax, with its scope and file extensions")
    .addOption(formatOption());
  addPackageOptions(listing).action(list);

  packages
    .command("install")
    .description(`download Sublime's default packages (${DEFAULT_PACKAGES.tag}) into your cache`)
    .option("--from <url|file>", "a zip archive of that release, instead of GitHub's")
    .addOption(formatOption())
    .addHelpText("after", "\nHTTPS_PROXY, HTTP_PROXY and NO_PROXY are honoured.")
    .action(install);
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

function install({ from, format }: InstallFlags): Promise<void> {
  return withService({ workspace: false }, [], async ({ signal }) => {
    const { installDefaultPackages } = await import("../../packages/install-defaults");
    const { findSublimeInstall } = await import("../../packages/installs");
    const { tag } = DEFAULT_PACKAGES;
    const result = await withProgress((report) => {
      report(`Fetching Sublime's default packages ${tag}`);
      const onProgress = (received: number, total: number | undefined) =>
        report(`Downloading ${tag}: ${formatSize(received)}${total ? ` of ${formatSize(total)}` : ""}`);
      return installDefaultPackages({ from, signal, onProgress });
    });

    if (format === "json") printJson({ version: 1, ...result });
    else if (result.status === "present") print(`Sublime's default packages ${tag} are already in ${result.path}`);
    else print(`Installed Sublime's default packages ${tag} in ${result.path}`);

    const { shipped } = findSublimeInstall();
    if (shipped) tell("note", `The packages in ${shipped} come first. To use the download, name it with --packages.`);
    return ExitStatus.clean;
  });
}
