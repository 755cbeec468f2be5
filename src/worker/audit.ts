import { CorpusText } from "../audit/corpus";
import { mayBeBroken, mayBeTaste, testsRecovery } from "../audit/doubts";
import { blamedRule, blamedSide } from "../audit/rank";
import { reduce, type Reduction } from "../audit/reduce";
import { regressionTest } from "../audit/regression-test";
import type { AuditGroup, RegressionTest } from "../audit/results";
import { readInWindows, type TokensOf } from "../audit/windows";
import { groupId } from "../compare/groups";
import type { TestClaim } from "../compare/options";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import { otherSide, type Finding, type Side } from "../core/finding";
import { countLines, type Lines } from "../core/lines";
import { comparePositions, type Position } from "../core/position";
import type { SublimeProvenance, VsCodeProvenance } from "../core/results";
import { commentTokensFor } from "../syntax-test/comment-tokens";
import type { Tokenize } from "../syntax-test/draft";
import type { WorkerContext } from "./context";
import { Document, type DocumentInput, type DocumentSetup } from "./document";
import { withRules } from "./rules";

// What a worker does for `audit`: finding the disagreements in one file of the corpus, and reducing one of them.

/** A finding with the window of the corpus that showed it. */
export interface CorpusFinding extends Pick<AuditGroup, "origin" | "finding" | "isFromTest"> {
  readonly lines: Lines;
  readonly setup: DocumentSetup;
  readonly claim: TestClaim | undefined;
}

export interface FileAudit {
  readonly vscode: VsCodeProvenance;
  readonly sublime: SublimeProvenance;
  readonly lines: number;
  readonly unchecked: number;
  /** By the id of their group. Repeats share the lines of their window, so they cost little to send. */
  readonly findings: ReadonlyMap<string, readonly CorpusFinding[]>;
  readonly notes: readonly string[];
}

export interface CorpusInput extends DocumentInput {
  /** A file in any other language is refused. */
  readonly languages?: readonly string[];
}

export async function auditFile(context: WorkerContext, input: CorpusInput): Promise<FileAudit> {
  const whole = await readCorpusFile(context, input);
  const setup = await pinnedSetup(whole, input.setup);
  const tokenize = await tokensOfSublime(whole);
  const corpus = new CorpusText(whole.lines, tokenize);
  const { vscode, sublime, comparison } = await new Document(context, [...corpus.lines], setup).compare({});
  const findings = new Map<string, CorpusFinding[]>();
  const notes = new Set(whole.notes.map(({ message }) => message));
  let misread = 0;

  const unchecked = await readInWindows(corpus, tokenize, {
    async read(lines, origins) {
      const document = new Document(context, [...lines], setup);
      const claimAt = ({ line, column }: Position) => corpus.claimAt({ line: origins[line] ?? 0, column });
      const compared = await document.compare({ claimAt, isRepetitive: true });
      return { document, compared, all: compared.comparison.findings() };
    },
    runawaysIn: ({ all }) => all.filter(({ kind }) => kind === "runaway"),
    async take({ lines, origins, from, to }, { document, compared, all }) {
      const isJudged = (line: number) => line >= from && line < to && corpus.readsAsInFile(origins[line] ?? 0);
      for (let line = from; line < to; line++) if (!isJudged(line)) misread++;
      for (const { code, message } of compared.notes) if (code !== "long-lines") notes.add(message);
      misread += compared.comparison.skippedLines().filter(isJudged).length;
      // A window has only the context that Sublime needs, and VS Code may need more, such as the `#if` of an `#endif`.
      const isFromCutting = ({ kind, start }: Finding) =>
        kind !== "runaway" && comparison.agreesAt({ line: origins[start.line] ?? 0, column: start.column });
      const own = all.filter((finding) => isJudged(finding.start.line) && !isFromCutting(finding));
      for (const finding of await withRules(own, document, compared)) {
        const start = { line: origins[finding.start.line] ?? 0, column: finding.start.column };
        // A runaway shows on the line after its cause.
        const isBroken = finding.runaway && corpus.isMarkedInvalid(start.line, start.line + 1);
        remember(findings, auditGroupId(finding), () => []).push({
          finding: { ...finding, explanations: undefined },
          lines,
          setup,
          origin: { path: input.name, line: corpus.fileLines[start.line] ?? 0, column: start.column },
          isFromTest: corpus.isTest,
          claim: isBroken ? "broken" : corpus.claimAt(start),
        });
      }
    },
  });
  return {
    vscode: vscode.provenance,
    sublime: sublime.provenance,
    lines: countLines(corpus.lines),
    unchecked: unchecked.length + misread,
    findings,
    notes: [...notes],
  };
}

interface ReduceRequest extends DocumentInput, Partial<Pick<CorpusFinding, "claim">> {
  readonly finding: Finding;
}

/** A small document with the same disagreement from the same rule, if the text has one. */
export async function reduceFinding(context: WorkerContext, request: ReduceRequest): Promise<Reduction | undefined> {
  const { finding, claim } = request;
  const whole = Document.read(context, request);
  const setup = await pinnedSetup(whole, request.setup);
  const readTrusted = (document: Document) => document[otherSide(blamedSide(finding))]();

  return reduce(
    { lines: whole.lines, tokens: (await readTrusted(whole)).tokens, isBroken: claim === "broken" },
    finding,
    async (lines) => {
      const document = new Document(context, [...lines], setup);
      return {
        tokens: (await readTrusted(document)).tokens,
        async findingAt(position) {
          const compared = await document.compare({ naming: finding.kind === "naming", claimAt: () => claim });
          const isCandidate = ({ start, group }: Finding) =>
            group === finding.group && comparePositions(start, position) === 0;
          const [found] = await withRules(compared.comparison.findings().filter(isCandidate), document, compared);
          return found && blamedRule(found, blamedSide(finding)) === blamedRule(finding) ? found : undefined;
        },
      };
    },
  );
}

interface SampleRequest extends ReduceRequest, Pick<CorpusFinding, "isFromTest"> {
  /** Also write a regression test: for the suspect, or else for this side. */
  readonly testFor?: Side;
}

/** The reduction of a finding of the corpus, with the signs that rank it. */
export async function auditSample(
  context: WorkerContext,
  request: SampleRequest,
): Promise<(Reduction & Omit<AuditGroup, "id" | "count" | "origin" | "isFromTest">) | undefined> {
  const { setup, testFor, claim, isFromTest } = request;
  const reduction = await reduceFinding(context, request);
  if (!reduction) return undefined;
  const sample = Document.read(context, { name: request.name, text: reduction.sample, setup });
  const { vscode, sublime, comparison } = await sample.compare({});
  const tokens = { vscode: vscode.tokens, sublime: sublime.tokens };
  const isEvident = (comparison.findingAt(reduction.finding.start)?.suspect ?? "unknown") !== "unknown";
  return {
    ...reduction,
    invalidCode: claim === "broken" || !reduction.isComplete || (isFromTest && testsRecovery(reduction)),
    mayBeBroken: isFromTest && mayBeBroken(reduction, await tokensOfSublime(sample)),
    mayBeTaste: mayBeTaste(reduction.finding, tokens, isEvident),
    isEvident,
    test: testFor && (await testOf(sample, reduction.finding, testFor)),
  };
}

async function testOf(sample: Document, finding: Finding, ownSide: Side): Promise<RegressionTest | undefined> {
  const { vscode, sublime } = await sample.compare({});
  const { preferences } = (await sample.choices.syntax()).sublime.embedded;
  return regressionTest(finding, finding.suspect === "unknown" ? ownSide : finding.suspect, {
    lines: sample.lines,
    tokens: { vscode: vscode.tokens, sublime: sublime.tokens },
    grammar: vscode.provenance.grammar,
    syntax: sublime.provenance.syntax,
    comment: commentTokensFor(sublime.tokens, preferences),
    tokenize: await tokenizerOf(sample),
  });
}

/** Refuses a file of another language before it is read, since a folder may hold anything. */
export async function readCorpusFile(context: WorkerContext, input: CorpusInput): Promise<Document> {
  const requireLanguage = async (document: Document) => {
    const language = input.languages && (await document.choices.language()).language;
    if (language !== undefined && !input.languages?.includes(language)) {
      throw new InputError("other-language", `This is ${language}, which was not asked about.`);
    }
    return document;
  };
  try {
    return await requireLanguage(Document.read(context, input));
  } catch (error) {
    if (error instanceof InputError) await requireLanguage(new Document(context, [""], input.setup));
    throw error;
  }
}

async function tokenizerOf(document: Document): Promise<Tokenize> {
  const { sublime, resource: syntax } = await document.choices.syntax();
  return (lines) => sublime.embedded.tokenize({ lines, syntax });
}

export async function tokensOfSublime(document: Document): Promise<TokensOf> {
  const tokenize = await tokenizerOf(document);
  return (lines) => tokenize(lines).tokens;
}

/** For parts of a document, which lack its first line. They are read again and again, so the engine reads them. */
export async function pinnedSetup({ choices }: Document, setup: DocumentSetup): Promise<DocumentSetup> {
  const [{ language }, { resource }] = [await choices.language(), await choices.syntax()];
  const isNamed = setup.syntax !== undefined || setup.inlineSyntax !== undefined;
  return { ...setup, language, syntax: isNamed ? setup.syntax : resource, reference: "embedded" };
}

/** Two rules that go wrong in the same way are two things to fix. */
function auditGroupId(finding: Finding): string {
  return groupId([finding.group, finding.rules?.[blamedSide(finding)]?.name ?? ""]);
}
