// The palette's "Run Syntax Tests". Each resolves to what `scopediff test --format json` would print.
import { dirname } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../base/input-error";
import { isSyntaxFile } from "../../packages/file-kinds";
import type { TestReport } from "../../report/tests/json";
import { summaryOf } from "../../report/tests/text";
import { colorsOf } from "../../report/text-style";
import { findTests } from "../../service/testing/find-tests";
import { adoptOwnPackages } from "../../service/testing/own-packages";
import { testsOfSyntax } from "../../service/testing/run-tests";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import { currentEditor, showFailure } from "../commands";
import type { Context } from "../context";
import { diskPathOf, fileNameOf } from "../documents/paths";
import { syntaxName } from "../names";
import { syntaxOfDocument } from "./current-syntax";
import type { Explorer } from "./explorer";
import { headerOfDocument, isTestDocument, refuseBrokenHeader, sourcesOf } from "./test-documents";

const SUMMARY_SHOWN_MS = 8_000;

const HOW_TO_START = `Their names start with ${TEST_FILE_PREFIX}. "Generate Assertions" makes one from a sample.`;

type Outcome = Promise<TestReport | undefined>;

/** In a syntax there is nothing to run but its tests, so one key binding serves both kinds of file. */
export function runCurrentFile(context: Context, explorer: () => Explorer): Outcome {
  const { document } = currentEditor();
  if (isTestDocument(document)) return run(context, explorer(), [document.uri]);
  if (isSyntaxFile(document.uri.path)) return runCurrentSyntax(context, explorer);
  refuseBrokenHeader(document);
  const advice = 'Run the tests of its syntax, or make a test of it with "Generate Assertions".';
  throw new InputError("no-test-header", `${fileNameOf(document.uri)} has no SYNTAX TEST header. ${advice}`);
}

export async function runCurrentSyntax(context: Context, explorer: () => Explorer): Outcome {
  const { service } = context;
  const { document } = currentEditor();
  const path = diskPathOf(document.uri);
  const isSyntax = path !== undefined && isSyntaxFile(path) && !headerOfDocument(document);
  const uris = await explorer().search();
  if (
    path !== undefined &&
    !vscode.workspace.getWorkspaceFolder(document.uri) &&
    (isSyntax || isTestDocument(document))
  ) {
    const near = await findTests([dirname(path)]);
    const known = new Set(uris.map(diskPathOf));
    for (const test of near) if (test.found && !known.has(test.path)) uris.push(vscode.Uri.file(test.path));
    await adoptOwnPackages(service, near, []);
  }
  const syntax = isSyntax ? path : await syntaxOfDocument(context, document);
  if (syntax === undefined) return undefined;

  const sources = sourcesOf(uris);
  const naming = new Set(await testsOfSyntax(service, syntax, sources));
  const chosen = uris.filter((_, index) => sources[index] && naming.has(sources[index]));
  if (chosen.length > 0) return run(context, explorer(), chosen);
  const name = isSyntax ? fileNameOf(document.uri) : syntaxName(syntax);
  throw new InputError("no-tests", `No syntax test here names ${name} in its header. ${HOW_TO_START}`);
}

export async function runWorkspace(context: Context, explorer: () => Explorer): Outcome {
  const uris = await explorer().search();
  if (uris.length > 0) return run(context, explorer(), uris);
  throw new InputError("no-tests", `There are no syntax tests in this workspace. ${HOW_TO_START}`);
}

async function run(context: Context, explorer: Explorer, uris: readonly vscode.Uri[]): Outcome {
  const report = await explorer.run(uris);
  if (!report) return undefined;
  const passed = report.files.every(({ status }) => status === "passed");
  const [summary = ""] = summaryOf(report.files, colorsOf({}));
  const hasError = report.files.some(({ status }) => status === "error");
  const text = hasError ? "Some syntax tests could not be run" : summary;
  vscode.window.setStatusBarMessage(`$(${passed ? "pass" : "error"}) ${text}`, SUMMARY_SHOWN_MS);
  // This one has a remedy, which only a notification can offer.
  const lacking = report.files.find(({ code }) => code === "no-packages");
  if (lacking) void showFailure(context, new InputError("no-packages", lacking.reason ?? ""));
  return report;
}
