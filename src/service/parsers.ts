// The parsers that the user has named for an audit, and what to say of those that are missing or do not work.
import { Parser } from "../audit/parser";
import { standingOf } from "../audit/rank";
import type { AuditGroup, LanguageAudit } from "../audit/results";
import { DEFAULT_SECONDS_PER_FILE } from "../core/limits";
import { defaultJobs } from "../worker/workers";
import type { Service } from "./service";

interface Parsers {
  readonly byLanguage: ReadonlyMap<string, Parser>;
  /** The names that stand for no language. */
  readonly unknown: readonly string[];
}

/** A command can run anything, so an untrusted workspace has none. */
export async function parsersOf({ sources, workers }: Service, signal: AbortSignal | undefined): Promise<Parsers> {
  const { parsers = {}, trusted = true, workspace, jobs = defaultJobs(), secondsPerFile } = sources.options;
  const shared = { folder: workspace?.[0], jobs, seconds: secondsPerFile ?? DEFAULT_SECONDS_PER_FILE, signal };
  const names = trusted ? Object.keys(parsers) : [];
  const ids = await workers.run("languageIds", names, { signal });
  const parserOf = (name: string) => new Parser({ ...shared, language: name, command: parsers[name] ?? "" });
  return {
    byLanguage: new Map([...ids].map(([name, id]) => [id, parserOf(name)])),
    unknown: names.filter((name) => !ids.has(name)),
  };
}

export async function parserNotes(
  { byLanguage, unknown }: Parsers,
  audits: readonly LanguageAudit[],
): Promise<string[]> {
  const isUnvouched = (group: AuditGroup) => group.isFromTest && !group.parser && standingOf(group) === "likely";
  const lacking = audits.find(({ groups }) => groups.some(isUnvouched))?.vscode.language;
  const advice =
    `Sublime's tests hold broken code that they do not mark, and only a parser of ${lacking} can set it aside. ` +
    `Name one with --parser "${lacking}=COMMAND". The editor has the setting scopediff.parsers.`;
  const faults = await Promise.all([...byLanguage.values()].map((parser) => parser.notes()));
  const unused = unknown.map((name) => `VS Code knows no language "${name}" here, so its parser was not used.`);
  return [...unused, ...faults.flat(), ...(lacking === undefined ? [] : [advice])];
}
