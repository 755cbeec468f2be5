import { existsSync, realpathSync, statSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import type { Machine } from "../files/machine";
import { foldersIn } from "./extension-folders";

export interface VsCodeInstall {
  readonly builtInExtensions: string;
  readonly userExtensions: string;
}

interface Edition {
  readonly command: string;
  readonly dataFolder: string;
  readonly macApp: string;
  readonly windowsFolder: string;
  /** Where packages other than the vendor's own put it on Linux. */
  readonly linuxFolders: readonly string[];
}

const EDITIONS: readonly Edition[] = [
  {
    command: "code",
    dataFolder: ".vscode",
    macApp: "Visual Studio Code.app",
    windowsFolder: "Microsoft VS Code",
    linuxFolders: [
      "opt/visual-studio-code",
      "var/lib/flatpak/app/com.visualstudio.code/current/active/files/extra/vscode",
    ],
  },
  {
    command: "code-insiders",
    dataFolder: ".vscode-insiders",
    macApp: "Visual Studio Code - Insiders.app",
    windowsFolder: "Microsoft VS Code Insiders",
    linuxFolders: ["opt/visual-studio-code-insiders"],
  },
  {
    command: "codium",
    dataFolder: ".vscode-oss",
    macApp: "VSCodium.app",
    windowsFolder: "VSCodium",
    linuxFolders: ["opt/vscodium-bin", "usr/lib/code"],
  },
];

/** The first desktop edition found, else the server that a remote window left in the home folder. */
export function findVsCodeInstall(machine: Machine): VsCodeInstall | undefined {
  const candidates = [
    ...EDITIONS.flatMap((edition) =>
      [...usualFolders(edition, machine), ...foldersOnPath(edition, machine)].map((folder) => [
        folder,
        edition.dataFolder,
      ]),
    ),
    ...serverFolders(machine).map((folder) => [folder, ".vscode-server"]),
  ];
  for (const [folder = "", dataFolder = ""] of candidates) {
    const builtInExtensions = builtInExtensionsOf(folder);
    if (builtInExtensions === undefined) continue;
    const userExtensions = machine.env.VSCODE_EXTENSIONS || join(machine.home, dataFolder, "extensions");
    return { builtInExtensions, userExtensions };
  }
  return undefined;
}

function usualFolders(edition: Edition, { platform, home, env, root = "/" }: Machine): string[] {
  if (platform === "darwin") {
    return [root, home].map((top) => join(top, "Applications", edition.macApp, "Contents", "Resources", "app"));
  }
  if (platform === "win32") {
    const parents = [env.LOCALAPPDATA && join(env.LOCALAPPDATA, "Programs"), env.ProgramFiles];
    const folders = parents.flatMap((parent) => (parent ? [join(parent, edition.windowsFolder)] : []));
    // Recent installers keep each version in a folder named for its commit.
    return folders.flatMap((folder) => [folder, ...newestFirst(foldersIn(folder))]);
  }
  const { command, linuxFolders } = edition;
  const folders = [`usr/share/${command}`, `snap/${command}/current/usr/share/${command}`, ...linuxFolders];
  return folders.map((folder) => join(root, folder));
}

/** The command is a script in the install's `bin` folder, or a link to it. */
function foldersOnPath({ command }: Edition, { env }: Machine): string[] {
  return (env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, command))
    .filter((path) => existsSync(path))
    .map((path) => dirname(dirname(realpathSync(path))));
}

function serverFolders({ home }: Machine): string[] {
  const top = join(home, ".vscode-server");
  const servers = foldersIn(join(top, "cli", "servers")).map((folder) => join(folder, "server"));
  return newestFirst([...servers, ...foldersIn(join(top, "bin"))]);
}

function newestFirst(paths: readonly string[]): string[] {
  return paths.filter((path) => existsSync(path)).sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
}

function builtInExtensionsOf(folder: string): string | undefined {
  const app = [join(folder, "resources", "app"), folder].find((path) => existsSync(join(path, "product.json")));
  return app !== undefined && existsSync(join(app, "extensions")) ? join(app, "extensions") : undefined;
}
