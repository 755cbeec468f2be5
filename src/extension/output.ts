import * as vscode from "vscode";
import { formatLogLine } from "../core/log-line";
import { registerCommand } from "./commands";
import type { Context } from "./context";

/** The service's log, in an output channel. */
export function register(context: Context): vscode.Disposable {
  const channel = vscode.window.createOutputChannel("Scopediff", "scopediff-log");
  const unsubscribe = context.service.log.onDidChange((event) => {
    if (event.kind === "line") channel.appendLine(formatLogLine(event.line));
  });
  return vscode.Disposable.from(
    { dispose: unsubscribe },
    channel,
    registerCommand(context, "scopediff.showLog", () => channel.show(true)),
  );
}
