// The status bar item, and the menu that it opens.
import * as vscode from "vscode";
import { SEVERITIES } from "../core/finding";
import type { ComparedDocument, DocumentComparison } from "../core/results";
import { describeReference, plural } from "../report/wording";
import { isSyntaxDocument } from "./authoring/syntax-documents";
import { isDefinition, isTestDocument, isUserDocument } from "./common/documents";
import { registerCommand, type FeatureContext } from "./common/feature";
import { inEditorWords, remediesFor, type Remedy } from "./common/next-steps";
import { commandLink, labelText, markdownText, syntaxName } from "./common/plain-text";
import { lacksBuiltInGrammars } from "./sources/extensions";
import { isRunnable } from "./testing/test-documents";

/** Just left of the editor's own item for the language. */
const PRIORITY = 100.15;

const REMOTE_CAVEAT = "The editor's built-in grammars are not on this remote machine, so tm-grammars' copies stand in.";

export function register(context: FeatureContext): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, PRIORITY);
  item.name = "Scopediff";
  item.command = "scopediff.showMenu";

  const update = () => {
    const state = currentState(context);
    if (!state) {
      item.hide();
      return;
    }
    const { icon, text, details } = statusText(state);
    const caveats = state.status === "compared" && lacksBuiltInGrammars() ? [REMOTE_CAVEAT] : [];
    const remedies = remediesOf(state);
    const links = remedies.map(({ title, command, args }) => commandLink(markdownText(title), command, args));
    const lines = ["**Scopediff**", ...[...details, ...caveats].map(markdownText), ...links];
    item.text = `$(${icon}) ${labelText(text)}`;
    item.tooltip = Object.assign(new vscode.MarkdownString(lines.join("  \n")), {
      isTrusted: { enabledCommands: remedies.map(({ command }) => command) },
    });
    item.accessibilityInformation = { label: `Scopediff: ${text}` };
    item.show();
  };

  update();
  return vscode.Disposable.from(
    item,
    vscode.window.onDidChangeActiveTextEditor(update),
    context.documents.onDidChange(update),
    registerCommand(context, "scopediff.showMenu", () => showMenu(currentState(context))),
  );
}

function currentState({ documents }: FeatureContext): FileState | undefined {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || !isUserDocument(document)) return undefined;
  const live = documents.followed(document);
  if (!live) return { status: isSyntaxDocument(document) ? "syntax" : "off" };
  if (!live.comparison) return { status: "pending" };
  return { ...live.comparison, withheld: live.withheld, isTest: isTestDocument(document) };
}

function remediesOf(state: FileState | undefined): readonly Remedy[] {
  return state && "code" in state ? remediesFor(state.code, vscode.window.activeTextEditor?.document) : [];
}

/** Why the Problems panel has fewer findings than the file. */
interface Unlisted {
  readonly withheld: number;
  readonly isTest: boolean;
}

/** What is known of the current file. `pending` lasts until its first result. A `syntax` is not compared by default. */
type FileState = (DocumentComparison & Unlisted) | { readonly status: "off" | "pending" | "syntax" };

interface StatusText {
  /** A codicon's name. */
  readonly icon: string;
  /** A few words for the status bar. */
  readonly text: string;
  /** Lines of plain text. */
  readonly details: readonly string[];
}

const SHORT_REASONS: Partial<Record<string, string>> = {
  "no-packages": "No Sublime packages",
  "no-syntax": "No Sublime syntax",
  "no-grammar": "No VS Code grammar",
  "pin-not-installed": "Pinned package missing",
  ignored: "Ignored",
  "binary-file": "Binary file",
  "file-too-large": "Too large to compare",
  "time-limit": "Comparison timed out",
};

function statusText(state: FileState): StatusText {
  switch (state.status) {
    case "off":
      return { icon: "diff", text: "Comparison off", details: ["Comparison is turned off for this file."] };
    case "syntax":
      return { icon: "diff", text: "Scopediff", details: ["Open samples and tests follow your edits to this syntax."] };
    case "pending":
      return { icon: "diff", text: "Comparing…", details: ["Comparing…"] };
    case "compared":
      return comparisonText(state);
    default: {
      if (state.isTest && state.code === "no-grammar") {
        return { icon: "diff", text: "Syntax test", details: ["VS Code has no grammar to compare this test with."] };
      }
      const isFailure = state.status === "error" && state.code !== "no-packages";
      const icon = isFailure ? "warning" : remediesOf(state).length > 0 ? "cloud-download" : "diff";
      const details = ["Not compared.", ...state.reason.split("\n")];
      return { icon, text: SHORT_REASONS[state.code] ?? "Not compared", details };
    }
  }
}

function comparisonText({ vscode, sublime, counts, notes, withheld, isTest }: ComparedDocument & Unlisted): StatusText {
  const total = SEVERITIES.reduce((sum, severity) => sum + counts[severity], 0);
  const bySeverity = SEVERITIES.filter((each) => counts[each] > 0).map((each) => plural(counts[each], each));
  const partly = notes.length > 0 ? `, ${plural(notes.length, "note")}` : "";
  const count = isTest ? "syntax test" : plural(total, "finding") + (withheld > 0 ? `, ${withheld} more on save` : "");
  const verdict = [
    total > 0 ? `${bySeverity.join(", ")}.` : withheld === 0 && "No findings.",
    withheld > 0 && `Your edits have made ${plural(withheld, "finding")}, held back until you save.`,
    isTest && total > 0 && "In a syntax test they are shown only in the hover and the side-by-side view.",
  ];
  return {
    icon: "diff",
    text: `${syntaxName(sublime.syntax)} · ${sublime.reference} · ${count}${partly}`,
    details: [
      verdict.filter(Boolean).join(" "),
      `VS Code: ${vscode.grammar}`,
      `Sublime: ${sublime.syntax}`,
      `Reference: ${describeReference(sublime)}`,
      ...notes.map(({ message, code }) => inEditorWords(message, code)),
    ],
  };
}

interface Action extends vscode.QuickPickItem {
  readonly command?: string;
  readonly args?: readonly unknown[];
}

/** What can be done about the current file, most likely first. */
async function showMenu(state: FileState | undefined): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  const language = document?.languageId ?? "";
  const hasTests = document !== undefined && (isRunnable(document) || isDefinition(document));
  const hasWorkspace = vscode.workspace.workspaceFolders !== undefined;
  const isOn = state !== undefined && state.status !== "off" && state.status !== "syntax";
  const isOff = state?.status === "off";
  const remedies = remediesOf(state);
  const lacksSyntax = state !== undefined && "code" in state && state.code === "no-syntax";
  const hasFindings = state?.status === "compared" && state.findings.length > 0 && !state.isTest;

  const when = (condition: boolean, label: string, command: string) => (condition ? [{ label, command }] : []);
  const separator = { label: "", kind: vscode.QuickPickItemKind.Separator };
  const actions: Action[] = [
    ...when(hasTests, "$(beaker) Run the syntax tests", "scopediff.runTestsInFile"),
    ...when(hasTests && hasWorkspace, "$(bug) Audit the grammar", "scopediff.audit"),
    ...when(hasTests && hasWorkspace, "$(git-compare) Judge the change to the grammar…", "scopediff.diff"),
    ...when(isOff, `$(eye) Turn on for ${language}`, "scopediff.turnOnForLanguage"),
    ...when(isOff && hasWorkspace, "$(eye) Turn on for this workspace", "scopediff.turnOnForWorkspace"),
    ...remedies.map(({ title, ...remedy }) => ({ ...remedy, label: `$(lightbulb) ${title}` })),
    ...when(
      lacksSyntax && remedies.length === 0,
      "$(cloud-download) Download a community package…",
      "scopediff.installCommunityPackage",
    ),
    ...when(hasFindings, "$(warning) Show the findings", "workbench.panel.markers.view.focus"),
    ...when(state?.status === "compared", "$(diff) Open the side-by-side view", "scopediff.openSideBySide"),
    ...when(
      state !== undefined && state.status !== "syntax" && !lacksSyntax,
      "$(paintcan) Toggle Sublime's colours",
      "scopediff.toggleSublimeColors",
    ),
    ...when(isOn, "$(file-code) Choose the Sublime syntax…", "scopediff.chooseSyntax"),
    ...when(hasWorkspace, "$(folder) Compare the workspace", "scopediff.compareWorkspace"),
    separator,
    ...when(isOn, `$(eye-closed) Turn off for ${language}`, "scopediff.turnOffForLanguage"),
    ...when(isOn && hasWorkspace, "$(eye-closed) Turn off for this workspace", "scopediff.turnOffForWorkspace"),
    { label: "$(comment) Choose when the hover appears…", command: "scopediff.chooseHover" },
    separator,
    { label: "$(inspect) Inspect the scopes at the cursor", command: "scopediff.inspector.focus" },
    { label: "$(pulse) Show the reference's health", command: "scopediff.health.focus" },
    { label: "$(arrow-swap) Switch the reference…", command: "scopediff.switchReference" },
    { label: "$(output) Show the log", command: "scopediff.showLog" },
  ];
  // The first line of a failure only says that there was one.
  const summary = state && statusText(state).details.slice(0, "reason" in state ? 2 : 1);
  const placeHolder = summary?.join(" ");
  const picked = await vscode.window.showQuickPick(actions, { title: "Scopediff", placeHolder });
  if (picked?.command) await vscode.commands.executeCommand(picked.command, ...(picked.args ?? []));
}
