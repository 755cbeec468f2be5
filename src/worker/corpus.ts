// Which languages `audit` and `diff` are about, and which of Sublime's tests are their corpus.
import { existsSync } from "node:fs";
import { InputError, unavailable, type Unavailable } from "../core/errors";
import type { Side } from "../core/finding";
import type { ResourcePath } from "../core/reading";
import { ifReadable } from "../files/file-error";
import { downloadedPackagesPath } from "../packages/default-packages";
import { PackageSet } from "../packages/package-set";
import { findPackageSources } from "../packages/sources";
import { tryParseTestHeader } from "../syntax-test/header";
import { chooseSides, syntaxNamedBy, type DocumentIdentity } from "./choose";
import type { WorkerContext } from "./context";
import { describeOwnDefinitions, type OwnDefinition } from "./own-definitions";

/** A language, as far as the two editors have it. */
export interface CorpusLanguage {
  readonly language?: string;
  readonly syntax?: ResourcePath;
  /** Why the editors cannot be compared in it. */
  readonly lack?: Unavailable;
  readonly tests: readonly { readonly name: string; readonly text: string }[];
}

export interface CorpusPlan {
  readonly languages: readonly CorpusLanguage[];
  /** The sides of which the workspace has definitions. */
  readonly ownSides: readonly Side[];
}

/** The language or the syntax that was named, or else all those that the workspace defines. */
export async function planCorpus(context: WorkerContext, named: DocumentIdentity): Promise<CorpusPlan> {
  const { packages, syntaxes } = await context.sublime({ syntaxFile: named.syntax });
  const { used } = await describeOwnDefinitions(context);
  const identities = (named.language ?? named.syntax) === undefined ? used.flatMap(identityOf) : [named];

  const tests = testsBySyntax(packages);
  const languages = new Map<string, CorpusLanguage>();
  for (const identity of identities) {
    const choices = chooseSides(context, { ...named, ...identity }, "");
    let lack: Unavailable | undefined;
    const noteLack = (error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      lack = unavailable(error);
      return undefined;
    };
    const language = await choices.language().then((choice) => choice.language, noteLack);
    const syntax = await choices.syntax().then(({ resource }) => resource, noteLack);
    if (language === undefined && syntax === undefined && lack) throw new InputError(lack.code, lack.reason);
    if (!lack) await choices.requireBoth().catch(noteLack);
    // JSON with comments and JSON Lines would repeat the tests of JSON.
    const key = syntax ?? language ?? "";
    if (languages.has(key)) continue;
    // A syntax may be little more than another name for the one that it extends.
    const lineage = syntax === undefined || lack ? [syntax] : syntaxes.lineageOf(syntax);
    const tested = lineage.findLast((each) => tests.has(each));
    languages.set(key, { language, syntax, lack, tests: tests.get(tested) ?? [] });
  }
  return { languages: [...languages.values()], ownSides: [...new Set(used.map(({ side }) => side))] };
}

/** An injection or an embedded grammar has no language, and so no files of its own. */
function identityOf({ side, scope, language }: OwnDefinition): DocumentIdentity[] {
  if (side === "sublime") return [{ syntax: scope }];
  return language === undefined ? [] : [{ language }];
}

/** An installed Sublime has no tests, so those of the downloaded default packages stand in. */
function testsBySyntax(packages: PackageSet): Map<ResourcePath | undefined, CorpusLanguage["tests"]> {
  const downloaded = downloadedPackagesPath();
  const spare = existsSync(downloaded) ? [new PackageSet(findPackageSources({ folders: [downloaded] }))] : [];
  return new Map([...spare, packages].flatMap((each) => [...testsIn(each)]));
}

function testsIn(packages: PackageSet): Map<ResourcePath, CorpusLanguage["tests"]> {
  const tests = new Map<ResourcePath, CorpusLanguage["tests"]>();
  for (const resource of packages.findResources("syntax_test*")) {
    const text = ifReadable(() => packages.read(resource)) ?? "";
    const header = tryParseTestHeader(/^[^\r\n]*/.exec(text)?.[0] ?? "");
    const name = packages.pathOf(resource) ?? resource;
    const syntax = header && packages.find(syntaxNamedBy(header.syntax, name, packages));
    if (syntax !== undefined) tests.set(syntax, [...(tests.get(syntax) ?? []), { name, text }]);
  }
  return tests;
}
