import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { realPath } from "./paths";

/** What decides where programs keep their files. */
export interface Machine {
  readonly platform: NodeJS.Platform;
  readonly env: Readonly<Partial<Record<string, string>>>;
  readonly home: string;
  /** Where absolute paths such as `/opt` start, if not at `/`. */
  readonly root?: string;
}

export function thisMachine(): Machine {
  return { platform: process.platform, env: process.env, home: homedir() };
}

/** The folder that an environment variable names. An empty variable counts as unset. */
export function folderFromEnv({ env }: Machine, variable: string): string | undefined {
  const value = env[variable];
  return value ? resolve(value) : undefined;
}

/** Scopediff's folder in the user's cache. It may not exist yet, and deleting it loses nothing that cannot be remade. */
export function cacheDirectory(machine = thisMachine()): string {
  return folderFromEnv(machine, "SCOPEDIFF_CACHE_DIR") ?? join(userCache(machine), "scopediff");
}

function userCache(machine: Machine): string {
  const { platform, home } = machine;
  if (platform === "win32") return folderFromEnv(machine, "LOCALAPPDATA") ?? join(home, "AppData", "Local");
  if (platform === "darwin") return join(home, "Library", "Caches");
  return folderFromEnv(machine, "XDG_CACHE_HOME") ?? join(home, ".cache");
}

/** The programs of these names on the `PATH`, with links resolved. */
export function commandsOnPath({ platform, env }: Machine, names: readonly string[]): string[] {
  const folders = (env.PATH ?? env.Path ?? "").split(platform === "win32" ? ";" : ":").filter(Boolean);
  const commands = folders.flatMap((folder) => names.map((name) => join(folder, name)));
  return commands.filter((command) => existsSync(command)).map(realPath);
}

/** Where a Flatpak's files are, if it is installed for all users or for this one. */
export function flatpakFolders(machine: Machine, id: string): string[] {
  const { root = "/", home } = machine;
  const bases = [join(root, "var", "lib"), folderFromEnv(machine, "XDG_DATA_HOME") ?? join(home, ".local", "share")];
  return bases.map((base) => join(base, "flatpak", "app", id, "current", "active", "files"));
}
