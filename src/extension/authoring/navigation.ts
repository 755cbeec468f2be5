import * as vscode from "vscode";
import { messageOf } from "../../core/errors";
import type { OutlineEntry } from "../../lint/navigation";
import type { Service } from "../../service/service";
import { fromEditorPosition, toEditorRange } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { inputOf, locate, SYNTAX_DOCUMENTS } from "./syntax-documents";

const GROUPS = [
  { name: "variables", kind: "variable", icon: vscode.SymbolKind.Variable },
  { name: "contexts", kind: "context", icon: vscode.SymbolKind.Function },
] as const;

/**
 * Go to Definition and the outline in `.sublime-syntax` files. The editor cancels these at every keystroke, and is not
 * listened to: they take milliseconds, and cancelling would end the worker.
 */
export function register({ service }: FeatureContext): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerDefinitionProvider(SYNTAX_DOCUMENTS, {
      provideDefinition: (document, position) => definitionAt(service, document, position).catch(logTo(service)),
    }),
    vscode.languages.registerDocumentSymbolProvider(SYNTAX_DOCUMENTS, {
      provideDocumentSymbols: (document) =>
        service.workers
          .run("outlineSyntax", inputOf(document), { subject: document.fileName })
          .then(symbolsOf)
          .catch(logTo(service)),
    }),
  );
}

async function definitionAt(
  service: Service,
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.LocationLink[] | undefined> {
  const input = { ...inputOf(document), position: fromEditorPosition(position) };
  const link = await service.workers.run("findDefinition", input, { subject: document.fileName });
  return link?.targets.map((target) => {
    const { uri, range } = locate(target, { uri: document.uri, syntax: link.origin.source });
    return { originSelectionRange: toEditorRange(link.origin), targetUri: uri, targetRange: range };
  });
}

function symbolsOf(entries: readonly OutlineEntry[]): vscode.DocumentSymbol[] {
  return GROUPS.flatMap(({ name, kind, icon }) => {
    const children = entries
      // The editor refuses a symbol with no name.
      .filter((entry) => entry.kind === kind && entry.name.trim() !== "")
      .map(({ name, detail, range, nameRange }) => {
        return new vscode.DocumentSymbol(name, detail, icon, toEditorRange(range), toEditorRange(nameRange));
      });
    const [first] = children;
    if (!first) return [];
    const range = children.reduce((all, child) => all.union(child.range), first.range);
    const group = new vscode.DocumentSymbol(name, "", vscode.SymbolKind.Namespace, range, first.selectionRange);
    return Object.assign(group, { children });
  });
}

/** The diagnostics already say why a syntax cannot be read. */
function logTo({ log }: Service): (error: unknown) => undefined {
  return (error) => {
    log.write("DEBUG", "editor", messageOf(error));
    return undefined;
  };
}
