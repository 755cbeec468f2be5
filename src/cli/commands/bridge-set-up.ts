import { LICENCE_NOTE } from "../../bridge/container/image-settings";
import {
  dataDirectory,
  describePluginChange,
  installPlugin,
  uninstallPlugin,
  type PluginChange,
} from "../../bridge/desktop/plugin";
import { terminalSafeLines } from "../../report/escape";
import { ExitStatus } from "../shared/exit-status";
import type { BridgeFlags } from "../shared/options";
import { print, printJson, tell } from "../shared/terminal";
import { withService } from "../shared/with-service";

export interface BuildFlags extends Pick<BridgeFlags, "format"> {
  readonly sublimeBuild: string;
  readonly sha256?: string;
  readonly tarball?: string;
  readonly buildArg?: Record<string, string>;
  readonly network?: string;
}

export interface InstallFlags extends Pick<BridgeFlags, "format"> {
  readonly dataDir?: string;
}

export function build({ format, buildArg, ...options }: BuildFlags): Promise<void> {
  return withService({ workspace: false }, [], async ({ service, signal }) => {
    tell("note", LICENCE_NOTE);
    const built = await service.bridge.container.build({
      ...options,
      buildArgs: buildArg,
      signal,
      onProgress: ({ line }) => process.stderr.write(`${terminalSafeLines(line)}\n`),
    });
    if (format === "json") printJson({ version: 1, ...built, build: options.sublimeBuild });
    else {
      print(`Built ${built.image} on ${built.engine}. The reference \`auto\` now means this container.`);
      print("Check it with `scopediff bridge verify`.");
    }
    return ExitStatus.clean;
  });
}

export function install({ format, dataDir }: InstallFlags): void {
  report(installPlugin(dataDirectory(dataDir)), format);
}

export function uninstall({ format, dataDir }: InstallFlags): void {
  report(uninstallPlugin(dataDirectory(dataDir)), format);
}

function report(change: PluginChange, format: InstallFlags["format"]): void {
  if (format === "json") printJson({ version: 1, ...change });
  else print(terminalSafeLines(describePluginChange(change)));
}
