// The language features of .sublime-syntax files. The work is done in src/lint, on a worker.
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import type { OutlineEntry } from "../../lint/navigation";
import type { SyntaxRange } from "../../lint/problem";
import type { Service } from "../../service/service";
import type { NameUsage } from "../../worker/authoring";
import { fromEditorPosition, isInWorkspace, isUserDocument, toEditorRange } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import { markdownText } from "../common/plain-text";
import { OPEN_RULE, ruleLink } from "../common/rule-place";
import { completionItems, orNothing } from "./answers";
import { inputOf, locate, SYNTAX_DOCUMENTS } from "./syntax-documents";

const SYMBOL_KINDS: Readonly<Record<OutlineEntry["kind"], vscode.SymbolKind>> = {
  section: vscode.SymbolKind.Namespace,
  variable: vscode.SymbolKind.Variable,
  context: vscode.SymbolKind.Function,
};

/** After `{{`, `scope:`, `#` and `Packages/`. */
const TRIGGERS = ["{", ":", "#", "/"];

/**
 * These ignore the editor's cancellation, which comes at every keystroke: they take milliseconds, and cancelling would
 * end the worker.
 */
export function register({ service }: FeatureContext): vscode.Disposable {
  const { languages } = vscode;
  const answer =
    <Result>(provide: (request: NameRequest) => Promise<Result>) =>
    (document: vscode.TextDocument, position: vscode.Position) =>
      orNothing(service, provide({ service, document, position }));

  return vscode.Disposable.from(
    languages.registerDefinitionProvider(SYNTAX_DOCUMENTS, { provideDefinition: answer(definitions) }),
    languages.registerHoverProvider(SYNTAX_DOCUMENTS, { provideHover: answer(hover) }),
    languages.registerCompletionItemProvider(
      SYNTAX_DOCUMENTS,
      { provideCompletionItems: answer(completions) },
      ...TRIGGERS,
    ),
    languages.registerReferenceProvider(SYNTAX_DOCUMENTS, {
      provideReferences: (document, position, { includeDeclaration }) =>
        orNothing(service, references({ service, document, position }, includeDeclaration)),
    }),
    // The editor shows the message of an error that these throw.
    languages.registerRenameProvider(SYNTAX_DOCUMENTS, {
      async prepareRename(document, position) {
        const usage = await renamable({ service, document, position });
        return usage && { range: toEditorRange(usage.origin), placeholder: usage.name };
      },
      async provideRenameEdits(document, position, newName) {
        const usage = await renamable({ service, document, position }, newName);
        const edit = new vscode.WorkspaceEdit();
        for (const { uri, range } of usage ? locationsOf(usage, document) : []) edit.replace(uri, range, newName);
        return edit;
      },
    }),
    languages.registerDocumentSymbolProvider(SYNTAX_DOCUMENTS, {
      provideDocumentSymbols: (document) => orNothing(service, outline(service, document)),
    }),
  );
}

interface NameRequest {
  readonly service: Service;
  readonly document: vscode.TextDocument;
  readonly position: vscode.Position;
}

function inputAt({ document, position }: NameRequest) {
  return { ...inputOf(document), position: fromEditorPosition(position) };
}

function optionsFor({ fileName }: vscode.TextDocument) {
  return { subject: fileName };
}

async function definitions(request: NameRequest): Promise<vscode.LocationLink[] | undefined> {
  const { service, document } = request;
  const link = await service.workers.run("findDefinition", inputAt(request), optionsFor(document));
  return link?.targets.map((target) => {
    const { uri, range } = locate(target, { uri: document.uri, syntax: link.origin.source });
    return { originSelectionRange: toEditorRange(link.origin), targetUri: uri, targetRange: range };
  });
}

async function completions(request: NameRequest): Promise<vscode.CompletionItem[]> {
  const { service, document, position } = request;
  return completionItems(await service.workers.run("completeSyntax", inputAt(request), optionsFor(document)), position);
}

async function hover(request: NameRequest): Promise<vscode.Hover | undefined> {
  const { service, document } = request;
  const description = await service.workers.run("describeName", inputAt(request), optionsFor(document));
  if (!description) return undefined;
  const linkTo = ({ source, file, start }: SyntaxRange) =>
    source === description.syntax ? `line ${start.line + 1}` : ruleLink({ source, file, position: start });
  const parts = description.parts.map(({ caption, place, code }) => {
    const markdown = new vscode.MarkdownString(
      place ? `**${markdownText(caption)}** · ${linkTo(place)}` : markdownText(caption),
    );
    markdown.isTrusted = { enabledCommands: [OPEN_RULE] };
    return code ? markdown.appendCodeblock(code.text, code.language === "rules" ? "yaml" : "plaintext") : markdown;
  });
  return new vscode.Hover(parts, toEditorRange(description.range));
}

async function references(request: NameRequest, withDefinitions: boolean): Promise<vscode.Location[] | undefined> {
  const { service, document } = request;
  const usage = await service.workers.run("findUsage", inputAt(request), optionsFor(document));
  if (!usage) return undefined;
  const occurrences = usage.occurrences.filter(({ isDefinition }) => withDefinitions || !isDefinition);
  return locationsOf({ ...usage, occurrences }, document);
}

/** Half a rename would break a syntax, and installed packages are not the user's to edit. */
async function renamable(request: NameRequest, to?: string): Promise<NameUsage | undefined> {
  const { service, document } = request;
  if (!isUserDocument(document)) throw new InputError("cannot-rename", "This syntax is read-only.");
  const usage = await service.workers.run("findUsage", { ...inputAt(request), rename: { to } }, optionsFor(document));
  if (!usage) return undefined;
  const packageOf = ({ source }: SyntaxRange) => source.split("/")[1];
  const foreign = usage.occurrences.find((place) => {
    const { uri } = locate(place, { uri: document.uri, syntax: usage.origin.source });
    if (uri === document.uri || isInWorkspace(uri)) return false;
    // For a syntax outside the workspace, the rest of its own package counts as the user's too.
    return isInWorkspace(document.uri) || uri.scheme !== "file" || packageOf(place) !== packageOf(usage.origin);
  });
  if (!foreign) return usage;
  throw new InputError(
    "cannot-rename",
    `"${usage.name}" is also in ${foreign.source}, which is outside the workspace.`,
  );
}

function locationsOf({ origin, occurrences }: NameUsage, { uri }: vscode.TextDocument): vscode.Location[] {
  return occurrences.map((place) => locate(place, { uri, syntax: origin.source }));
}

const lastOutlines = new WeakMap<vscode.TextDocument, readonly OutlineEntry[]>();

/** Half-typed YAML has no outline. The last one stands in, so that sticky scroll and the breadcrumbs do not flicker. */
async function outline(service: Service, document: vscode.TextDocument): Promise<vscode.DocumentSymbol[]> {
  const input = inputOf(document);
  const entries = await service.workers.run("outlineSyntax", input, optionsFor(document));
  if (entries.length > 0 || !input.text.includes("contexts:")) lastOutlines.set(document, entries);
  return symbolsOf(lastOutlines.get(document) ?? []);
}

function symbolsOf(entries: readonly OutlineEntry[]): vscode.DocumentSymbol[] {
  // The editor refuses a symbol with no name.
  const named = entries.filter(({ name }) => name.trim() !== "");
  return named.map(({ kind, name, detail, range, nameRange, children }) => {
    const ranges = [toEditorRange(range), toEditorRange(nameRange)] as const;
    const symbol = new vscode.DocumentSymbol(name, detail, SYMBOL_KINDS[kind], ...ranges);
    return Object.assign(symbol, { children: symbolsOf(children) });
  });
}
