// What every feature is given, and how its commands report progress and failure.
import * as vscode from "vscode";
import { InputError, isCancellation, unavailable } from "../../core/errors";
import type { Service } from "../../service/service";
import type { LiveDocuments } from "./live-documents";
import { inEditorWords, remediesFor, USE_EMBEDDED, type FailedDocument, type Remedy } from "./next-steps";
import { notificationText } from "./plain-text";

/** All that the features share. */
export interface FeatureContext {
  readonly extension: vscode.ExtensionContext;
  /** Follows the settings, the workspace, the theme, and syntaxes and grammars as they are typed. */
  readonly service: Service;
  readonly documents: LiveDocuments;
}

/** Each feature's `register`. It does no work until there is a reason to, and releases everything when disposed. */
export type Feature = (context: FeatureContext) => vscode.Disposable;

/** A command whose failure is shown as it is worded, and logged. Cancelling it is no failure. */
export function registerCommand(
  context: FeatureContext,
  id: `scopediff.${string}`,
  handler: (...args: never[]) => unknown,
): vscode.Disposable {
  return vscode.commands.registerCommand(id, async (...args: never[]) => {
    try {
      return await handler(...args);
    } catch (error) {
      if (!isCancellation(error)) void showFailure(context, error);
      return undefined;
    }
  });
}

const SHOW_LOG: Remedy = { title: "Show Log", command: "scopediff.showLog" };

/** Shows the cause, with buttons for its remedies. */
export async function showFailure(
  { service }: FeatureContext,
  error: unknown,
  document: FailedDocument | undefined = vscode.window.activeTextEditor?.document,
): Promise<void> {
  const { code, reason } = unavailable(error);
  const isBug = error instanceof Error && !(error instanceof InputError);
  service.log.write("ERROR", "editor", isBug ? (error.stack ?? reason) : reason);
  const isEmbedded = service.sources.options.reference === "embedded";
  const remedies = remediesFor(code, document).filter((remedy) => remedy !== USE_EMBEDDED || !isEmbedded);
  const chosen = await vscode.window.showErrorMessage(
    notificationText(inEditorWords(reason, code)),
    ...remedies,
    SHOW_LOG,
  );
  if (chosen) await vscode.commands.executeCommand(chosen.command, ...(chosen.args ?? []));
}

/** Progress in a notification, whose Cancel button aborts `signal`. */
export async function withProgress<T>(
  title: string,
  work: (report: (message: string, fraction?: number) => void, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => {
    let shown = 0;
    const report = (message: string, fraction?: number) => {
      const increment = fraction === undefined ? undefined : 100 * (fraction - shown);
      shown = fraction ?? shown;
      progress.report({ message: notificationText(message), increment });
    };
    return work(report, signalOf(token));
  });
}

export function signalOf(token: vscode.CancellationToken): AbortSignal {
  if (token.isCancellationRequested) return AbortSignal.abort();
  const controller = new AbortController();
  token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}
