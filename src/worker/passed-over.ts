// The definitions that could have answered for a document and did not, on either side.
import { basename } from "node:path";
import { remember } from "../core/cache";
import type { Side } from "../core/finding";
import type { ReadingNote, ResourcePath } from "../core/reading";
import { isTmLanguage } from "../engine/parse/parse";
import { ifReadable } from "../files/file-error";
import { readTextFile } from "../files/text";
import type { PassedOver } from "../files/workspace";
import { readHeader } from "../packages/header-index";
import type { PackageSet } from "../packages/package-set";
import type { GrammarCatalog, GrammarContribution, LanguageContribution } from "../textmate/catalog";
import { isCson } from "../textmate/file-kinds";
import { findGrammar } from "../textmate/languages";

export interface Loser extends PassedOver {
  /** A `GrammarOrigin` or a `PackageOrigin`. */
  readonly origin: string;
  /** Present for a grammar that is loaded, but for another language than the file was taken for. */
  readonly language?: string;
}

/** A repository of fixtures can have dozens of copies. `scopediff config` lists them all. */
const MAX_NOTES = 3;

/** Why a definition lost to one that has a higher priority. */
function beatenBy(winnerOrigin: string, loserOrigin: string): string {
  if (winnerOrigin === "given") return "one that was given comes before it";
  if (winnerOrigin === loserOrigin) return "another one comes before it";
  return winnerOrigin === "workspace" ? "the workspace's comes before it" : "one that is loaded later comes before it";
}

/** @param file The document, if it has a path. It counts when there is no winner, too. */
export function grammarLosers(catalog: GrammarCatalog, winner: GrammarContribution | undefined, file = ""): Loser[] {
  const claimOf = (language: LanguageContribution | undefined) =>
    longestClaim([...(language?.extensions ?? []), ...(language?.filenames ?? [])], file);
  const claimOfId = (id: string | undefined) =>
    Math.max(0, ...catalog.languages.filter((each) => each.id === id).map(claimOf));
  const language = catalog.grammars.findLast((each) => each.scopeName === winner?.scopeName && each.language)?.language;
  // Among the workspace's own, `.php` is no rival for a file that went to `.blade.php`.
  const claimToBeat = winner?.origin === "workspace" ? Math.max(1, claimOfId(language)) : 1;
  // A manifest may give one language two grammars, of which the later embeds the earlier. Both are then in use.
  const isReadFirst = language !== undefined && findGrammar(catalog, language)?.scopeName === winner?.scopeName;
  const isEmbedded = ({ scopeName }: GrammarContribution) =>
    winner?.origin === "workspace" && ifReadable(() => readTextFile(winner.path).text.includes(scopeName));
  const isRival = (grammar: GrammarContribution) => {
    if (grammar.scopeName === winner?.scopeName) return true;
    if (grammar.language === undefined) return false;
    if (grammar.language === language) {
      return isReadFirst && (grammar.origin === "workspace" ? !isEmbedded(grammar) : grammar.origin !== winner?.origin);
    }
    return grammar.origin === "workspace" && claimOfId(grammar.language) >= claimToBeat;
  };

  const beaten = winner
    ? catalog.grammars
        .filter(isRival)
        .map(({ path, origin, scopeName, language: its }): Loser =>
          scopeName === winner.scopeName || its === language
            ? { path, origin, reason: beatenBy(winner.origin, origin) }
            : { path, origin, reason: "another language has the file", language: its },
        )
    : [];
  const unused = catalog.passedOver
    .filter((grammar) => grammar.scopeName === winner?.scopeName || claimOf(grammar.language) > 0)
    .map(({ path, reason }) => ({ path, origin: "workspace", reason }));
  return distinct([...beaten.reverse(), ...unused], winner?.path);
}

const headers = new WeakMap<PassedOver, ReturnType<typeof readHeader>>();

export function syntaxLosers(packages: PackageSet, winner: ResourcePath | undefined, file = ""): Loser[] {
  const scope = packages.syntaxes.find(({ resource }) => resource === winner)?.scope;
  const winnerOrigin = winner === undefined ? undefined : packages.savedOriginOf(winner);
  const isForFile = (extensions: readonly string[]) => winnerOrigin !== "workspace" && claims(extensions, file);

  const rivals = packages.syntaxes.filter(({ resource, scope: its, hidden, extensions }) => {
    if (resource === winner) return false;
    const isOwn = packages.savedOriginOf(resource) === "workspace";
    // Such a file is VS Code's side, or an older form of the syntax beside it.
    if (isOwn && packages.isLastResort(resource)) return false;
    return (scope !== undefined && its === scope) || (isOwn && !hidden && isForFile(extensions));
  });
  const beaten = (winner === undefined ? [] : [winner, ...rivals.map(({ resource }) => resource)])
    .flatMap((resource) => packages.copiesOf(resource).slice(resource === winner ? 1 : 0))
    .map(({ path, origin }) => ({ path, origin, reason: beatenBy(winnerOrigin ?? "given", origin) }));

  const unused = (packages.sources.passedOver ?? []).filter((each) => {
    if (isTmLanguage(each.path)) return false;
    const { header } = remember(headers, each, () => readHeader(each.path, () => readTextFile(each.path)));
    return header !== undefined && ((scope !== undefined && header.scope === scope) || isForFile(header.extensions));
  });
  const losers = [...beaten, ...unused.map((each) => ({ ...each, origin: "workspace" }))];
  return distinct(losers, winner === undefined ? undefined : packages.pathOf(winner));
}

/** Whether a file has one of these names or extensions, which may come with their dot or without it. */
export function claims(endings: readonly string[], file: string): boolean {
  return longestClaim(endings, file) > 0;
}

function longestClaim(endings: readonly string[], file: string): number {
  const name = `.${basename(file).toLowerCase()}`;
  const fitting = endings.map((each) => each.toLowerCase().replace(/^\.?/, ".")).filter((each) => name.endsWith(each));
  return file === "" ? 0 : Math.max(0, ...fitting.map(({ length }) => length));
}

function distinct(losers: readonly Loser[], winner: string | undefined): Loser[] {
  const seen = new Set([winner]);
  return losers.filter(({ path }) => !seen.has(path) && seen.add(path));
}

/** One for each of the workspace's own files: that an installed definition loses is what the user expects. */
export function passedOverNotes(side: Side, losers: readonly Loser[]): ReadingNote[] {
  const [kind, flag] = side === "vscode" ? ["grammar", "--grammars"] : ["syntax", "--syntax"];
  return losers
    .filter(({ origin }) => origin === "workspace")
    .slice(0, MAX_NOTES)
    .map(({ path, reason, language }) => {
      const remedy = language === undefined ? `name it with ${flag}` : `add --language ${language}`;
      const advice = `To use it, ${isCson(path) ? "convert it to JSON" : remedy}.`;
      return { code: "passed-over", message: `The workspace's ${kind} ${path} was passed over: ${reason}. ${advice}` };
    });
}
