import { text as readAll } from "node:stream/consumers";
import { errorOf, type ToolAnswer } from "../../bridge/session/tool-result";
import { survey, type Survey, type SurveyAnswer, type SurveyRequest } from "../../bridge/survey";
import { InputError } from "../../core/errors";
import { terminalSafeLines } from "../../report/escape";
import { exitStatusOf, type ExitStatus } from "../shared/exit-status";
import type { BridgeFlags } from "../shared/options";
import { print, printJson, tell, withProgress } from "../shared/terminal";
import { withService } from "../shared/with-service";

export interface SurveyFlags extends BridgeFlags {
  readonly container?: string;
}

export type ExecFlags = SurveyFlags;

type Row = readonly [label: string, value: string];

interface Control extends Pick<SurveyRequest, "tool" | "args" | "ask"> {
  readonly printText: (found: Survey) => void;
  /** Whether an answer is worth exit status 1. */
  readonly isFinding?: (answer: ToolAnswer) => boolean;
}

export function health(flags: SurveyFlags): Promise<void> {
  return run(flags, {
    tool: "health_check",
    ask: "running-or-new",
    isFinding: (answer) => answer.main_thread_responsive !== true,
    printText: (found) =>
      printSurvey(found, (answer) => [
        ["State", show(answer.state)],
        ["Sublime", `build ${show(answer.st_version)} (${show(answer.st_channel)})`],
        ["Uptime", seconds(answer.uptime_s)],
        [
          "Main thread",
          answer.main_thread_responsive === true
            ? `answers in ${Math.round(Number(answer.main_thread_probe_elapsed_s) * 1000)} ms`
            : `does not answer${found.reference === "container" ? "; try `scopediff bridge restart`" : ""}`,
        ],
      ]),
  });
}

export function inspect(flags: SurveyFlags): Promise<void> {
  return run(flags, {
    tool: "inspect_environment",
    ask: "running-or-new",
    isFinding: (answer) => answer.display_reachable !== true || answer.http_server_listening !== true,
    printText: (found) =>
      printSurvey(found, (answer) => Object.entries(answer).map(([name, value]) => [name, show(value)])),
  });
}

export function restart(flags: SurveyFlags): Promise<void> {
  return run(flags, {
    tool: "restart_st",
    ask: "running",
    printText: (found) => {
      printSurvey(found, (answer) => [["Restarted", `in ${seconds(answer.elapsed_s)}`]]);
      if (found.answers.length === 0) print("\nNo container is running. Each client starts a new one on first use.");
    },
  });
}

export async function exec(argument: string | undefined, flags: ExecFlags): Promise<void> {
  const isPiped = argument === "-" || (argument === undefined && !process.stdin.isTTY);
  const code = isPiped ? await readAll(process.stdin) : argument;
  if (!code?.trim()) {
    throw new InputError("no-code", "There is no code to run. Try: scopediff bridge exec 'sublime.version()'");
  }
  return run(flags, {
    tool: "exec_sublime_python",
    args: { code, timeout_seconds: flags.timeout },
    ask: "new",
    isFinding: (answer) => answer.code === "python-error",
    printText: ({ answers }) => {
      for (const result of answers) {
        const { output, result: value } = result.answer;
        for (const text of [output, value]) if (typeof text === "string") print(terminalSafeLines(text));
        if (result.isError) tell("error", errorOf(result).trimEnd());
      }
    },
  });
}

function run(flags: SurveyFlags, { printText, isFinding = () => false, ...call }: Control): Promise<void> {
  return withService(flags, [], async ({ service, signal }): Promise<ExitStatus> => {
    const { reference, container } = flags;
    const found = await withProgress((report) => {
      report("Waiting for Sublime…");
      return survey(service.bridge, { ...call, reference, container, signal });
    });
    if (flags.format === "json") printJson({ version: 1, ...found });
    else printText(found);
    return exitStatusOf({
      incomplete: found.answers.some(({ isError, answer }) => isError && answer.code !== "python-error"),
      findings: found.answers.some(({ answer }) => isFinding(answer)),
    });
  });
}

function printSurvey({ engine, image, address, answers }: Survey, rowsOf: (answer: ToolAnswer) => Row[]): void {
  const staleness = image?.outdated ? " (from another version of Scopediff: run `scopediff bridge build`)" : "";
  const heading: Row[] = [];
  if (engine) heading.push(["Engine", `${engine.name} at ${engine.address}`]);
  if (image) heading.push(["Image", image.name + staleness]);
  if (address) heading.push(["Plugin", address]);
  const blocks = answers.map((result): Row[] => [
    ...containerRows(result),
    ...(result.isError ? [["Error", errorOf(result)] as const] : rowsOf(result.answer)),
  ]);
  const width = Math.max(...[heading, ...blocks].flat().map(([label]) => label.length)) + 2;
  const line = ([label, value]: Row) =>
    label.padEnd(width) + value.replaceAll("\n", `\n${" ".repeat(width)}`).trimEnd();
  print(terminalSafeLines([heading, ...blocks].map((rows) => rows.map(line).join("\n")).join("\n\n")));
}

function containerRows({ container }: SurveyAnswer): Row[] {
  if (!container) return [];
  const { id, client, pid, workspace, temporary } = container;
  const owner = `of ${client}, process ${pid}${workspace === undefined ? "" : `, in ${workspace}`}`;
  return [["Container", `${id}, ${temporary ? "started for this check, because none was running" : owner}`]];
}

function show(value: unknown): string {
  if (value === null || value === undefined) return "-";
  return typeof value === "string" ? value.trim() : JSON.stringify(value);
}

function seconds(value: unknown): string {
  if (typeof value !== "number") return "-";
  return value < 120 ? `${value.toFixed(1)} s` : `${Math.round(value / 60)} min`;
}
