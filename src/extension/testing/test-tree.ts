import { posix } from "node:path";
import * as vscode from "vscode";
import { FILE_START } from "../common/diagnostic";
import { fileNameOf } from "../common/documents";
import { labelText } from "../common/plain-text";

/** Test items: each file under its folder, and with several roots, that under its root. An item's id is its URI. */
export class TestTree {
  private readonly items = new Map<string, vscode.TestItem>();

  constructor(private readonly controller: vscode.TestController) {}

  get files(): vscode.TestItem[] {
    return [...this.items.values()];
  }

  itemOf(uri: vscode.Uri): vscode.TestItem | undefined {
    return this.items.get(uri.toString());
  }

  /** The files that a request covers now, which for a continuous run is more than when it was made. */
  filesOf({ include, exclude = [] }: Pick<vscode.TestRunRequest, "include" | "exclude">): vscode.TestItem[] {
    const [included, excluded] = [include, exclude].map((items) => items && new Set(items.map(({ id }) => id)));
    const isUnder = (ids: Set<string> | undefined, item: vscode.TestItem | undefined): boolean =>
      item !== undefined && (ids?.has(item.id) === true || isUnder(ids, item.parent));
    return this.files.filter((item) => (!included || isUnder(included, item)) && !isUnder(excluded, item));
  }

  /** Makes these the files. Items that stay are kept, and so are their results. Returns the new ones. */
  show(uris: readonly vscode.Uri[]): vscode.TestItem[] {
    const wanted = new Map(uris.map((uri) => [uri.toString(), uri]));
    for (const [id, item] of this.items) {
      if (wanted.has(id)) continue;
      this.items.delete(id);
      this.remove(item);
    }
    return [...wanted].filter(([id]) => !this.items.has(id)).map(([, uri]) => this.add(uri));
  }

  private add(uri: vscode.Uri): vscode.TestItem {
    const item = this.controller.createTestItem(uri.toString(), labelText(fileNameOf(uri)), uri);
    // The gutter button stands on the header.
    item.range = FILE_START;
    if (uri.scheme === "untitled") item.description = "not saved yet";
    this.items.set(item.id, item);
    this.collectionFor(uri).add(item);
    return item;
  }

  private collectionFor(uri: vscode.Uri): vscode.TestItemCollection {
    const root = vscode.workspace.getWorkspaceFolder(uri);
    let items = this.controller.items;
    if (!root) return items;
    if (vscode.workspace.workspaceFolders?.length !== 1) items = this.group(items, root.uri, root.name);
    const route = posix.dirname(vscode.workspace.asRelativePath(uri, false).replaceAll("\\", "/"));
    return route === "." ? items : this.group(items, vscode.Uri.joinPath(root.uri, route), route);
  }

  /** It has no URI of its own, or the editor would offer to open a folder as a file. */
  private group(items: vscode.TestItemCollection, folder: vscode.Uri, label: string): vscode.TestItemCollection {
    const known = items.get(folder.toString());
    if (known) return known.children;
    const group = this.controller.createTestItem(folder.toString(), labelText(label));
    items.add(group);
    return group.children;
  }

  private remove({ id, parent }: vscode.TestItem): void {
    (parent?.children ?? this.controller.items).delete(id);
    if (parent?.children.size === 0) this.remove(parent);
  }
}
