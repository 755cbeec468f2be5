// The service's log in an output channel, and one request's slice of it in another.
import * as vscode from "vscode";
import { formatLogLine, type LogLine } from "../core/log-line";
import { registerCommand, type FeatureContext } from "./common/feature";
import { inEditorWords } from "./common/next-steps";

const LANGUAGE = "scopediff-log";

export function register(context: FeatureContext): vscode.Disposable {
  const { log } = context.service;
  const channel = vscode.window.createOutputChannel("Scopediff", LANGUAGE);
  let sliceChannel: vscode.OutputChannel | undefined;
  const showSlice = (request: string) => {
    sliceChannel ??= vscode.window.createOutputChannel("Scopediff Request", LANGUAGE);
    sliceChannel.replace(log.slice(request).map(format).join("\n"));
    sliceChannel.show(true);
  };
  return vscode.Disposable.from(
    { dispose: log.onDidChange((event) => event.kind === "line" && channel.appendLine(format(event.line))) },
    channel,
    { dispose: () => sliceChannel?.dispose() },
    registerCommand(context, "scopediff.showLog", (request: unknown) =>
      typeof request === "string" ? showSlice(request) : channel.show(true),
    ),
  );
}

function format(line: LogLine): string {
  return formatLogLine({ ...line, message: inEditorWords(line.message) });
}
