import { dirname, resolve } from "node:path";
import type { Config } from "../config/config";
import { InputError } from "../core/errors";
import type { ReferenceId } from "../core/results";
import type { Identity } from "../worker/choose";
import type { Sources } from "../worker/sources";
import type { Setup } from "../worker/subject";

/** Where the search for a document's configuration starts. Text with no name belongs to the first workspace folder. */
export function homeOf(sources: Sources, path: string | undefined): string {
  return path === undefined ? resolve(sources.options.workspace?.[0] ?? ".") : dirname(resolve(path));
}

/** Joins a request, the host's options and the document's configuration, in falling priority. */
export async function settleSetup(
  sources: Sources,
  { path, language, syntax }: Identity,
  reference: ReferenceId,
): Promise<{ setup: Setup; config: Config | undefined }> {
  const config = await sources.configs.configFor(homeOf(sources, path));
  const setup = {
    path: path === undefined ? undefined : resolve(path),
    language,
    syntax,
    syntaxes: { ...config?.syntaxes, ...sources.options.syntaxes },
    accepted: config?.values.accept,
    severities: config?.values.severity,
    reference,
  };
  return { setup, config };
}

export function refuseIfIgnored({ setup, config }: { setup: Setup; config: Config | undefined }): void {
  if (setup.path === undefined || !config?.ignores(setup.path)) return;
  throw new InputError("ignored", `It is ignored by ${config.file.placeOf(["ignore"])}.`);
}
