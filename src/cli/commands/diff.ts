import type { Command } from "commander";
import type { DiffResult } from "../../audit/results";
import { diffAnnotations, diffJson, diffMarkdown, diffText } from "../../report/diff";
import { diff } from "../../service/diff";
import { exitStatusOf } from "../shared/exit-status";
import { addEngineOptions, formatOption, type SharedOptions } from "../shared/options";
import { formatJson, print, usesColor, withProgress } from "../shared/terminal";
import { withService, withWorkspaceNamed } from "../shared/with-service";

const RENDERERS = {
  text: (result: DiffResult, { all }: { readonly all?: boolean }) => diffText(result, { color: usesColor(), all }),
  json: (result: DiffResult) => formatJson(diffJson(result)),
  github: diffAnnotations,
  markdown: diffMarkdown,
};

interface DiffFlags extends SharedOptions {
  readonly format: keyof typeof RENDERERS;
  readonly base: string;
  readonly all?: boolean;
}

const EXAMPLES = `
Examples:
  scopediff diff                                   what do my uncommitted changes do to Sublime's test files?
  scopediff diff samples/ --base origin/main       what does this branch do to these samples?
  scopediff diff --base HEAD~ --format markdown    for a pull request's summary

Exit status: 0, nothing is worse; 1, something is; 2, something could not be read.`;

export function register(program: Command): void {
  const command = program
    .command("diff")
    .summary("judge a change to a grammar or a syntax")
    .description("List what a grammar or a syntax now reads otherwise, and whether that agrees with the other editor.")
    .argument("[path...]", "samples: files or folders (default: the language's Sublime syntax tests)")
    .option("--base <revision|folder>", "the earlier version of the workspace", "HEAD")
    .addOption(formatOption("github", "markdown"))
    .option("--all", "list every group of changes in the text, however many there are")
    .addHelpText("after", EXAMPLES)
    .action((paths: string[], flags: DiffFlags) =>
      withService(withWorkspaceNamed(flags, paths), paths, async ({ service, signal }) => {
        const { base, language, syntax } = flags;
        const result = await withProgress((onProgress) =>
          diff(service, paths, { base, language, syntax, signal, onProgress }),
        );
        print(RENDERERS[flags.format](result, flags));
        return exitStatusOf({
          incomplete: result.leftOut.length > 0,
          findings: result.changes.some(({ verdict }) => verdict === "worse"),
        });
      }),
    );
  addEngineOptions(command);
}
