import type { Command } from "commander";
import { ExitStatus } from "../shared/exit-status";
import { addSharedOptions, parserOption, type SharedOptions } from "../shared/options";
import { withService } from "../shared/with-service";

export function register(program: Command): void {
  const command = program
    .command("mcp")
    .summary("serve MCP on standard input and output")
    .description(
      "Serve Scopediff's tools to an agent, over MCP on standard input and output. The log goes to standard error.",
    )
    .addOption(parserOption());
  addSharedOptions(command).action((flags: SharedOptions) =>
    withService({ ...flags, verbose: true }, [], async ({ service, signal }) => {
      const { serve } = await import("../../mcp/server");
      service.sources.configure({ ...service.sources.options, client: "mcp" });
      await serve(service, { rootsAreWorkspace: flags.workspace === undefined, signal });
      return ExitStatus.clean;
    }),
  );
}
