// A test's failures, with the rules behind them, for Problems and for the Test Explorer.
import * as vscode from "vscode";
import { InputError } from "../../core/errors";
import type { Explanation, RuleLocation } from "../../core/reading";
import { unlessStale } from "../../service/open-document";
import { adoptOwnPackages } from "../../service/own-packages";
import type { Service } from "../../service/service";
import { runTests, type TestSource } from "../../service/tests";
import type { FailureReport, TestFileReport } from "../../syntax-test/report";
import { createDiagnostic } from "../common/diagnostic";
import { isInWorkspace, toEditorRange } from "../common/documents";
import { locationOf } from "../common/rule-links";
import { messagesOf, type Message } from "./messages";
import { homeOnDisk, sourceOf } from "./test-documents";

export interface ExplainedMessage extends Message {
  /** The rule that matched the text, if one did, and then the open contexts, innermost first. */
  readonly rules: readonly { readonly label: string; readonly location: vscode.Location }[];
}

/** The rule and the context round it, or two contexts, are what gave the scopes that a test looks at. */
const MAX_RELATED_RULES = 2;

export async function explainedMessages(
  service: Service,
  { source, file, signal }: { source: TestSource; file: TestFileReport; signal: AbortSignal },
): Promise<ExplainedMessage[]> {
  const messages = messagesOf(file);
  const failures = messages.flatMap(({ failure }) =>
    failure?.check === "scope" || failure?.check === "snapshot" ? failure : [],
  );
  const explanations = await explain(service, { source, file, failures, signal });
  return messages.map((message) => {
    const { failure } = message;
    const { rule, contexts = [] } = (failure && explanations[failures.indexOf(failure)]) ?? {};
    const [matched, open] = failure?.side === "vscode" ? ["The rule", "Inside"] : ["The rule in", "The context"];
    const link = (kind: string, place: RuleLocation) => ({
      label: `${kind} ${place.name}`,
      location: locationOf(place),
    });
    const outer = contexts.toReversed().map((context) => link(open, context));
    return { ...message, rules: rule ? [link(matched, rule), ...outer] : outer };
  });
}

/** Asks the embedded engine whoever ran the test, since real Sublime does not name its rules. */
async function explain(
  { workers }: Service,
  request: { source: TestSource; file: TestFileReport; failures: readonly FailureReport[]; signal: AbortSignal },
): Promise<Explanation[]> {
  const { source, file, failures, signal } = request;
  if (failures.length === 0) return [];
  const test = { name: source.path, text: source.text, failures };
  const setup = { syntax: file.sublime?.syntax, language: file.vscode?.language, reference: "embedded" as const };
  const options = { subject: source.path, signal };
  try {
    return await (file.dialect && file.vscode
      ? workers.run("explainGrammarFailures", { ...test, scope: file.vscode.grammar }, options)
      : workers.run("explainFailures", { ...test, setup }, options));
  } catch (error) {
    // The failures are worth showing without their links.
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Runs a test as it is in the editor. Each failure is marked on its assertion. */
export async function failureDiagnostics(
  service: Service,
  document: vscode.TextDocument,
  cancelled: AbortSignal,
): Promise<vscode.Diagnostic[]> {
  const { uri } = document;
  const source = { ...sourceOf(uri), text: document.getText() };
  if (homeOnDisk(uri) !== undefined && !isInWorkspace(uri)) {
    await adoptOwnPackages(service, [source], []);
  }
  const messages = await unlessStale(service, async (stale) => {
    const signal = AbortSignal.any([cancelled, stale]);
    const [file] = (await runTests(service, [source], { signal })).files;
    if (!file) return [];
    // Any edit makes a snapshot differ, which is no news while typing.
    const failures = file.failures.filter(({ check }) => check !== "snapshot");
    return explainedMessages(service, { source, file: { ...file, failures }, signal });
  });
  return (messages?.result ?? []).map(diagnosticOf);
}

function diagnosticOf({ text, range, failure, rules }: ExplainedMessage): vscode.Diagnostic {
  const tested = toEditorRange(range);
  if (!failure) return createDiagnostic(tested, text, "info", "test-note");
  const { assertion } = failure;
  const own =
    assertion &&
    new vscode.Range(assertion.line - 1, assertion.column - 1, assertion.line - 1, assertion.text.trimEnd().length);
  const diagnostic = createDiagnostic(own ?? tested, text.split("\n\n")[0] ?? "", "error", "failed-assertion");
  diagnostic.relatedInformation = rules
    .slice(0, MAX_RELATED_RULES)
    .map(({ label, location }) => new vscode.DiagnosticRelatedInformation(location, label));
  return diagnostic;
}
