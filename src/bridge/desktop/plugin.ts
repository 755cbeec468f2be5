import { existsSync, lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../core/errors";
import { fileError, isFileFailure } from "../../files/file-error";
import { shippedFiles } from "../../files/installation";
import { folderFromEnv, thisMachine } from "../../files/machine";
import { findSublimeInstall } from "../../packages/installs";

const PACKAGE_NAME = "Scopediff";
const PORT_FILE_VERSION = 1;

/** Lists what `install` wrote. Without it the folder is someone else's, such as a checkout, and is left alone. */
const RECEIPT = ".installed-by-scopediff";

/** The folder that holds a desktop Sublime's `Packages` and `Local`. */
export function dataDirectory(given?: string): string {
  const chosen = given === undefined ? folderFromEnv(thisMachine(), "SCOPEDIFF_SUBLIME_DATA") : resolve(given);
  const data = chosen ?? findSublimeInstall().data;
  if (data !== undefined && existsSync(join(data, "Packages"))) return data;
  throw new InputError(
    "no-desktop-sublime",
    `${data === undefined ? "Sublime Text's data directory was not found" : `${data} has no Packages folder`}. ` +
      "Start Sublime once, or set SCOPEDIFF_SUBLIME_DATA to the parent of the folder that its Browse Packages opens.",
  );
}

export interface PluginChange {
  readonly path: string;
  readonly outcome: "installed" | "updated" | "unchanged" | "removed" | "absent";
}

export function describePluginChange({ path, outcome }: PluginChange): string {
  return {
    installed: `Installed the plugin in ${path}. While Sublime Text runs, the reference "desktop" now works.`,
    updated: `Updated the plugin in ${path}. Restart Sublime Text, so that it loads all of the new version.`,
    unchanged: `The plugin in ${path} is up to date.`,
    removed: `Removed ${path}.`,
    absent: `The plugin is not installed in ${dirname(path)}.`,
  }[outcome];
}

/** Puts the plugin among the user's packages. A running Sublime loads it by itself. */
export function installPlugin(data = dataDirectory()): PluginChange {
  const path = pluginFolder(data);
  const existed = checkOwnership(path);
  const files = shippedFiles("container", PACKAGE_NAME);
  files.set(RECEIPT, Buffer.from(`${JSON.stringify({ version: 1, files: [...files.keys()] }, undefined, 2)}\n`));
  const isCurrent = ([name, content]: [string, Buffer]) =>
    existsSync(join(path, name)) && readFileSync(join(path, name)).equals(content);
  if ([...files].every(isCurrent)) return { path, outcome: "unchanged" };

  // Sublime watches Packages, and would load a plugin of which only half is there.
  const staging = join(data, `.scopediff-install-${process.pid}`);
  try {
    for (const [name, content] of files) {
      mkdirSync(dirname(join(staging, "new", name)), { recursive: true });
      writeFileSync(join(staging, "new", name), content);
    }
    if (existed) renameSync(path, join(staging, "old"));
    renameSync(join(staging, "new"), path);
  } catch (error) {
    if (existsSync(join(staging, "old"))) renameSync(join(staging, "old"), path);
    throw fileError(error, "write", path);
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return { path, outcome: existed ? "updated" : "installed" };
}

/** Removes the plugin and its token. The user's own settings for it, in `User`, stay. */
export function uninstallPlugin(data = dataDirectory()): PluginChange {
  const path = pluginFolder(data);
  if (!checkOwnership(path)) return { path, outcome: "absent" };
  try {
    for (const installed of [path, portFile(data), join(data, "Local", "scopediff-token")]) {
      rmSync(installed, { recursive: true, force: true });
    }
  } catch (error) {
    throw fileError(error, "write", path);
  }
  return { path, outcome: "removed" };
}

export interface PluginAddress {
  readonly url: string;
  readonly token: string;
}

/** Where the plugin in a running Sublime listens. */
export function findPlugin(data = dataDirectory()): PluginAddress {
  const path = portFile(data);
  const { version, port, token, pid } = readPortFile(path);
  if (version === PORT_FILE_VERSION && Number.isInteger(port) && typeof token === "string" && isAlive(pid)) {
    // Not the file's `url`: the token goes to this machine and nowhere else.
    return { url: `http://127.0.0.1:${Number(port)}/mcp`, token };
  }
  if (!existsSync(pluginFolder(data))) {
    throw new InputError(
      "plugin-not-installed",
      `The Scopediff plugin is not installed in ${join(data, "Packages")}. Run \`scopediff bridge install\`.`,
    );
  }
  const isForeign = version !== undefined && version !== PORT_FILE_VERSION;
  throw new InputError(
    "desktop-not-running",
    isForeign
      ? `${path} is from another version of Scopediff. Run \`scopediff bridge install\`, and restart Sublime Text.`
      : `No running Sublime Text has announced itself in ${path}. Start Sublime Text; if it is running, look for ` +
          "errors in its console.",
  );
}

const pluginFolder = (data: string) => join(data, "Packages", PACKAGE_NAME);
const portFile = (data: string) => join(data, "Local", "scopediff-port.json");

/** Whether the plugin is there. Throws if something else has its name. */
function checkOwnership(path: string): boolean {
  const entry = lstatSync(path, { throwIfNoEntry: false });
  if (entry === undefined) return false;
  if (entry.isDirectory() && existsSync(join(path, RECEIPT))) return true;
  throw new InputError("foreign-package", `${path} was not put there by Scopediff, so it is left alone. Move it away.`);
}

function readPortFile(path: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(readFileSync(path, "utf8")) as object) };
  } catch (error) {
    if (isFileFailure(error) || error instanceof SyntaxError) return {};
    throw error;
  }
}

/** A crash leaves the file behind, and by then another program may have the port. */
function isAlive(pid: unknown): boolean {
  if (typeof pid !== "number" || pid <= 0) return false;
  try {
    // Signal 0 sends nothing: it only checks that the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    // A Sublime with more rights than this process, as when it runs as administrator.
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
