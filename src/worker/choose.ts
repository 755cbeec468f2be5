import { posix } from "node:path";
import { InputError } from "../core/errors";
import type { Side } from "../core/finding";
import { INLINE_SYNTAX, type ReadingNote, type ResourcePath } from "../core/reading";
import type { SublimeProvenance, VsCodeProvenance } from "../core/results";
import { isTmLanguage } from "../engine/parse/parse";
import { realPath } from "../files/paths";
import type { Overlays } from "../files/text";
import { offerText, packageToOffer } from "../packages/known-packages";
import type { PackageSet } from "../packages/package-set";
import { missingDefaults } from "../packages/sources";
import { tryParseTestHeader } from "../syntax-test/header";
import { staleBuildNote } from "../textmate/built-file";
import type { TextMateGrammar } from "../textmate/grammar";
import { chooseGrammar, contributionOf, findGrammar, type GrammarChoice } from "../textmate/languages";
import type { SublimeSide, WorkerContext } from "./context";
import {
  likelyGrammar,
  grammarOfSyntax,
  mismatchNote,
  scopeOf,
  standInFor,
  likelySyntax,
  syntaxOfLanguage,
} from "./counterparts";
import { keyOfLanguage } from "./named-languages";
import { grammarLosers, passedOverNotes, syntaxLosers, type Loser } from "./passed-over";

/** What is known of a document, apart from its text. */
export interface DocumentIdentity {
  /** Absolute. Absent for text with no name. */
  readonly path?: string;
  /** These two override detection. */
  readonly language?: string;
  readonly syntax?: string;
  /** `language` is the editor's language mode. If the user has changed that, it picks the syntax too. */
  readonly languageDecides?: boolean;
  /** The text of a `.sublime-syntax` that is in no file. It wins over `syntax`. */
  readonly inlineSyntax?: string;
  /** The user's map from language ids to syntaxes. */
  readonly syntaxes?: Readonly<Record<string, string>>;
}

export interface ChosenGrammar {
  readonly grammar: TextMateGrammar;
  readonly provenance: VsCodeProvenance;
}

export interface ChosenSyntax {
  readonly sublime: SublimeSide;
  readonly resource: ResourcePath;
  readonly provenance: Pick<SublimeProvenance, "source" | "origin">;
  /** What settled it. These are tried in this order. */
  readonly basis: "request" | "setting" | "header" | "name" | "language";
}

/** Each of these is worked out when it is asked for, so that one side's failure leaves the other usable. */
export interface Choices {
  /** Rejects with `no-grammar` where VS Code would show plain text. It compiles nothing. */
  language(): Promise<GrammarChoice>;
  grammar(): Promise<ChosenGrammar>;
  /** Rejects with `no-syntax` where Sublime would show plain text, or `no-packages`. */
  syntax(): Promise<ChosenSyntax>;
  /** Whether the syntax is the very grammar that VS Code reads, or another form of it. */
  isOneDefinition(): Promise<boolean>;
  /** Rejects unless each editor has a definition of its own, or the user has asked for one to serve both. */
  requireBoth(): Promise<void>;
  /** Present if the editors take the file for different languages, and the user has not named the syntax. */
  mismatch(): Promise<ReadingNote | undefined>;
  /** The definitions that the chosen one was preferred to. */
  losers(side: Side): Promise<Loser[]>;
  /** Says which of the workspace's definitions were passed over, and if the editors take the file for different languages. */
  notes(): Promise<ReadingNote[]>;
}

const PLAIN_TEXT = "plaintext";

export function chooseSides(context: WorkerContext, identity: DocumentIdentity, firstLine: string): Choices {
  const { path, syntaxes = {} } = identity;
  const subject = subjectOf(identity);
  const header = tryParseTestHeader(firstLine)?.syntax;

  const detectedLanguage = once(async () => {
    const { catalog, detector } = await context.vscode();
    const given = identity.language;
    if (given !== undefined && given !== PLAIN_TEXT) return given;
    const detected = detector.detect(path ?? "", firstLine) ?? standInFor(catalog, path)?.language;
    // To the editor, a sample of a language that the workspace defines is plain text until that extension is installed.
    const isAuthored = catalog.grammars.some((grammar) => grammar.authored && grammar.language === detected);
    return given === undefined || (detected !== undefined && isAuthored) ? detected : given;
  });

  const detectedGrammar = async () => {
    const language = await detectedLanguage();
    return language === undefined ? undefined : findGrammar((await context.vscode()).catalog, language);
  };

  /** In the order of a flag, a setting and a test's header. */
  const namedSyntax = async (): Promise<ChosenSyntax | undefined> => {
    if (identity.inlineSyntax !== undefined) {
      const sublime = await context.sublime({ overlays: new Map([[INLINE_SYNTAX, identity.inlineSyntax]]) });
      return chosenSyntax(sublime, INLINE_SYNTAX, "request");
    }
    let name = identity.syntax;
    if (name === undefined && Object.keys(syntaxes).length > 0) {
      const language = (await detectedGrammar())?.language ?? (await detectedLanguage());
      const key =
        language === undefined ? undefined : keyOfLanguage((await context.vscode()).catalog, syntaxes, language);
      if (key !== undefined) name = syntaxes[key];
    }
    if (name !== undefined) {
      const sublime = await context.sublime({ syntaxFile: name });
      return chosenSyntax(sublime, sublime.packages.resolve(name), identity.syntax ? "request" : "setting");
    }
    if (header === undefined) return undefined;
    const sublime = await context.sublime();
    const resource = sublime.packages.resolve(syntaxNamedBy(header, path ?? "", sublime.packages));
    return chosenSyntax(sublime, resource, "header");
  };

  const syntax = once(async (): Promise<ChosenSyntax> => {
    const named = await namedSyntax();
    if (named) return named;
    const sublime = await context.sublime();
    const { packages } = sublime;
    const byName = (): ChosenSyntax | undefined => {
      const resource = sublime.embedded.syntaxForFile(path ?? "", firstLine);
      if (resource === undefined || scopeOf(packages, resource) === "text.plain") return undefined;
      return chosenSyntax(sublime, resource, "name");
    };
    const byLanguage = async (): Promise<ChosenSyntax | undefined> => {
      const grammar = await detectedGrammar();
      if (!grammar) return undefined;
      let resource = syntaxOfLanguage(packages, grammar);
      if (path === undefined && (resource === undefined || packages.isLastResort(resource))) {
        resource = likelySyntax((await context.vscode()).catalog, sublime, grammar) ?? resource;
      }
      return resource === undefined ? undefined : chosenSyntax(sublime, resource, "language");
    };
    const { language: stated, languageDecides } = identity;
    const mayBeChanged = languageDecides === true && path !== undefined && (stated ?? PLAIN_TEXT) !== PLAIN_TEXT;
    const usual = mayBeChanged ? (await context.vscode()).detector.detect(path, firstLine) : stated;
    let chosen: ChosenSyntax | undefined;
    if (usual !== undefined && usual !== stated) {
      chosen = await byLanguage();
    } else if (usual !== stated || (path === undefined && stated !== undefined)) {
      // The name is missing or unknown. By its first line alone, Lua that starts with `---` is a diff.
      chosen = (await byLanguage()) ?? byName();
    } else {
      chosen = byName() ?? (await byLanguage());
    }
    if (chosen) return chosen;
    const [problem] = packages.problems;
    const cause = `No Sublime syntax is known for ${subject}.${problem ? ` This may be why: ${problem.message}` : ""}`;
    const [passedOver] = passedOverNotes("sublime", syntaxLosers(packages, undefined, path));
    const offered = packageToOffer(await detectedLanguage(), path);
    const advice =
      passedOver?.message ??
      (offered && offerText(offered)) ??
      "Add its package with --package, or name a syntax with --syntax.";
    throw missingDefaults(packages.sources, cause) ?? new InputError("no-syntax", `${cause} ${advice}`);
  });

  const language = once(async (): Promise<GrammarChoice> => {
    const vscode = await context.vscode();
    const { catalog } = vscode;
    const detected = await detectedGrammar();
    if (detected) return detected;
    // A test file often has no extension, and one flag should be enough for standard input.
    const named = (identity.language ?? PLAIN_TEXT) === PLAIN_TEXT ? await namedSyntax() : undefined;
    const scope = named && scopeOf(named.sublime.packages, named.resource);
    const paired = scope && grammarOfSyntax(catalog, scope);
    if (paired) return paired;
    const name = await detectedLanguage();
    if (name !== undefined && name !== PLAIN_TEXT) return chooseGrammar(catalog, name);
    const usual = named && path === undefined && likelyGrammar(vscode, named.sublime.packages, named.resource);
    if (usual) return usual;
    const [passedOver] = passedOverNotes("vscode", grammarLosers(catalog, undefined, path));
    const advice = passedOver?.message ?? "Name its language with --language, or add its extension with --grammars.";
    throw new InputError("no-grammar", `No VS Code language is known for ${subject}. ${advice}`);
  });

  const contribution = async () => contributionOf((await context.vscode()).catalog, (await language()).scopeName);

  const isOneDefinition = once(async () => {
    const [grammar, { sublime, resource, provenance }] = [await contribution(), await syntax()];
    if (!grammar || !isTmLanguage(resource)) return false;
    const isOtherForm =
      grammar.authored === true &&
      provenance.origin === "workspace" &&
      scopeOf(sublime.packages, resource) === grammar.scopeName &&
      sublime.packages.isLastResort(resource);
    return isOtherForm || realPath(provenance.source ?? resource) === realPath(grammar.path);
  });

  const losers = async (side: Side) => {
    if (side === "vscode") {
      const detectedFrom = identity.language === undefined || identity.languageDecides ? path : undefined;
      return grammarLosers((await context.vscode()).catalog, await contribution(), detectedFrom);
    }
    const { sublime, resource, basis } = await syntax();
    return basis === "request" ? [] : syntaxLosers(sublime.packages, resource, basis === "name" ? path : undefined);
  };

  const mismatch = once(async () => {
    const [{ catalog }, { sublime, resource }] = [await context.vscode(), await syntax()];
    return (await namedSyntax()) ? undefined : mismatchNote(catalog, await language(), sublime.packages, resource);
  });

  return {
    language,
    syntax,
    losers,
    mismatch,
    isOneDefinition,
    async requireBoth() {
      if (!(await isOneDefinition())) return;
      const { sublime, basis, resource, provenance } = await syntax();
      if (basis === "request" || basis === "setting") return;
      const offered = packageToOffer(await detectedLanguage(), path);
      const isSublimes = !sublime.packages.isLastResort(resource);
      const advice = isSublimes
        ? "Add a VS Code extension for the language with --grammars."
        : `Sublime needs a syntax of its own. ${offered ? offerText(offered) : "Add its package with --package."}`;
      throw new InputError(
        "no-syntax",
        `Only one definition is known for ${subject}, ${provenance.source ?? resource}, and it would be compared with ` +
          `itself. ${advice} To see how each editor's tokenizer reads this one definition, name it with --syntax.`,
      );
    },
    async grammar() {
      const choice = await language();
      const grammar = await (await context.vscode()).grammars.load(choice.scopeName);
      const { path: source, origin } = grammar;
      return { grammar, provenance: { language: choice.language, grammar: choice.scopeName, source, origin } };
    },
    notes: once(async () => {
      const [chosen, note] = [await syntax(), await mismatch()];
      // A `.tmLanguage` that answers for Sublime is in use.
      const unusedGrammars = (await losers("vscode")).filter((loser) => loser.path !== chosen.provenance.source);
      return [
        ...passedOverNotes("vscode", unusedGrammars),
        ...passedOverNotes("sublime", await losers("sublime")),
        ...staleSyntaxNotes(chosen.provenance, context.settings.sublime.overlays),
        ...((await isOneDefinition()) ? [ONE_DEFINITION] : []),
        ...(note ? [note] : []),
      ];
    }),
  };
}

/** Without a name, so that a report can say once what holds for many files or languages. */
function subjectOf({ path, language, syntax }: DocumentIdentity): string {
  if (path !== undefined) return "this file";
  if (language !== undefined && language !== PLAIN_TEXT) return "this language";
  return syntax === undefined ? "this text" : "this syntax";
}

export const ONE_DEFINITION: ReadingNote = {
  code: "one-definition",
  message: "Both sides read the same TextMate grammar, so they can differ only where the editors' tokenizers do.",
};

/** The sources are those of PackageDev, YAML Macros and SBNF. */
export function staleSyntaxNotes({ source, origin }: ChosenSyntax["provenance"], overlays: Overlays): ReadingNote[] {
  if (source === undefined || origin !== "workspace") return [];
  const stem = source.replace(/\.[^.]*$/, "");
  const inputs = isTmLanguage(source)
    ? [`${stem}.YAML-tmLanguage`, `${stem}.JSON-tmLanguage`]
    : [`${source}.yaml-macros`, `${stem}.sbnf`];
  const note = staleBuildNote(source, inputs, overlays);
  return note ? [note] : [];
}

function chosenSyntax(sublime: SublimeSide, resource: ResourcePath, basis: ChosenSyntax["basis"]): ChosenSyntax {
  const [file] = sublime.packages.copiesOf(resource);
  return { sublime, resource, basis, provenance: file ? { source: file.path, origin: file.origin } : {} };
}

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

/**
 * Makes a header's syntax name into a query for `Packages`. A bare file name means the file nearest to the test: in its
 * folder or above, then elsewhere in its package, and only then in any package.
 */
export function syntaxNamedBy(name: string, testPath: string, packages: PackageSet): ResourcePath {
  const named = name.includes("/") ? name : (nearest(name, packages.resourceOf(testPath), packages) ?? name);
  // A .sublime-syntax hides the .tmLanguage of the same name beside it.
  const newer = named.replace(/\.tmLanguage$/i, ".sublime-syntax");
  return packages.has(newer) ? newer : named;
}

function nearest(fileName: string, test: ResourcePath | undefined, packages: PackageSet): ResourcePath | undefined {
  for (let folder = posix.dirname(test ?? ""); folder.includes("/"); folder = posix.dirname(folder)) {
    if (packages.has(`${folder}/${fileName}`)) return `${folder}/${fileName}`;
  }
  return packages.findByFileName(fileName, test);
}
