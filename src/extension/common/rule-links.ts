// Where a link to a rule leads. The user's own files open as they are; installed ones open as read-only copies.
import * as vscode from "vscode";
import { remember } from "../../core/cache";
import { InputError } from "../../core/errors";
import { installedPath } from "../../files/installation";
import { cacheDirectory } from "../../files/machine";
import { isWithin } from "../../files/paths";
import { readTextFile } from "../../files/text";
import { isInWorkspace, reveal, toEditorPosition } from "./documents";
import { registerCommand, type FeatureContext } from "./feature";
import { FormattedJson } from "./formatted-json";
import { OPEN_RULE, type RulePlace } from "./rule-place";

/** Read-only views of `Packages/` resources: those in an archive, and those that Scopediff has downloaded. */
export const RESOURCE_SCHEME = "scopediff-package";

/** Read-only views of the definitions that come with the editor or an extension, by their paths. */
const GRAMMAR_SCHEME = "scopediff-grammar";

/** By path. An installed grammar changes only with its extension's version, which is part of its path. */
const formattedGrammars = new Map<string, FormattedJson | undefined>();

export function locationOf({ source, file, position = { line: 0, column: 0 } }: RulePlace): vscode.Location {
  const at = (uri: vscode.Uri, place = position) => new vscode.Location(uri, toEditorPosition(place));
  if (file === undefined || (source.startsWith("Packages/") && isDownloaded(file))) {
    return at(vscode.Uri.from({ scheme: RESOURCE_SCHEME, path: `/${source}` }));
  }
  if (!isInstalled(file)) return at(vscode.Uri.file(file));
  const formatted = position.line === 0 ? formattedGrammar(file) : undefined;
  return at(vscode.Uri.file(file).with({ scheme: GRAMMAR_SCHEME }), formatted?.positionOf(position.column));
}

export function register(context: FeatureContext): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(RESOURCE_SCHEME, {
      provideTextDocumentContent: ({ path }) =>
        context.service.workers.run("readResource", path.slice(1), { subject: path.slice(1) }),
    }),
    vscode.workspace.registerTextDocumentContentProvider(GRAMMAR_SCHEME, {
      provideTextDocumentContent: ({ fsPath }) => formattedGrammar(fsPath)?.text ?? readTextFile(fsPath).text,
    }),
    registerCommand(context, OPEN_RULE, (place: RulePlace, options?: { preserveFocus?: boolean }) => {
      const { uri, range } = locationOf(place);
      // Beside the text, so that findings can be watched while the rule is edited.
      return reveal(uri, { ...options, selection: range, viewColumn: vscode.ViewColumn.Beside });
    }),
  );
}

function isDownloaded(file: string): boolean {
  return isWithin(cacheDirectory(), file) && isInstalled(file);
}

/** Whether an update would overwrite the file. What lies in the workspace is the user's to edit, wherever that is. */
function isInstalled(file: string): boolean {
  if (isInWorkspace(vscode.Uri.file(file))) return false;
  const folders = [vscode.env.appRoot, cacheDirectory(), installedPath()];
  if (folders.some((folder) => isWithin(folder, file))) return true;
  return vscode.extensions.all.some(({ extensionPath }) => isWithin(extensionPath, file));
}

/** Undefined unless the file is JSON on one line, as the editor's built-in grammars are. */
function formattedGrammar(file: string): FormattedJson | undefined {
  return remember(formattedGrammars, file, () => {
    try {
      const text = readTextFile(file).text.trimEnd();
      return text.startsWith("{") && !text.includes("\n") ? new FormattedJson(text) : undefined;
    } catch (error) {
      // Following the link then says that the file is gone.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
}
