// The palette's "Run Syntax Tests". Each resolves to what `scopediff test --format json` would print.
import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import { isSyntaxFile } from "../../packages/file-kinds";
import { adoptOwnPackages } from "../../service/own-packages";
import { findTests, testsOfSyntax } from "../../service/tests";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import type { TestReport } from "../../syntax-test/report";
import { diskPathOf, fileNameOf, headerOfDocument, isTestDocument } from "../common/documents";
import { currentEditor, showFailure, type FeatureContext } from "../common/feature";
import type { Explorer } from "./explorer";
import { refuseBrokenHeader, sourceOf, syntaxOfDocument } from "./test-documents";

const SUMMARY_SHOWN_MS = 8_000;

const STATUS_WORDS = { failed: "failed", error: "could not be run", skipped: "skipped", passed: "passed" };

const HOW_TO_START = `Their names start with ${TEST_FILE_PREFIX}. "Generate Assertions" makes one from a sample.`;

type Outcome = Promise<TestReport | undefined>;

/** In a syntax there is nothing to run but its tests, so one key binding serves both kinds of file. */
export function runCurrentFile(context: FeatureContext, explorer: () => Explorer): Outcome {
  const { document } = currentEditor();
  if (isTestDocument(document)) return run(context, explorer(), [document.uri]);
  if (isSyntaxFile(document.uri.path)) return runCurrentSyntax(context, explorer);
  refuseBrokenHeader(document);
  const advice = 'Run the tests of its syntax, or make a test of it with "Generate Assertions".';
  throw new InputError("no-test-header", `${fileNameOf(document.uri)} has no SYNTAX TEST header. ${advice}`);
}

export async function runCurrentSyntax(context: FeatureContext, explorer: () => Explorer): Outcome {
  const { service } = context;
  const { document } = currentEditor();
  const uris = [...(await explorer().search()), ...(await testsInSameFolder(context, document))];
  const candidates = new Map(uris.map((uri) => [uri.toString(), { uri, ...sourceOf(uri) }]));

  const header = headerOfDocument(document);
  const path = diskPathOf(document.uri);
  let syntax: string | undefined;
  if (header) {
    const [named] = await service.workers.run("syntaxesOfTests", [
      { path: sourceOf(document.uri).path, syntax: header.syntax },
    ]);
    // Running it says what is wrong with the name.
    if (!named) return run(context, explorer(), [document.uri]);
    syntax = named.resource;
  } else {
    syntax = path !== undefined && isSyntaxFile(path) ? path : await syntaxOfDocument(context, document);
  }
  if (syntax === undefined) return undefined;

  const chosen = (await testsOfSyntax(service, syntax, [...candidates.values()])).map(({ uri }) => uri);
  if (chosen.length > 0) return run(context, explorer(), chosen);
  throw new InputError("no-tests", `No syntax test here names ${basename(syntax)} in its header. ${HOW_TO_START}`);
}

export async function runWorkspace(context: FeatureContext, explorer: () => Explorer): Outcome {
  const isInWorkspace = (uri: vscode.Uri) => vscode.workspace.getWorkspaceFolder(uri) !== undefined;
  const uris = (await explorer().search()).filter(isInWorkspace);
  if (uris.length > 0) return run(context, explorer(), uris);
  throw new InputError("no-tests", `There are no syntax tests in this workspace. ${HOW_TO_START}`);
}

/** A syntax or a test from outside the workspace brings the tests of its folder along. */
async function testsInSameFolder({ service }: FeatureContext, document: vscode.TextDocument): Promise<vscode.Uri[]> {
  const path = diskPathOf(document.uri);
  if (path === undefined || vscode.workspace.getWorkspaceFolder(document.uri)) return [];
  if (!isSyntaxFile(path) && !isTestDocument(document)) return [];
  const tests = (await findTests([dirname(path)])).filter(({ found }) => found);
  await adoptOwnPackages(service, [...tests, sourceOf(document.uri)], []);
  return tests.map((test) => vscode.Uri.file(test.path));
}

async function run(context: FeatureContext, explorer: Explorer, uris: readonly vscode.Uri[]): Outcome {
  const report = await explorer.run(uris);
  if (!report) return undefined;
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const count = report.files.filter((file) => file.status === status).length;
    return count > 0 ? `${count} ${words}` : [];
  });
  const icon = report.files.every(({ status }) => status === "passed") ? "pass" : "error";
  vscode.window.setStatusBarMessage(`$(${icon}) Syntax tests: ${counts.join(", ")}`, SUMMARY_SHOWN_MS);
  // Missing packages can be downloaded, and only a notification can offer the button.
  const lacking = report.files.find(({ code }) => code === "no-packages");
  if (lacking) void showFailure(context, new InputError("no-packages", lacking.reason ?? ""));
  return report;
}
