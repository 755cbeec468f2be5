// The palette's "Run Syntax Tests". Each resolves to what `scopediff test --format json` would print.
import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import { isSyntaxFile, isTestFile } from "../../packages/file-kinds";
import { plural } from "../../report/wording";
import { hasGrammarTestHeader, hasSnapshot } from "../../service/find-tests";
import { adoptOwnPackages } from "../../service/own-packages";
import { findTests, runTests, testsOfSyntax } from "../../service/tests";
import { isGrammarTestHeader } from "../../syntax-test/grammar-test";
import { TEST_FILE_PREFIX } from "../../syntax-test/header";
import type { TestReport } from "../../syntax-test/report";
import {
  currentEditor,
  diskPathOf,
  documentAt,
  fileNameOf,
  headerOfDocument,
  isDefinition,
  isInWorkspace,
  isTestDocument,
} from "../common/documents";
import { showFailure, type FeatureContext } from "../common/feature";
import type { Explorer } from "./explorer";
import type { RunMode } from "./run";
import { isRunnable, refuseBrokenHeader, sourceOf, syntaxOfDocument } from "./test-documents";

const SUMMARY_SHOWN_MS = 8_000;

const STATUS_WORDS = { failed: "failed", error: "could not be run", skipped: "skipped", passed: "passed" };

const HOW_TO_START = `Their names start with ${TEST_FILE_PREFIX}. "Generate Assertions" makes one from a sample.`;

const HOW_TO_START_WITH_GRAMMAR = '"Update Snapshots" makes one of a sample.';

type Outcome = Promise<TestReport | undefined>;

/** In a syntax or a grammar there is nothing to run but its tests, so one key binding serves both kinds of file. */
export function runCurrentFile(context: FeatureContext, explorer: () => Explorer): Outcome {
  const { document } = currentEditor();
  if (isRunnable(document)) return run(context, explorer(), [document.uri]);
  if (isDefinition(document)) return runCurrentSyntax(context, explorer);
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
  } else if (isGrammarTestHeader(document.lineAt(0).text) || (path !== undefined && hasSnapshot(path))) {
    // Only running it tells which of the project's grammars it is read with.
    const [own] = (await runTests(service, [sourceOf(document.uri)])).files;
    if (!own?.vscode) return run(context, explorer(), [document.uri]);
    syntax = own.vscode.source;
  } else {
    syntax = path !== undefined && isDefinition(document) ? path : await syntaxOfDocument(context, document);
  }
  if (syntax === undefined) return undefined;

  const chosen = (await testsOfSyntax(service, syntax, [...candidates.values()])).map(({ uri }) => uri);
  if (chosen.length > 0) return run(context, explorer(), chosen);
  throw new InputError(
    "no-tests",
    `No syntax test here is for ${basename(syntax)}. ${isSyntaxFile(syntax) ? HOW_TO_START : HOW_TO_START_WITH_GRAMMAR}`,
  );
}

export async function runWorkspace(context: FeatureContext, explorer: () => Explorer): Outcome {
  const uris = (await explorer().search()).filter(isInWorkspace);
  if (uris.length > 0) return run(context, explorer(), uris);
  throw new InputError("no-tests", `There are no syntax tests in this workspace. ${HOW_TO_START}`);
}

/** What the Test Explorer's menu or a failure's button passes to a command. */
export type TestTarget = vscode.TestItem | { readonly test: vscode.TestItem };

/** Accepts what the grammar does now: for the tests chosen, or else for the current file, which may be a new sample. */
export async function updateSnapshots(
  context: FeatureContext,
  explorer: () => Explorer,
  targets: readonly TestTarget[],
): Outcome {
  const items = targets.map((target) => ("test" in target ? target.test : target));
  const uris = items.length > 0 ? explorer().grammarTestsUnder(items) : [currentEditor().document.uri];
  const samples: vscode.Uri[] = [];
  for (const uri of uris) {
    const path = diskPathOf(uri);
    if (path === undefined) throw new InputError("not-saved", "Save this file first: its snapshot is kept beside it.");
    const document = documentAt(uri);
    // The snapshot holds the sample's text, so the file has to have the same.
    if (document?.isDirty && !(await document.save())) return undefined;
    if (hasSnapshot(path) || !(isTestFile(path) || hasGrammarTestHeader(path))) samples.push(uri);
  }
  if (samples.length === 0) {
    throw new InputError("no-tests", "There is no snapshot here. A file with assertions is not a sample.");
  }
  const report = await run(context, explorer(), samples, { updateSnapshots: true });
  const stopped = report?.files.find(({ reason }) => reason !== undefined);
  if (stopped) {
    void showFailure(context, new InputError(stopped.code ?? "", `${basename(stopped.path)}: ${stopped.reason}`));
  }
  return report;
}

/** A syntax or a test from outside the workspace brings the tests of its folder along. */
async function testsInSameFolder({ service }: FeatureContext, document: vscode.TextDocument): Promise<vscode.Uri[]> {
  const path = diskPathOf(document.uri);
  if (path === undefined || isInWorkspace(document.uri)) return [];
  if (!isSyntaxFile(path) && !isTestDocument(document)) return [];
  const tests = (await findTests([dirname(path)])).filter(({ found }) => found);
  await adoptOwnPackages(service, [...tests, sourceOf(document.uri)], []);
  return tests.map((test) => vscode.Uri.file(test.path));
}

async function run(context: FeatureContext, explorer: Explorer, uris: readonly vscode.Uri[], mode?: RunMode): Outcome {
  const report = await explorer.run(uris, mode);
  if (!report) return undefined;
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const count = report.files.filter((file) => file.status === status).length;
    return count > 0 ? `${count} ${words}` : [];
  });
  const written = report.files.filter(({ snapshot }) => snapshot?.updated).length;
  if (mode?.updateSnapshots) counts.push(`${plural(written, "snapshot")} written`);
  const icon = report.files.every(({ status }) => status === "passed") ? "pass" : "error";
  vscode.window.setStatusBarMessage(`$(${icon}) Syntax tests: ${counts.join(", ")}`, SUMMARY_SHOWN_MS);
  // Missing packages can be downloaded, and only a notification can offer the button.
  const lacking = report.files.find(({ code }) => code === "no-packages");
  if (lacking) void showFailure(context, new InputError("no-packages", lacking.reason ?? ""));
  return report;
}
