import { resolve } from "node:path";
import type { FileComparison } from "../core/results";
import type { Service } from "./service";

/**
 * In a folder, a file that one editor has no definition for is only skipped. But if that befalls every file in the
 * workspace's own languages, the run has not done its job, whatever else it compared. Those files are then errors.
 */
export async function failIfOwnLanguageSkipped(
  { workers }: Service,
  files: readonly FileComparison[],
  signal?: AbortSignal,
): Promise<readonly FileComparison[]> {
  const lacksDefinition = (file: FileComparison) => file.status === "skipped" && file.code !== "ignored";
  const usedOwnGrammar = (file: FileComparison) => file.status === "compared" && file.vscode.origin === "workspace";
  if (!files.some(lacksDefinition) || files.some(usedOwnGrammar)) return files;

  const paths = files.map(({ path }) => resolve(path));
  const isOwn = await workers.run("inOwnLanguage", paths, { signal });
  if (files.some(({ status }, index) => status === "compared" && isOwn[index])) return files;
  return files.map((file, index) =>
    file.status === "skipped" && lacksDefinition(file) && isOwn[index] ? { ...file, status: "error" } : file,
  );
}
