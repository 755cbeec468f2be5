// The two results that are drawn from a comparison: one for reports, and a lighter one for the editor.
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import { SEVERITIES, type Finding, type SelectorPair } from "../core/finding";
import type { ComparedFile, DocumentComparison } from "../core/results";
import { checkReportSize, comparedFile, highlightingOf } from "./compared-file";
import type { WorkerContext } from "./context";
import { Document, type DocumentInput, type DocumentUpdate } from "./document";
import { withRules } from "./rules";

/** Nobody reads more, and the editor's thread takes them in within a frame. */
const MAX_DOCUMENT_FINDINGS = 500;

/** A finding in deeply nested text carries two deep stacks, so the list is cut by its scopes too. */
const MAX_DOCUMENT_SCOPES = 20_000;

export interface Listing {
  /** List `naming` findings too. */
  readonly all?: boolean;
  /** List the findings, of any kind, that change the colour. It needs a theme. */
  readonly visible?: boolean;
  /** Keep both sides' tokens, for the HTML page. */
  readonly highlighting?: boolean;
}

interface FileRequest extends DocumentInput, Listing {
  /** It was found in a folder, not named. */
  readonly found?: boolean;
}

export async function compareFile(context: WorkerContext, request: FileRequest): Promise<ComparedFile> {
  const document = await readIfComparable(context, request);
  const { lines } = document;
  await document.requireBothSides();
  const theme = await (request.visible ? context.theme() : context.optionalTheme());
  const compared = await document.compare({
    naming: request.all,
    visible: request.visible && theme ? (a, b) => theme.differs(a, b) : undefined,
  });
  const { vscode, sublime, comparison, notes } = compared;
  const findings = comparison.findings();
  const scopes = findings.reduce((count, finding) => count + scopeCount(finding), 0);
  checkReportSize(scopes, `Compare a part of the file${request.all ? ", or leave out --all" : ""}.`);

  const tokens = { vscode: vscode.tokens, sublime: sublime.tokens };
  return comparedFile({
    path: request.name,
    lines,
    vscode: vscode.provenance,
    sublime: sublime.provenance,
    findings: await withRules(findings, document, compared),
    listedKinds: comparison.listedKinds(),
    habits: comparison.habits(),
    notes,
    theme,
    highlighting: request.highlighting ? highlightingOf(lines, tokens, theme) : undefined,
  });
}

/** The side-by-side page. It is rendered here because a large one would stall the editor's thread. */
export async function comparePage(context: WorkerContext, request: FileRequest): Promise<string> {
  const { compareHtml } = await import("../report/html/page");
  return compareHtml([await compareFile(context, { ...request, highlighting: true })]);
}

export async function compareDocument(
  context: WorkerContext,
  request: DocumentUpdate & { readonly all: boolean },
): Promise<DocumentComparison> {
  const document = Document.updated(context, request);
  const compared = await document.compare({ naming: request.all });
  const findings = compared.comparison.findings();
  const counts = { error: 0, warning: 0, info: 0, hint: 0 };
  for (const { severity } of findings) counts[severity]++;
  return {
    status: "compared",
    vscode: compared.vscode.provenance,
    sublime: compared.sublime.provenance,
    findings: lightened(await withRules(mostSevere(findings), document, compared)),
    counts,
    notes: compared.notes,
  };
}

/** That an image or a huge log in a folder cannot be read is no fault, since it would not have been compared anyway. */
async function readIfComparable(context: WorkerContext, request: FileRequest): Promise<Document> {
  try {
    return Document.read(context, request);
  } catch (error) {
    if (error instanceof InputError && request.found)
      await new Document(context, [""], request.setup).requireBothSides();
    throw error;
  }
}

/** In document order. */
function mostSevere(findings: readonly Finding[]): Finding[] {
  const kept = new Set<Finding>();
  let scopes = 0;
  for (const severity of SEVERITIES) {
    for (const finding of findings) {
      if (kept.size >= MAX_DOCUMENT_FINDINGS || scopes >= MAX_DOCUMENT_SCOPES) break;
      if (finding.severity !== severity) continue;
      kept.add(finding);
      scopes += scopeCount(finding);
    }
  }
  return findings.filter((finding) => kept.has(finding));
}

function scopeCount({ vscode, sublime }: Finding): number {
  return vscode.length + sublime.length;
}

/**
 * Drops the patterns, which can run to tens of kilobytes, and lets repeats share their rules and their pair. A message
 * between threads holds a shared object once, which spares the editor's thread most of the time that it takes to unpack.
 */
function lightened(findings: readonly Finding[]): Finding[] {
  const rules = new Map<string, Finding["rules"]>();
  const pairs = new Map<string, SelectorPair>();
  return findings.map((finding) => ({
    ...finding,
    explanations: undefined,
    pair: remember(pairs, JSON.stringify(finding.pair), () => finding.pair),
    rules: remember(rules, JSON.stringify(finding.rules), () => finding.rules),
  }));
}
