// The one search of a workspace, for the definitions of both editors.
import { basename, dirname } from "node:path";
import { foldersUpFrom, isRepositoryRoot, isWithin, portablePath } from "./paths";
import { walk } from "./walk";

/** Enough for any grammar repository, and a fraction of a second in a workspace of any size. */
export const MAX_WORKSPACE_ENTRIES = 30_000;

/** Folders that are left out can be huge, and are looked into only to tell the user what was passed over. */
const MAX_LEFT_OUT_ENTRIES = { each: 1_000, total: 5_000 };

/** These hold other people's definitions, copies, or definitions that are broken on purpose. */
export const LEFT_OUT = /^(\..*|vendor|third[-_]party|target|fixtures|testdata)$/i;

/** Tools fill these with whole programs, whose grammars nobody takes for the workspace's own. */
const TOOL_FOLDERS = /^\.(vscode-test.*|venv|cache|yarn)$/;

/** A file that was found and is not used. */
export interface PassedOver {
  readonly path: string;
  /** A clause, such as "Git ignores it". */
  readonly reason: string;
}

/** Something that was left out or is in doubt. The message names the file. */
export interface SourceProblem {
  readonly path: string;
  readonly message: string;
}

export interface WorkspaceListing {
  readonly folder: string;
  /** Absolute, shallowest first. */
  readonly files: readonly string[];
  readonly passedOver: readonly PassedOver[];
  /** Why the listing may lack files. */
  readonly problems: readonly SourceProblem[];
}

/** Lists the wanted files at any depth, apart from those that Git ignores or that lie in other people's folders. */
export async function searchWorkspace(
  folder: string,
  isWanted: (path: string) => boolean,
  maxEntries = MAX_WORKSPACE_ENTRIES,
): Promise<WorkspaceListing> {
  const leftOut: PassedOver[] = [];
  const keep = (path: string, isFolder: boolean) => {
    if (!isFolder) return isWanted(path);
    const name = basename(path);
    if (!LEFT_OUT.test(name)) return true;
    if (!TOOL_FOLDERS.test(name)) leftOut.push({ path, reason: `the folder ${name} is not searched` });
    return false;
  };
  const { files, ignored, failures, complete } = await walk(folder, { keep, maxEntries });

  const problems = failures.map(({ path, error }) => ({
    path,
    message: `${error.message} It was not searched for grammars and syntaxes.`,
  }));
  if (!complete) {
    const message =
      `The search for grammars and syntaxes in ${folder} ended after ${maxEntries.toLocaleString("en")} names, and ` +
      "left out the deepest folders. Name the folder that holds yours with --workspace.";
    problems.push({ path: folder, message });
  }

  const byGit = (path: string) => ({ path, reason: "Git ignores it" });
  const inFolders = await lookInto([...ignored.folders.map(byGit), ...leftOut], isWanted);
  return { folder, files: shallowestFirst(files), passedOver: [...ignored.files.map(byGit), ...inFolders], problems };
}

async function lookInto(folders: readonly PassedOver[], isWanted: (path: string) => boolean): Promise<PassedOver[]> {
  const found: PassedOver[] = [];
  let room = MAX_LEFT_OUT_ENTRIES.total;
  const keep = (path: string, isFolder: boolean) => isFolder || isWanted(path);
  for (const { path: folder, reason } of folders.toSorted((a, b) => depthOf(a.path) - depthOf(b.path))) {
    if (room <= 0) break;
    const { files, ignored, entries } = await walk(folder, {
      keep,
      followLinks: false,
      maxEntries: MAX_LEFT_OUT_ENTRIES.each,
    });
    // Even an empty folder takes some reading.
    room -= Math.max(entries, MAX_LEFT_OUT_ENTRIES.total / 100);
    found.push(...[...files, ...ignored.files].map((path) => ({ path, reason })));
  }
  return found;
}

const depthOf = (path: string): number => path.split(/[\\/]/).length;

function shallowestFirst(paths: readonly string[]): string[] {
  return paths.toSorted((a, b) => depthOf(a) - depthOf(b));
}

/** The names of the folders between a workspace folder and a file in it. */
export function foldersBetween(folder: string, path: string): string[] {
  return portablePath(folder, path).split("/").slice(0, -1);
}

/** Whether a path belongs to a submodule or a clone within the workspace folder, whose definitions count for less. */
export function inNestedRepository(folder: string, path: string): boolean {
  return [path, ...foldersUpFrom(dirname(path))].some(
    (above) => above !== folder && isWithin(folder, above) && isRepositoryRoot(above),
  );
}
