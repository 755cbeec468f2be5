// What a worker does to run a unit test or a snapshot of vscode-tmgrammar-test.
import { resolve } from "node:path";
import { InputError } from "../core/errors";
import type { Lines } from "../core/lines";
import { checkGrammarTest, isGrammarTestHeader, parseGrammarTest, splitTestLines } from "../syntax-test/grammar-test";
import { reportFailure } from "../syntax-test/report";
import { checkSnapshot, formatSnapshot, parseSnapshot, rootScopeOf, takeSnapshot } from "../syntax-test/snapshot";
import type { TestOutcome } from "../syntax-test/test-file";
import { findGrammar } from "../textmate/languages";
import { refuseAtomTest } from "../textmate/test-tool";
import type { WorkerContext } from "./context";
import { rulesReachedInGrammar } from "./coverage";
import { grammarLosers, passedOverNotes } from "./passed-over";
import { grammarsForTest } from "./test-grammars";
import type { TestRun } from "./tests";

interface GrammarTestInput {
  readonly path: string;
  readonly text: string;
  /** The text of the file's snapshot, if it has one. */
  readonly snapshot?: string;
  /** Takes a new snapshot in place of checking the old one. */
  readonly update?: boolean;
  /** The file was found in a folder, so only a grammar of the project makes it a sample. */
  readonly found?: boolean;
  readonly language?: string;
  readonly coverage?: boolean;
}

export interface GrammarTestRun extends TestRun {
  /** For the caller to write. */
  readonly newSnapshot?: string;
}

/** A file with both a header and a snapshot is checked both ways. */
export async function runGrammarTest(context: WorkerContext, input: GrammarTestInput): Promise<GrammarTestRun> {
  const lines = splitTestLines(input.text);
  const hasHeader = isGrammarTestHeader(lines[0] ?? "");
  if (hasHeader) refuseAtomTest(input.path);
  const unit = hasHeader ? parseGrammarTest(lines) : undefined;
  const recorded = input.snapshot === undefined ? undefined : parseSnapshot(splitTestLines(input.snapshot));
  const name =
    input.language ?? unit?.scope ?? (await languageOfSample(context, input, lines, rootScopeOf(recorded ?? [])));
  const { grammar, provenance, doubts } = await loadGrammar(context, input.path, name);

  const outcomes: TestOutcome[] = [];
  const read: Lines[] = [];
  const tokensOf = (text: Lines) => {
    read.push(text);
    return grammar.rawTokens(text);
  };
  let newSnapshot: string | undefined;
  if (unit) outcomes.push(checkGrammarTest(unit, tokensOf(unit.source)));
  if (recorded || !unit) {
    if (!recorded && !input.update) {
      throw new InputError("no-snapshot", "This sample has no snapshot yet. `--update-snapshots` takes one.");
    }
    const actual = takeSnapshot(lines, tokensOf(lines));
    if (input.update) newSnapshot = formatSnapshot(actual, input.snapshot);
    else outcomes.push(checkSnapshot(recorded ?? [], actual));
  }

  const notes = [...grammar.notes, ...outcomes.flatMap(({ notes = [] }) => notes)].map(({ message }) => message);
  if (unit?.assertions.length === 0 && !recorded)
    notes.push("It has no assertions, so it only shows that the grammar loads.");
  return {
    dialect: "tmgrammar",
    assertions: outcomes.reduce((sum, { assertions }) => sum + assertions, 0),
    failures: outcomes.flatMap(({ failures }) => failures.map((failure) => reportFailure(failure, lines, "vscode"))),
    vscode: provenance,
    notes: [...doubts, ...notes],
    newSnapshot,
    reached: input.coverage ? [rulesReachedInGrammar(grammar, read)] : undefined,
  };
}

/** The scope names of the grammars in a file, which may be the source that a grammar is built from. */
export async function scopesOfGrammarFile(context: WorkerContext, file: string): Promise<string[]> {
  const { grammars } = (await context.vscode()).catalog;
  return grammars
    .filter(({ path, sourcePath }) => path === file || sourcePath === file)
    .map(({ scopeName }) => scopeName);
}

/** An installed grammar is tested as the editor runs it, with all the others. */
export async function loadGrammar(context: WorkerContext, path: string, name: string) {
  const { own } = await grammarsForTest(context, path);
  const all = (await context.vscode()).grammars;
  const grammars = findGrammar(own.catalog, name) ? own : all;
  const grammar = await grammars.load(name);
  const { scopeName, path: source, origin } = grammar;
  const { catalog } = all;
  // The project's own grammar may have been meant, and be broken or passed over.
  const losers = grammars === own ? [] : grammarLosers(catalog, { scopeName, path: source, origin });
  return {
    grammar,
    provenance: { language: findGrammar(grammars.catalog, name)?.language ?? name, grammar: scopeName, source, origin },
    doubts: [
      ...passedOverNotes("vscode", losers).map(({ message }) => message),
      ...(grammars === own ? [] : catalog.problems),
    ],
  };
}

/**
 * The tool goes by its `-s` option, and else by the file's extension. Where the project's scripts do not show that
 * option, the snapshot remembers it.
 */
async function languageOfSample(
  context: WorkerContext,
  { path, found, snapshot }: GrammarTestInput,
  lines: Lines,
  recorded: string | undefined,
): Promise<string> {
  const { own, scriptScopes } = await grammarsForTest(context, path);
  const { catalog, detector } = await context.vscode();
  const detected = detector.detect(resolve(path), lines[0]);
  // A file that was only found beside the samples may be a README.
  const isSurelySample = !found || snapshot !== undefined;
  const scripted = scriptScopes?.length === 1 && (isSurelySample || !detected) ? scriptScopes[0] : undefined;
  const byPreference = scriptScopes?.length === 0 ? [detected, recorded] : [recorded, detected, scripted];
  const names = byPreference.filter((name) => name !== undefined);
  const name =
    names.find((each) => findGrammar(own.catalog, each)) ??
    (isSurelySample ? (recorded ?? names.find((each) => findGrammar(catalog, each))) : undefined);
  if (name !== undefined) return name;
  throw new InputError("no-grammar", "None of the project's grammars is for this file. `--language` names one.");
}
