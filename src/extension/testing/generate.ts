import { existsSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import type { Finding } from "../../core/finding";
import { splitLines } from "../../core/lines";
import { plural } from "../../report/wording";
import { adoptOwnPackages } from "../../service/own-packages";
import { isAssertionLine, parseAssertions } from "../../syntax-test/assertions";
import { applyInsertions, type Insertion } from "../../syntax-test/draft";
import type { GeneratedAssertions } from "../../syntax-test/generate";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import { currentEditor, fromEditorPosition, headerOfDocument, isTestDocument } from "../common/documents";
import type { FeatureContext } from "../common/feature";
import type { LiveDocument } from "../common/live-document";
import type { Explorer } from "./explorer";
import { homeOnDisk, refuseBrokenHeader, sourceOf, syntaxOfDocument } from "./test-documents";

const WOULD_CHANGE_READING = "an assertion there would change how the text after it is read";

/** Writes assertions for the selections. A file that is not meant as a test is left alone: a copy of it gets them. */
export async function generateAssertions(context: FeatureContext): Promise<void> {
  const { document, selections } = currentEditor();
  const { version } = document;
  refuseBrokenHeader(document);
  const ranges = selections.map(({ start, end }) => ({
    start: fromEditorPosition(start),
    end: fromEditorPosition(end),
  }));
  const sample = await sampleOf(context, document);
  if (!sample) return;
  const input = { ...sample, target: { selections: ranges } };
  const generated = await whileGenerating(
    context.service.workers.run("generateForSelection", input, { subject: sample.path }),
  );

  if (document.isUntitled || isTestDocument(document)) {
    await insert(document, version, generated.insertions);
  } else if (hasAssertions(generated)) {
    showFirstAssertion(
      await openNewTest(document, applyInsertions(splitLines(sample.text), generated.insertions).join("\n")),
    );
  }
  const remark = remarkOn(generated, isTestDocument(document));
  if (remark !== undefined) void vscode.window.showInformationMessage(remark);
}

export function testFixes(finding: Finding, { document }: LiveDocument): vscode.Command[] {
  const title = canAssertInPlace(document, finding) ? "Assert Sublime's reading here" : "Turn into a syntax test";
  return [{ title, command: "scopediff.testDivergence", arguments: [document, finding] }];
}

/** Asserts Sublime's reading of a finding, and runs the test in both editors to show that it catches the difference. */
export async function testDivergence(
  context: FeatureContext,
  explorer: () => Explorer,
  document: vscode.TextDocument,
  finding: Finding,
): Promise<void> {
  const { service } = context;
  const { version } = document;
  const divergence = { start: finding.start, end: finding.end, vscode: finding.vscode };
  const sample = await sampleOf(context, document);
  if (!sample) return;
  const options = { subject: sample.path };
  let test = document;
  if (canAssertInPlace(document, finding)) {
    const generated = await whileGenerating(
      service.workers.run("generateForSelection", { ...sample, target: divergence }, options),
    );
    if (generated.skippedLines.length > 0) {
      throw new InputError("nothing-to-assert", `This cannot be asserted: ${WOULD_CHANGE_READING}.`);
    }
    await insert(document, version, generated.insertions);
  } else {
    const { text } = await whileGenerating(service.workers.run("generateTest", { ...sample, divergence }, options));
    const editor = await openNewTest(document, text);
    showFirstAssertion(editor);
    test = editor.document;
  }
  await explorer().run([test.uri], { side: "both" });
}

/** A test is read with the syntax in its header, and any other file with the one that it is compared with. */
async function sampleOf(context: FeatureContext, document: vscode.TextDocument) {
  const sample = { text: document.getText(), path: homeOnDisk(document.uri), language: document.languageId };
  if (headerOfDocument(document)) {
    if (sample.path !== undefined) await adoptOwnPackages(context.service, [sourceOf(document.uri)], []);
    return sample;
  }
  const syntax = await syntaxOfDocument(context, document);
  return syntax === undefined ? undefined : { ...sample, syntax };
}

/** An assertion cannot test another assertion's line. */
function canAssertInPlace(document: vscode.TextDocument, { start }: Finding): boolean {
  const header = headerOfDocument(document);
  return header !== undefined && !isAssertionLine(document.lineAt(start.line).text, header);
}

function whileGenerating<T>(work: Promise<T>): Thenable<T> {
  return vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: "Generating assertions" },
    () => work,
  );
}

/** One undo step. Lines go in at the start of the next line, so that a selection up to a line's end stays as it is. */
async function insert(document: vscode.TextDocument, version: number, insertions: readonly Insertion[]): Promise<void> {
  if (insertions.length === 0) return;
  const edit = new vscode.WorkspaceEdit();
  for (const { afterLine, lines } of insertions) {
    const text = `${afterLine + 1 < document.lineCount ? "" : "\n"}${lines.join("\n")}\n`;
    edit.insert(document.uri, document.validatePosition(new vscode.Position(afterLine + 1, 0)), text);
  }
  if (document.version === version && (await vscode.workspace.applyEdit(edit))) return;
  throw new InputError("not-edited", "Nothing was written: the file changed meanwhile, or is read-only. Try again.");
}

function showFirstAssertion(editor: vscode.TextEditor): void {
  const header = headerOfDocument(editor.document);
  const [first] = header ? parseAssertions(splitLines(editor.document.getText()), header) : [];
  if (!first) return;
  editor.selection = new vscode.Selection(first.line, first.markerColumn, first.line, first.markerColumn);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

function hasAssertions({ insertions }: GeneratedAssertions): boolean {
  return insertions.some(({ afterLine }) => afterLine >= 0);
}

function remarkOn(generated: GeneratedAssertions, isTest: boolean): string | undefined {
  const { insertions, skippedLines } = generated;

  if (skippedLines.length > 0) {
    const lines = skippedLines.length === 1 ? "One line was" : `${plural(skippedLines.length, "line")} were`;
    return `${lines} left without assertions: ${WOULD_CHANGE_READING}.`;
  }
  if (hasAssertions(generated)) return undefined;
  if (isTest && insertions.length > 0) {
    return "Added the header. Write some text below it, then generate its assertions.";
  }
  return "There is nothing new to assert here. Select text that has scopes and is not asserted yet.";
}

/** Shows a test made from a sample. It is not saved; saving puts it beside the sample, under a name that is found. */
async function openNewTest(sample: vscode.TextDocument, text: string): Promise<vscode.TextEditor> {
  const home = homeOnDisk(sample.uri);
  const document = await (home === undefined
    ? vscode.workspace.openTextDocument({ language: sample.languageId })
    : vscode.workspace.openTextDocument(vscode.Uri.file(freePathBeside(home)).with({ scheme: "untitled" })));
  const edit = new vscode.WorkspaceEdit();
  edit.insert(document.uri, new vscode.Position(0, 0), text);
  await vscode.workspace.applyEdit(edit);
  return vscode.window.showTextDocument(document);
}

function freePathBeside(sample: string): string {
  const extension = extname(sample);
  const stem = basename(sample, extension).replace(new RegExp(`^${TEST_FILE_PREFIX}`), "");
  const open = new Set(
    vscode.workspace.textDocuments.filter(({ isUntitled }) => isUntitled).map(({ uri }) => uri.fsPath),
  );
  for (let count = 1; ; count++) {
    const path = join(dirname(sample), `${TEST_FILE_PREFIX}${stem}${count > 1 ? `_${count}` : ""}${extension}`);
    if (!open.has(path) && !existsSync(path)) return path;
  }
}
