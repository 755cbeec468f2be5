import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { changeKey, changesIn, type TextChange, type VersionReading } from "../audit/changes";
import { CorpusText } from "../audit/corpus";
import type { ScopeChange } from "../audit/results";
import { readInWindows } from "../audit/windows";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import { SIDES, type Side } from "../core/finding";
import { countLines, type Lines } from "../core/lines";
import { decidingRule } from "../core/reading";
import { ifReadable } from "../files/file-error";
import { isWithin, pathWithin } from "../files/paths";
import type { SideReading } from "../reference/reference";
import { tryParseTestHeader } from "../syntax-test/header";
import { currentFileOf } from "../textmate/built-file";
import { readGrammarText } from "../textmate/grammar-file";
import { pinnedSetup, readCorpusFile, tokensOfSublime, type CorpusInput } from "./audit";
import type { WorkerContext } from "./context";
import { Document, type DocumentSetup } from "./document";
import { LatestValue, type WorkerSettings } from "./settings";

// What a worker does for `diff`: reading one file with the definitions as they are and as they were.

/** The earlier version of everything in `root` lies in `copy`. */
export interface BaseFolder {
  readonly root: string;
  readonly copy: string;
  /** What the user calls it. */
  readonly name: string;
}

export interface FileDiff {
  /** The files of the definitions that read it now, where they lie in the repository. */
  readonly definitions: readonly string[];
  readonly lines: number;
  readonly unchecked: number;
  readonly changes: readonly ScopeChange[];
  readonly notes: readonly string[];
}

interface Versions {
  readonly before: WorkerContext;
  readonly after: WorkerContext;
}

interface ReadVersion extends VersionReading {
  readonly document: Document;
  readonly readings: Partial<Record<Side, SideReading<{ readonly source?: string }>>>;
}

const versionsByContext = new WeakMap<
  WorkerContext,
  LatestValue<readonly [WorkerSettings, BaseFolder], Promise<Versions>>
>();

export async function diffFile(
  context: WorkerContext,
  input: CorpusInput & { readonly base: BaseFolder },
): Promise<FileDiff> {
  const { base, name: path } = input;
  const latest = remember(versionsByContext, context, () => new LatestValue(([, each]) => versionsOf(context, each)));
  const versions = await latest.get([context.settings, base]);
  const whole = await readCorpusFile(versions.after, input);
  const sides = await sidesOf(whole);
  const setup = sides.length === SIDES.length ? await pinnedSetup(whole, input.setup) : input.setup;
  const changes: ScopeChange[] = [];
  const notes = new Set<string>();
  const definitions = new Set<string>();

  const read = async (lines: Lines) => ({
    after: await readVersion(new Document(versions.after, [...lines], setup), sides),
    before: await atBase(base, () =>
      readVersion(new Document(versions.before, [...lines], setupAt(base, setup)), sides),
    ),
  });
  /** @param fileLineOf Undefined for a change that is not to be reported. */
  const take = async (
    { before, after }: Awaited<ReturnType<typeof read>>,
    fileLineOf: (change: TextChange) => number | undefined,
  ) => {
    for (const side of sides) {
      const [was, is] = [before, after].map(({ readings }) => readings[side]?.provenance.source);
      if (is !== undefined && isWithin(base.root, is) && !isWithin(base.copy, is)) {
        definitions.add(is);
        if (was !== undefined && !isWithin(base.copy, was))
          notes.add(`${is} is new since ${base.name}, where ${was} answers.`);
      }
      for (const { code, message } of after.readings[side]?.notes ?? [])
        if (code === "grammar-not-built") notes.add(message);
      const explained = new Set<string>();
      for (const change of changesIn(after.document.lines, side, before, after)) {
        const line = fileLineOf(change);
        if (line === undefined) continue;
        const isFirst = change.verdict !== "neutral" && explained.size < explained.add(changeKey(change)).size;
        const [explanation] = isFirst ? ((await after.readings[side]?.explain([change.start])) ?? []) : [];
        const rule = decidingRule(explanation);
        const { finding, start, end, ...rest } = change;
        const file = rule && (await after.document.fileFinder(side))(rule.source);
        changes.push({
          ...rest,
          path,
          start: { ...start, line },
          end: { ...end, line },
          reason: finding?.message,
          rule: rule && { name: rule.name, source: rule.source, position: rule.position, file },
        });
      }
    }
  };

  // A sample is read whole, as its author sees it. Tests are full of runaways, which would hide most of a change.
  if (sides.length < SIDES.length || !tryParseTestHeader(whole.lines[0] ?? "")) {
    await take(await read(whole.lines), ({ start }) => start.line);
    if (sides.length < SIDES.length)
      notes.add("The other editor has no definition for some samples, so their changes are neutral.");
    return { definitions: [...definitions], lines: countLines(whole.lines), unchecked: 0, changes, notes: [...notes] };
  }
  const tokensOf = await tokensOfSublime(whole);
  const corpus = new CorpusText(whole.lines, tokensOf);
  const unchecked = await readInWindows(corpus, tokensOf, {
    read,
    runawaysIn: ({ before, after }) =>
      [...before.findings, ...after.findings]
        .filter(({ kind }) => kind === "runaway")
        .sort((a, b) => a.start.line - b.start.line),
    take({ origins, from, to }, result) {
      const reported = new Set<unknown>();
      return take(result, ({ start: { line }, finding }) => {
        // A runaway that starts here may change nothing until a later line, which the next window reads without it.
        const isOwn = (at: number) => at >= from && at < to;
        if (!isOwn(line) && (!finding || !isOwn(finding.start.line) || reported.has(finding))) return undefined;
        reported.add(finding);
        return corpus.fileLines[origins[line] ?? 0];
      });
    },
  });
  return {
    definitions: [...definitions],
    lines: countLines(corpus.lines),
    unchecked: unchecked.length,
    changes,
    notes: [...notes],
  };
}

/** The sides that have a definition for the document. Rejects if neither has. */
async function sidesOf({ choices }: Document): Promise<Side[]> {
  const outcomes = await Promise.allSettled([choices.language(), choices.syntax()]);
  const errors = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason as unknown] : []));
  const isLack = (error: unknown) =>
    error instanceof InputError && ["no-grammar", "no-syntax", "no-packages"].includes(error.code);
  for (const error of errors) if (!isLack(error) || errors.length === SIDES.length) throw error;
  if (errors.length === 0 && (await choices.isOneDefinition())) return ["vscode"];
  return SIDES.filter((_, index) => outcomes[index]?.status === "fulfilled");
}

async function readVersion(document: Document, sides: readonly Side[]): Promise<ReadVersion> {
  const vscode = sides.includes("vscode") ? await document.vscode() : undefined;
  const sublime = sides.includes("sublime") ? await document.sublime() : undefined;
  const findings = vscode && sublime ? (await document.compare({})).comparison.findings() : [];
  return {
    document,
    readings: { vscode, sublime },
    tokens: { vscode: vscode?.tokens, sublime: sublime?.tokens },
    findings,
  };
}

/** An error at the base says so, and does not name the temporary folder. */
async function atBase<T>({ root, copy, name }: BaseFolder, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = error.message.replaceAll(copy, root);
    const advice =
      error.code === "file-not-found" ? " For a file that Git lacks, give --base a folder with an earlier build." : "";
    throw new InputError("bad-base", `At ${name}: ${message}${advice}`, { cause: error });
  }
}

async function versionsOf(context: WorkerContext, base: BaseFolder): Promise<Versions> {
  const { sublime, vscode } = context.settings;
  const moved = (paths: readonly string[]) => paths.map((path) => pathAt(base, path));
  const overlays = { before: new Map<string, string>(), after: new Map(vscode.overlays) };
  for (const grammar of (await context.vscode()).catalog.grammars) {
    const { path, sourcePath } = grammar;
    if (sourcePath === undefined || !isWithin(base.root, sourcePath)) continue;
    const textsOf = (file: string) =>
      [pathAt(base, file), file].map((each) => ifReadable(() => readGrammarText(each, vscode.overlays)));
    const [[builtBefore, builtAfter], [sourceBefore, sourceAfter]] = [textsOf(path), textsOf(sourcePath)];
    // Both versions are read from their source or both from their built file, so that an old build is not taken for a change.
    const isUnbuilt = builtBefore === undefined || (sourceBefore !== sourceAfter && builtBefore === builtAfter);
    const readsSource = isUnbuilt || ifReadable(() => currentFileOf(grammar, vscode.overlays).path) === sourcePath;
    if (!readsSource || sourceBefore === undefined || sourceAfter === undefined) continue;
    overlays.before.set(pathAt(base, sourcePath), sourceBefore);
    overlays.after.set(sourcePath, sourceAfter);
  }
  const before = context.withSettings({
    ...context.settings,
    sublime: {
      search: {
        ...sublime.search,
        folders: moved(sublime.search.folders),
        workspace: moved(sublime.search.workspace),
        namedFiles: moved(sublime.search.namedFiles),
        packages: sublime.search.packages.map((each) => ({ ...each, path: pathAt(base, each.path) })),
      },
      overlays: new Map(),
    },
    vscode: {
      ...vscode,
      search: { ...vscode.search, folders: moved(vscode.search.folders), workspace: moved(vscode.search.workspace) },
      overlays: overlays.before,
    },
  });
  const isSame = overlays.after.size === vscode.overlays.size;
  return {
    before,
    after: isSame
      ? context
      : context.withSettings({ ...context.settings, vscode: { ...vscode, overlays: overlays.after } }),
  };
}

/** Where the earlier version of a file or folder lies. What is outside the repository has only one. */
function pathAt({ root, copy }: BaseFolder, path: string): string {
  const steps = pathWithin(root, path);
  return steps === undefined ? path : join(copy, steps);
}

function setupAt(base: BaseFolder, setup: DocumentSetup): DocumentSetup {
  const syntaxAt = (syntax: string) => (existsSync(syntax) ? pathAt(base, resolve(syntax)) : syntax);
  const syntaxes = Object.entries(setup.syntaxes ?? {}).map(
    ([language, syntax]) => [language, syntaxAt(syntax)] as const,
  );
  return { ...setup, syntax: setup.syntax && syntaxAt(setup.syntax), syntaxes: Object.fromEntries(syntaxes) };
}
