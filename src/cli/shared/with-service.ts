import type { ServiceOptions } from "../../config/options";
import { formatLogLine } from "../../core/log-line";
import { projectsOf } from "../../files/paths";
import { checkEncoding } from "../../files/text";
import { Service } from "../../service/service";
import type { ExitStatus } from "./exit-status";
import type { SharedOptions } from "./options";
import { runInterruptibly, tell } from "./terminal";

export interface CommandContext {
  readonly service: Service;
  /** Aborted by Ctrl+C. */
  readonly signal: AbortSignal;
}

/** Each is read for a header, and a shell's glob can give thousands. `test` adds the tests among the rest. */
const MAX_NAMED_FILES = 20;

/**
 * The body of every command: runs `work` with a service made from the flags, sets the exit status and cleans up. An
 * `InputError` that `work` throws is printed by `main`, with status 2.
 * @param paths The command's arguments. The projects that hold them join the workspace.
 */
export async function withService(
  flags: SharedOptions,
  paths: readonly string[],
  work: (context: CommandContext) => Promise<ExitStatus>,
): Promise<void> {
  const service = new Service(serviceOptionsOf(flags, paths));
  if (flags.verbose) logToStandardError(service);

  await runInterruptibly(async (signal) => {
    try {
      return await work({ service, signal });
    } finally {
      for (const warning of service.sources.warnings) tell("warning", warning);
      await service.dispose();
    }
  });
}

/** For a command that is about the workspace's own definitions, which `--grammars` would otherwise replace. */
export function withWorkspaceNamed(flags: SharedOptions, paths: readonly string[]): SharedOptions {
  return { ...flags, workspace: flags.workspace ?? projectsOf(process.cwd(), paths).toReversed() };
}

function serviceOptionsOf(flags: SharedOptions, paths: readonly string[]): ServiceOptions {
  return {
    packageFolders: flags.packages,
    packages: flags.package,
    grammarFolders: flags.grammars,
    // As with the other flags the later wins, where of a workspace's folders the first does.
    workspace: flags.workspace === false ? [] : (flags.workspace?.toReversed() ?? projectsOf(process.cwd(), paths)),
    workspaceIsNamed: flags.workspace !== undefined,
    namedFiles: paths.slice(0, MAX_NAMED_FILES),
    reference: flags.reference,
    mounts: flags.mount,
    client: "cli",
    configFile: flags.config,
    encoding: flags.encoding && checkEncoding(flags.encoding),
    parsers: flags.parser && Object.fromEntries(flags.parser),
    theme: flags.theme,
    jobs: flags.jobs,
    secondsPerFile: flags.timeout,
  };
}

function logToStandardError({ log }: Service): void {
  log.onDidChange((event) => {
    if (event.kind === "line") process.stderr.write(`${formatLogLine(event.line)}\n`);
  });
}
