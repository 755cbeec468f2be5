// The grammars that vscode-tmgrammar-test would load for a test. It sees no installed grammar, and an include that it
// cannot resolve changes the tokens, so the same verdicts need the same narrow view.
import { basename, dirname, resolve } from "node:path";
import { remember } from "../core/cache";
import { ifReadable } from "../files/file-error";
import { foldersUpFrom, isWithin } from "../files/paths";
import { walk } from "../files/walk";
import type { GrammarContribution } from "../textmate/catalog";
import { isGrammarFileName } from "../textmate/file-kinds";
import { parseGrammar, readGrammarText } from "../textmate/grammar-file";
import { GrammarSet } from "../textmate/grammar-set";
import { hasManifest, optionValues, toolCommands } from "../textmate/test-tool";
import type { VsCodeSide, WorkerContext } from "./context";

export interface TestGrammars {
  /** The project's own grammars, those that were given, and those that its tests bring along. */
  readonly own: GrammarSet;
  /** The scopes that the project's scripts name with `-s`. Undefined if none of them runs the tool. */
  readonly scriptScopes: readonly string[] | undefined;
}

/** A folder of tests, which may hold grammars that only they load. */
const SUITE_FOLDER = /(^|[-_])(tests?|specs?)$|^(__tests__|fixtures|testdata)$/i;

/** Ends the search of a test folder that holds a large corpus. Grammars lie near its top. */
const MAX_ENTRIES = 10_000;

let cache: { readonly side: VsCodeSide; readonly byFolders: Map<string, Promise<TestGrammars>> } | undefined;

export async function grammarsForTest(context: WorkerContext, path: string): Promise<TestGrammars> {
  const side = await context.vscode();
  if (cache?.side !== side) {
    const outdated = [...(cache?.byFolders.values() ?? [])];
    cache = { side, byFolders: new Map() };
    for (const grammars of outdated) (await grammars).own.dispose();
  }
  const { search, overlays } = context.settings.vscode;
  const folders = foldersUpFrom(dirname(resolve(path))).filter((folder) =>
    search.workspace.some((root) => isWithin(root, folder)),
  );
  const projects = folders.filter(hasManifest);
  const testFolder = folders.findLast((folder) => SUITE_FOLDER.test(basename(folder)));

  return remember(cache.byFolders, JSON.stringify([projects, testFolder]), async () => {
    const named = projects.flatMap((folder) =>
      optionValues(toolCommands(folder), "g", "grammar").map((file) => resolve(folder, file)),
    );
    const commands = projects.flatMap(toolCommands);
    const brought = [...(await grammarFilesIn(testFolder)), ...named].flatMap(contributionOf);
    const declared = side.catalog.grammars.filter(isOwnGrammar);
    const grammars = [
      ...brought.filter((one) => !declared.some(({ scopeName }) => scopeName === one.scopeName)),
      ...declared,
    ];
    return {
      own: new GrammarSet({ ...side.catalog, grammars }, overlays),
      scriptScopes: commands.length > 0 ? [...new Set(optionValues(commands, "s", "scope"))] : undefined,
    };
  });
}

export function isOwnGrammar({ origin }: GrammarContribution): boolean {
  return origin === "workspace" || origin === "given";
}

/** Suites keep stubs of the languages that they embed among their tests, under any name. */
async function grammarFilesIn(folder: string | undefined): Promise<readonly string[]> {
  if (folder === undefined) return [];
  const keep = (path: string, isFolder: boolean) =>
    isFolder || /\.(json|plist)$/i.test(path) || isGrammarFileName(path);
  return (await walk(folder, { keep, maxEntries: MAX_ENTRIES })).files;
}

/** Nothing for a file that is missing or no grammar: a test that needs it then says that its scope has none. */
function contributionOf(path: string): GrammarContribution[] {
  const text = ifReadable(() => readGrammarText(path));
  const scopeName = text?.includes("scopeName") ? ifReadable(() => parseGrammar(text, path).scopeName) : undefined;
  return scopeName === undefined ? [] : [{ scopeName, path, origin: "workspace" }];
}
