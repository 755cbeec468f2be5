import { InvalidArgumentError, Option, type Command } from "commander";
import { DEFAULT_SUBLIME_BUILD } from "../../bridge/container/image-settings";
import { LOG_LEVELS } from "../../core/log-line";
import { addPackageOptions, addRunOptions, formatOption, parseCount } from "../shared/options";
import type { ExecFlags, SurveyFlags } from "./bridge-control";
import type { LogFlags } from "./bridge-logs";
import type { BuildFlags, InstallFlags } from "./bridge-set-up";
import type { VerifyFlags } from "./bridge-verify";

const ABOUT = `
Each client (a command, an editor window, an MCP server) has a container of its own, which ends with it.
health, inspect and restart reach the containers of all running clients; logs shows what recent ones have logged.`;

export function register(program: Command): void {
  const bridge = program
    .command("bridge")
    .description("build, check and talk to real Sublime Text, in a container or on the desktop")
    .addHelpText("after", ABOUT);
  const add = (name: string, description: string) =>
    bridge.command(name).description(description).addOption(formatOption());
  registerSetUp(add);
  registerControl(add);
  registerReports(add);
}

type Add = (name: string, description: string) => Command;

function registerSetUp(add: Add): void {
  const setUp = () => import("./bridge-set-up");
  add("build", "build the image that holds Sublime Text; `auto` then means the container")
    .option("--sublime-build <number>", "the build of Sublime Text", DEFAULT_SUBLIME_BUILD)
    .option("--sha256 <checksum>", "of Sublime's tarball, for a build whose checksum Scopediff does not know")
    .option("--tarball <file>", "use this copy of Sublime's tarball instead of downloading it")
    .option("--build-arg <name=value>", "another argument of the Dockerfile (repeatable)", parseBuildArg)
    .option("--network <mode>", "the network for the build's commands, such as host")
    .action(async (flags: BuildFlags) => (await setUp()).build(flags));

  const dataDirectory = () => new Option("--data-dir <dir>", "Sublime's data directory, which holds Packages");
  add("install", "install the plugin in your own Sublime Text, for --reference desktop")
    .addOption(dataDirectory())
    .action(async (flags: InstallFlags) => (await setUp()).install(flags));
  add("uninstall", "remove the plugin from your own Sublime Text")
    .addOption(dataDirectory())
    .action(async (flags: InstallFlags) => (await setUp()).uninstall(flags));
}

function registerControl(add: Add): void {
  const control = () => import("./bridge-control");
  const aimed = (name: string, description: string) =>
    addPackageOptions(add(name, description))
      .addOption(referenceOption())
      .option("--container <id>", "only this running container; `bridge health` lists them")
      .option("--verbose", "log to standard error");

  aimed("health", "check the engine, the image and each running Sublime; with none running, try one").action(
    async (flags: SurveyFlags) => (await control()).health(flags),
  );
  aimed("inspect", "show the processes, display and windows in each running container, or in a new one").action(
    async (flags: SurveyFlags) => (await control()).inspect(flags),
  );
  aimed("restart", "restart Sublime in each running container").action(async (flags: SurveyFlags) =>
    (await control()).restart(flags),
  );
  aimed("exec", "run Python in Sublime's plugin host, in a new container unless one is named")
    .argument("[code]", 'the code; "-" or nothing reads standard input')
    .option("--timeout <seconds>", "how long to wait for it, at most 60", parseCount)
    .option("--mount <host:container>", "mount a file or folder (repeatable)", append)
    .action(async (code: string | undefined, flags: ExecFlags) => (await control()).exec(code, flags));
}

function registerReports(add: Add): void {
  add("logs", "show what recent clients and their Sublimes have logged")
    .addOption(referenceOption())
    .option("--request <id>", "only this request's lines, and those round its failure")
    .addOption(new Option("--failed", "the same for the latest request that failed").conflicts("request"))
    .addOption(
      new Option("--level <level>", "only this level and more severe ones").choices(
        LOG_LEVELS.map((level) => level.toLowerCase()),
      ),
    )
    .option("--tail <count>", "only the last lines (default: 200, or all of a request's)", parseCount)
    .action(async (flags: LogFlags) => (await import("./bridge-logs")).logs(flags));

  addRunOptions(addPackageOptions(add("verify", "list every difference between real Sublime and the embedded engine")))
    .argument("[paths...]", "files or folders; with none, probes ask Sublime what its documentation leaves open")
    .addOption(referenceOption())
    .option("--syntax <scope|name|path>", "the Sublime syntax (default: by file name)")
    .action(async (paths: string[], flags: VerifyFlags) => (await import("./bridge-verify")).verify(paths, flags));
}

function referenceOption(): Option {
  return new Option("--reference <name>", "which real Sublime").choices(["container", "desktop"]).default("container");
}

function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function parseBuildArg(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write NAME=VALUE.");
  return { ...earlier, [name]: value };
}
