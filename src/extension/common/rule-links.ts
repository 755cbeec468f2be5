import * as vscode from "vscode";
import type { RuleLocation } from "../../core/reading";
import { toEditorPosition } from "./documents";
import { registerCommand, type FeatureContext } from "./feature";

/** Read-only views of `Packages/` resources that have no file, because they are in an archive. */
export const RESOURCE_SCHEME = "scopediff-package";

type RulePlace = Pick<RuleLocation, "source" | "file" | "position">;

export function locationOf({ source, file, position }: RulePlace): vscode.Location {
  const uri =
    file === undefined ? vscode.Uri.from({ scheme: RESOURCE_SCHEME, path: `/${source}` }) : vscode.Uri.file(file);
  return new vscode.Location(uri, toEditorPosition(position ?? { line: 0, column: 0 }));
}

export function register(context: FeatureContext): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(RESOURCE_SCHEME, {
      provideTextDocumentContent: ({ path }) =>
        context.service.workers.run("readResource", path.slice(1), { subject: path.slice(1) }),
    }),
    registerCommand(context, "scopediff.openRule", async (place: RulePlace, options?: { preserveFocus?: boolean }) => {
      const { uri, range } = locationOf(place);
      // Beside the text, so that findings can be watched while the rule is edited.
      const shown = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri.toString());
      const viewColumn = shown?.viewColumn ?? vscode.ViewColumn.Beside;
      await vscode.window.showTextDocument(uri, { ...options, selection: range, viewColumn });
    }),
  );
}
