import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDictionary } from "../core/plist";
import { commandsOnPath, flatpakFolders, folderFromEnv, type Machine } from "../files/machine";
import { stringOf } from "./catalog";
import { foldersIn, readJsonIfAny } from "./extension-folders";

export interface VsCodeInstall {
  readonly builtInExtensions: string;
  readonly userExtensions: string;
}

/** VS Code, or an editor that is built from it. */
interface Edition {
  readonly command: string;
  /** In the home folder, as is `serverFolder`, which a remote window fills. */
  readonly dataFolder: string;
  readonly serverFolder: string;
  readonly macApp: string;
  readonly windowsFolder: string;
  /** Where packages other than the vendor's own put it on Linux. */
  readonly linuxFolders: readonly string[];
  /** The program's folder within the Flatpak, and the name of its data folder in the sandbox. */
  readonly flatpak?: { readonly id: string; readonly program: string; readonly data: string };
}

const EDITIONS: readonly Edition[] = [
  {
    command: "code",
    dataFolder: ".vscode",
    serverFolder: ".vscode-server",
    macApp: "Visual Studio Code.app",
    windowsFolder: "Microsoft VS Code",
    linuxFolders: ["opt/visual-studio-code"],
    flatpak: { id: "com.visualstudio.code", program: "extra/vscode", data: "vscode" },
  },
  {
    command: "code-insiders",
    dataFolder: ".vscode-insiders",
    serverFolder: ".vscode-server-insiders",
    macApp: "Visual Studio Code - Insiders.app",
    windowsFolder: "Microsoft VS Code Insiders",
    linuxFolders: ["opt/visual-studio-code-insiders"],
  },
  {
    command: "codium",
    dataFolder: ".vscode-oss",
    serverFolder: ".vscodium-server",
    macApp: "VSCodium.app",
    windowsFolder: "VSCodium",
    linuxFolders: ["opt/vscodium-bin", "usr/lib/code"],
    flatpak: { id: "com.vscodium.codium", program: "share/codium", data: "codium" },
  },
  {
    command: "cursor",
    dataFolder: ".cursor",
    serverFolder: ".cursor-server",
    macApp: "Cursor.app",
    windowsFolder: "cursor",
    linuxFolders: ["opt/cursor", "opt/cursor/usr/share/cursor"],
  },
  {
    command: "windsurf",
    dataFolder: ".windsurf",
    serverFolder: ".windsurf-server",
    macApp: "Windsurf.app",
    windowsFolder: "Windsurf",
    linuxFolders: ["opt/windsurf"],
  },
];

interface Candidate {
  readonly program: string;
  /** Given where the place of the program settles it. Otherwise the program's `product.json` is asked. */
  readonly data?: string;
  readonly edition: Edition;
}

/** The first desktop edition found, else the server that a remote window left in the home folder. */
export function findVsCodeInstall(machine: Machine): VsCodeInstall | undefined {
  for (const { program, data, edition } of candidates(machine)) {
    const app = [join(program, "resources", "app"), program].find((path) => existsSync(join(path, "product.json")));
    if (app === undefined || !existsSync(join(app, "extensions"))) continue;
    // The command `code` can lead to any edition.
    const product = readJsonIfAny(join(app, "product.json"));
    const dataFolder = (isDictionary(product) ? stringOf(product.dataFolderName) : undefined) ?? edition.dataFolder;
    const portable = existsSync(join(program, "data", "extensions")) ? join(program, "data") : undefined;
    const userExtensions =
      folderFromEnv(machine, "VSCODE_EXTENSIONS") ??
      join(data ?? portable ?? join(machine.home, dataFolder), "extensions");
    return { builtInExtensions: join(app, "extensions"), userExtensions };
  }
  return undefined;
}

function* candidates(machine: Machine): Generator<Candidate> {
  for (const edition of EDITIONS) {
    for (const folder of [...usualFolders(edition, machine), ...foldersOnPath(edition, machine)]) {
      // Recent installers for Windows keep each version in a folder named for its commit. WSL has them on its PATH.
      const versions = newestFirst(foldersIn(folder).filter((path) => /[\\/][\da-f]{7,40}$/.test(path)));
      yield* [folder, ...versions].map((program) => ({ program, edition }));
    }
    yield* flatpaks(edition, machine);
  }
  for (const edition of EDITIONS) {
    const data = join(machine.home, edition.serverFolder);
    const servers = foldersIn(join(data, "cli", "servers")).map((folder) => join(folder, "server"));
    yield* newestFirst([...servers, ...foldersIn(join(data, "bin"))]).map((program) => ({ program, data, edition }));
  }
}

function usualFolders(edition: Edition, { platform, home, env, root = "/" }: Machine): string[] {
  if (platform === "darwin") {
    return [root, home].map((top) => join(top, "Applications", edition.macApp, "Contents", "Resources", "app"));
  }
  if (platform === "win32") {
    const parents = [env.LOCALAPPDATA && join(env.LOCALAPPDATA, "Programs"), env.ProgramFiles];
    return parents.flatMap((parent) => (parent ? join(parent, edition.windowsFolder) : []));
  }
  const { command, linuxFolders } = edition;
  const folders = [`usr/share/${command}`, `snap/${command}/current/usr/share/${command}`, ...linuxFolders];
  return folders.map((folder) => join(root, folder));
}

/** The command is a script in the install's `bin` folder, or a link to it. */
function foldersOnPath({ command }: Edition, machine: Machine): string[] {
  return commandsOnPath(machine, [command, `${command}.cmd`]).map((path) => dirname(dirname(path)));
}

function flatpaks(edition: Edition, machine: Machine): Candidate[] {
  const { flatpak } = edition;
  if (!flatpak || machine.platform !== "linux") return [];
  const data = join(machine.home, ".var", "app", flatpak.id, "data", flatpak.data);
  return flatpakFolders(machine, flatpak.id).map((files) => ({ program: join(files, flatpak.program), data, edition }));
}

function newestFirst(paths: readonly string[]): string[] {
  return paths.filter((path) => existsSync(path)).sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
}
