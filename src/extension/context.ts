import type * as vscode from "vscode";
import type { Service } from "../service/service";
import type { LiveDocuments } from "./documents/live-documents";

/** All that the features share. */
export interface Context {
  readonly extension: vscode.ExtensionContext;
  /** Follows the settings, the workspace, the theme, and syntaxes and grammars as they are typed. */
  readonly service: Service;
  readonly documents: LiveDocuments;
}

/** Each feature's `register`. It does no work until there is a reason to, and releases everything when disposed. */
export type Feature = (context: Context) => vscode.Disposable;
