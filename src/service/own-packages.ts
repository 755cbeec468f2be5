import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { foldersUpFrom, isFolder, isWithin } from "../files/paths";
import { mayBeTestFile } from "../packages/file-kinds";
import type { Service } from "./service";
import { syntaxInHeader, type TestSource } from "./tests";

/**
 * Adds to the workspace the packages that the tests lie in, where it does not reach them: outside any repository, or in
 * a folder that it passes over. Otherwise an installed package of the same name would be tested in their place.
 * @param paths What the user named. A folder among them that holds such a syntax is taken whole.
 */
export async function adoptOwnPackages(
  service: Service,
  tests: readonly TestSource[],
  paths: readonly string[],
): Promise<void> {
  const { packageFolders = [], packages = [], workspace = [] } = service.sources.options;
  const named = [...packageFolders, ...packages.map(({ path }) => path)].map((path) => resolve(path));
  const roots = new Map<string, string>();
  const tested = new Map<string, string>();
  for (const test of tests) {
    const path = resolve(test.path);
    if (named.some((folder) => isWithin(folder, path))) continue;
    const steps = syntaxInHeader(service, test)?.replace(/^Packages\/[^/]+\//, "");
    if (steps === undefined) continue;
    const root = foldersUpFrom(dirname(path)).find((folder) => folder !== homedir() && existsSync(join(folder, steps)));
    if (root === undefined) continue;
    roots.set(join(root, steps), root);
    tested.set(path, join(root, steps));
  }
  // The search of the workspace knows tests only by their names.
  addNamedFiles(
    service,
    [...tested.keys()].filter((path) => !mayBeTestFile(path)),
  );

  const adopt = async (rootOf: (file: string) => string | undefined) => {
    const outside = roots.size > 0 ? await service.workers.run("filesOutsidePackages", [...roots.keys()]) : [];
    const known = service.sources.options.workspace ?? workspace;
    const added = [...new Set(outside.flatMap((file) => rootOf(file) ?? []))].filter((root) => !known.includes(root));
    if (added.length > 0) service.sources.configure({ ...service.sources.options, workspace: [...known, ...added] });
    return outside.length > 0;
  };
  const folders = paths.filter(isFolder).map((path) => resolve(path));
  if (!(await adopt((file) => folders.find((folder) => isWithin(folder, file))))) return;
  if (!(await adopt((file) => roots.get(file)))) return;
  // What is still outside is overridden by a package of the same name, from a folder that comes first in the workspace.
  const overridden = await service.workers.run("filesOutsidePackages", [...roots.keys()]);
  addNamedFiles(
    service,
    [...tested].flatMap(([test, syntax]) => (overridden.includes(syntax) ? test : [])),
  );
}

function addNamedFiles({ sources }: Service, paths: readonly string[]): void {
  const { namedFiles = [] } = sources.options;
  const added = paths.filter((path) => !namedFiles.includes(path));
  if (added.length > 0) sources.configure({ ...sources.options, namedFiles: [...namedFiles, ...added] });
}
