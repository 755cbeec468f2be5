// What a worker does for `diff`: reading one file with the definitions as they are and as they were.
import { changeKey, changesIn, excusedByTest, type TextChange, type VersionReading } from "../audit/changes";
import { CorpusText, sampleLines } from "../audit/corpus";
import type { ScopeChange } from "../audit/results";
import { readInWindows } from "../audit/windows";
import { pairFinder } from "../compare/align";
import { InputError } from "../core/errors";
import { SIDES, type Finding, type Side } from "../core/finding";
import { countLines, type Lines } from "../core/lines";
import type { Position } from "../core/position";
import { decidingRule, type ReadingNote, type RuleLocation } from "../core/reading";
import { isWithin } from "../files/paths";
import type { SideReading } from "../reference/reference";
import { tryParseTestHeader } from "../syntax-test/header";
import { pinnedSetup, readCorpusFile, tokensOfSublime, type CorpusInput } from "./audit";
import type { WorkerContext } from "./context";
import type { CorpusLanguage } from "./corpus";
import { scopeOf } from "./counterparts";
import { Document, type DocumentSetup } from "./document";
import { withLanguageIds } from "./named-languages";
import { atBase, setupAt, versionsOf, type BaseFolder } from "./versions";

export interface FileDiff {
  /** VS Code's, if it has one for the file. */
  readonly language?: string;
  /** The files of the definitions that read it now, where they lie in the repository. */
  readonly definitions: readonly string[];
  readonly lines: number;
  readonly unchecked: number;
  readonly changes: readonly ScopeChange[];
  readonly notes: readonly string[];
}

interface ReadVersion extends VersionReading {
  readonly document: Document;
  readonly readings: Partial<Record<Side, SideReading<{ readonly source?: string }>>>;
}

/** A file, or a window of one, in both versions. */
interface ReadText {
  readonly before: ReadVersion;
  readonly after: ReadVersion;
}

export type LanguagePair = Pick<CorpusLanguage, "language" | "syntax">;

interface DiffInput extends CorpusInput {
  readonly base: BaseFolder;
  /** A file that is in none of these is refused. */
  readonly only?: readonly LanguagePair[];
}

export async function diffFile(context: WorkerContext, input: DiffInput): Promise<FileDiff> {
  const { base } = input;
  const versions = await versionsOf(context, base);
  const whole = await readCorpusFile(versions.after, input);
  const { sides, lack } = await sidesOf(whole);
  const language = sides.includes("vscode") ? (await whole.choices.language()).language : undefined;
  const syntax = sides.includes("sublime") ? (await whole.choices.syntax()).resource : undefined;
  if (input.only && !input.only.some((each) => overlaps(each, { language, syntax }))) {
    throw new InputError("other-language", "This is in a language that was not asked about.");
  }
  const hasBoth = sides.length === SIDES.length;
  const setup = hasBoth ? await pinnedSetup(whole, input.setup) : input.setup;
  const renamed = sides.includes("sublime") && (await atBase(base, () => scopeIfRenamed(versions.before, whole)));
  const earlierSetup = renamed ? { ...setup, syntax: renamed } : setupAt(base, setup);
  const read = async (lines: Lines): Promise<ReadText> => ({
    after: await readVersion(versions.after, lines, setup, sides),
    before: await atBase(base, () => readVersion(versions.before, lines, earlierSetup, sides)),
  });
  const found = new FoundChanges(input.name, base, sides);
  for (const { message } of hasBoth ? await whole.choices.notes() : []) found.notes.add(message);

  // A sample is read whole, as its author sees it. Tests are full of runaways, which would hide most of a change.
  if (!hasBoth || !tryParseTestHeader(whole.lines[0] ?? "")) {
    const fileLines = sampleLines(whole.lines);
    const lines = fileLines.map((line) => whole.lines[line] ?? "");
    await found.add(await read(lines), undefined, (line) => fileLines[line] ?? 0);
    if (!hasBoth && found.changes.length > 0) found.notes.add(unjudgedNote(lack));
    return { language, ...found.result(countLines(lines), 0) };
  }
  const tokensOf = await tokensOfSublime(whole);
  const corpus = new CorpusText(whole.lines, tokensOf);
  const unchecked = await readInWindows(corpus, tokensOf, {
    read,
    runawaysIn: ({ before, after }) =>
      [...before.findings, ...after.findings]
        .filter(({ kind }) => kind === "runaway")
        .sort((a, b) => a.start.line - b.start.line),
    take({ origins, from, to }, text) {
      const isInWindow = ({ line }: Position) => line >= from && line < to;
      const reported = new Set<Finding | undefined>();
      const isReported = ({ start, finding }: TextChange) => {
        // A runaway that starts here may change nothing until a later line, which the next window reads without it.
        const counts = isInWindow(start) || (!!finding && isInWindow(finding.start) && !reported.has(finding));
        if (counts) reported.add(finding);
        return counts;
      };
      return found.add(text, isReported, (line) => corpus.fileLines[origins[line] ?? 0] ?? 0);
    },
  });
  const changes = found.changes.map((change) => excusedByTest(change, corpus.assertions));
  return { language, ...found.result(countLines(corpus.lines), unchecked.length), changes };
}

/** The files whose names put them in one of the languages, each with that language. */
export async function filesInLanguages(
  context: WorkerContext,
  { paths, languages }: { readonly paths: readonly string[]; readonly languages: readonly LanguagePair[] },
): Promise<(LanguagePair & { readonly path: string })[]> {
  const { detector } = await context.vscode();
  return paths.flatMap((path) => {
    const detected = detector.detect(path);
    const pair = detected === undefined ? undefined : languages.find(({ language }) => language === detected);
    return pair ? { path, ...pair } : [];
  });
}

const IN_RUNAWAY = "has changes that are neutral only because the other editor has run away there. Read them yourself.";

/** Gathers the changes of one file. */
class FoundChanges {
  readonly changes: ScopeChange[] = [];
  readonly notes = new Set<string>();
  private readonly definitions = new Set<string>();

  constructor(
    private readonly path: string,
    private readonly base: BaseFolder,
    private readonly sides: readonly Side[],
  ) {}

  /** @param fileLineOf Gives the line of the file for a line of the text. */
  async add(
    text: ReadText,
    isReported: (change: TextChange) => boolean = () => true,
    fileLineOf = (line: number) => line,
  ) {
    const { before, after } = text;
    for (const side of this.sides) {
      this.noteDefinition(text, side);
      // Finding a rule means reading its line again, so repeats go without.
      const explained = new Set<string>();
      for (const change of changesIn(after.document.lines, side, before, after).filter(isReported)) {
        const { finding, start, end, isInRunaway, ...rest } = change;
        if (isInRunaway) this.notes.add(`${this.path} ${IN_RUNAWAY}`);
        const line = fileLineOf(start.line);
        const needsRule = change.verdict !== "neutral" && !explained.has(changeKey(change));
        if (needsRule) explained.add(changeKey(change));
        this.changes.push({
          ...rest,
          path: this.path,
          start: { ...start, line },
          end: { ...end, line },
          reason: finding && withFileLines(finding.message, fileLineOf),
          rule: needsRule ? await ruleAt(after, side, start) : undefined,
        });
      }
    }
  }

  result(lines: number, unchecked: number): FileDiff {
    const { changes, definitions, notes } = this;
    return { definitions: [...definitions], lines, unchecked, changes, notes: [...notes] };
  }

  private noteDefinition({ before, after }: ReadText, side: Side): void {
    const { root, copy, name } = this.base;
    const [was, is] = [before, after].map(({ readings }) => readings[side]?.provenance.source);
    if (is !== undefined && isWithin(root, is) && !isWithin(copy, is)) {
      this.definitions.add(is);
      if (was !== undefined && !isWithin(copy, was))
        this.notes.add(`${is} is new since ${name}, where ${was} answers.`);
    }
    // An edit moves the place that a note names, but not what it quotes, such as the target of an include.
    const subjectOf = ({ code, message }: ReadingNote) => `${code} ${/"[^"]*"/.exec(message)?.[0] ?? ""}`;
    const earlier = new Set(before.readings[side]?.notes.map(subjectOf));
    for (const note of after.readings[side]?.notes ?? [])
      if (note.code === "grammar-not-built" || !earlier.has(subjectOf(note))) this.notes.add(note.message);
  }
}

async function ruleAt({ readings, document }: ReadVersion, side: Side, position: Position) {
  const [explanation] = (await readings[side]?.explain([position])) ?? [];
  const rule = decidingRule(explanation);
  if (!rule) return undefined;
  const file = (await document.fileFinder(side))(rule.source);
  return { name: rule.name, source: rule.source, position: rule.position, file } satisfies RuleLocation;
}

/** A runaway's message names places, as in "starts at 3:7" and "through line 9", in the text that was compared. */
function withFileLines(message: string, fileLineOf: (line: number) => number): string {
  return message.replace(/\b\d+(?=:\d)|(?<=\bline )\d+/g, (line) => String(fileLineOf(Number(line) - 1) + 1));
}

/** The sides that have a definition for the document, and why the other has none. Rejects if neither has. */
async function sidesOf({ choices }: Document): Promise<{ sides: Side[]; lack?: InputError }> {
  const outcomes = await Promise.allSettled([choices.language(), choices.syntax()]);
  let lack: InputError | undefined;
  for (const error of outcomes.flatMap((outcome) =>
    outcome.status === "rejected" ? [outcome.reason as unknown] : [],
  )) {
    const isLack = error instanceof InputError && ["no-grammar", "no-syntax", "no-packages"].includes(error.code);
    if (!isLack) throw error;
    if (lack) throw lack;
    lack = error;
  }
  if (!lack && (await choices.isOneDefinition())) return { sides: ["vscode"] };
  return { sides: SIDES.filter((_, index) => outcomes[index]?.status === "fulfilled"), lack };
}

function overlaps(one: LanguagePair, { language, syntax }: LanguagePair): boolean {
  return (language !== undefined && one.language === language) || (syntax !== undefined && one.syntax === syntax);
}

/** With the cause and the remedy, which are the first and the last line of a long message. */
function unjudgedNote(lack: InputError | undefined): string {
  const lines = lack?.message.split("\n") ?? [];
  const cause = lines.length > 1 ? [lines[0]?.replace(/ \w+:$/, ""), lines.at(-1)] : lines;
  return ["The other editor has no definition for some samples, so their changes are neutral.", ...cause].join(" ");
}

/** A syntax whose file had another name at the base is found there by its scope. */
async function scopeIfRenamed(before: WorkerContext, { choices }: Document): Promise<string | undefined> {
  const { sublime, resource } = await choices.syntax();
  const scope = scopeOf(sublime.packages, resource);
  const { packages } = await before.sublime();
  return scope !== undefined && !packages.has(resource) && packages.findByScope(scope) !== undefined
    ? scope
    : undefined;
}

async function readVersion(
  context: WorkerContext,
  lines: Lines,
  setup: DocumentSetup,
  sides: readonly Side[],
): Promise<ReadVersion> {
  const document = new Document(context, [...lines], setup);
  const vscode = sides.includes("vscode") ? await document.vscode() : undefined;
  const sublime = sides.includes("sublime") ? await document.sublime() : undefined;
  const accepted = withLanguageIds((await context.vscode()).catalog, setup.accepted);
  const language = vscode?.provenance.language;
  const acceptedPairOf = pairFinder(accepted.filter((pair) => (pair.language ?? language) === language));
  return {
    document,
    readings: { vscode, sublime },
    tokens: { vscode: vscode?.tokens, sublime: sublime?.tokens },
    findings: vscode && sublime ? (await document.compare({})).comparison.findings() : [],
    accepts: (stacks) => acceptedPairOf(stacks) !== undefined,
  };
}
