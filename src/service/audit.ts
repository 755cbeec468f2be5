import { extname } from "node:path";
import { ranked, sortBy, standingIndex, standingOf } from "../audit/rank";
import type { Reduction } from "../audit/reduce";
import type { AuditGroup, AuditResult, LanguageAudit } from "../audit/results";
import { remember } from "../core/cache";
import { InputError } from "../core/errors";
import { SEVERITIES, type Finding, type Side } from "../core/finding";
import type { UncomparedFile } from "../core/results";
import type { CorpusFinding, FileAudit } from "../worker/audit";
import type { CorpusLanguage } from "../worker/corpus";
import type { Input } from "./batch";
import {
  defaultCorpus,
  joinCorpus,
  nothingToRead,
  planCorpus,
  readCorpus,
  samplesOf,
  testsOf,
  type CorpusOptions,
} from "./corpus";
import type { DocumentDescription } from "./open-document";
import { parserNotes, parsersOf, type Parser } from "./parser";
import type { Service } from "./service";

export interface AuditOptions extends CorpusOptions {
  /** Give each group a regression test. */
  readonly tests?: boolean;
}

/** How many of a group's findings are reduced, at most, in search of one that is complete code. */
const MAX_REDUCED = 3;

/** Finds a language's disagreements in Sublime's own tests and in any samples, and reduces each to a few lines. */
export async function audit(
  service: Service,
  inputs: readonly Input[],
  options: AuditOptions = {},
): Promise<AuditResult> {
  const { onProgress } = options;
  const plan = await planCorpus(service, options);
  if (plan.languages.length === 0 && inputs.length === 0) throw await nothingToRead(service, "audit");
  const paired = plan.languages.filter(({ lack }) => !lack);
  const [{ lack, language, syntax } = {}, ...others] = plan.languages;
  if (lack && paired.length === 0) {
    const more = others.length > 0 ? ` and ${others.length} more` : "";
    throw new InputError(lack.code, `Cannot audit ${language ?? syntax}${more}. ${lack.reason}`);
  }

  const corpus =
    inputs.length === 0 && plan.ownSides.length > 0
      ? await defaultCorpus(service, paired, options)
      : joinCorpus(testsOf(paired), await samplesOf(service, inputs, paired, options));
  const { results, leftOut } = await readCorpus(
    service,
    corpus,
    { ...options, onProgress: (text, fraction) => onProgress?.(text, fraction / 2) },
    (input, placement) => service.workers.run("auditFile", input, placement),
  );
  const byLanguage = new Map<string, FileAudit[]>();
  for (const file of results)
    remember(byLanguage, `${file.vscode.language} ${file.sublime.syntax}`, () => []).push(file);

  const ownSide = plan.ownSides.length === 1 ? (plan.ownSides[0] ?? "vscode") : "vscode";
  const parsers = await parsersOf(service, options.signal);
  const progress = { done: 0, total: 0 };
  const languages = [...byLanguage.values()].flatMap(([first, ...others]) => {
    if (!first) return [];
    const files = [first, ...others];
    const parser = parsers.byLanguage.get(first.vscode.language);
    const groups = [...findingsByGroup(files)].map(async ([id, findings]) => {
      progress.total++;
      const group = await reduceGroup(service, id, findings, { ...options, ownSide, parser });
      onProgress?.(`Reduced ${++progress.done} of ${progress.total} samples`, (1 + progress.done / progress.total) / 2);
      return group;
    });
    const sum = (key: "lines" | "unchecked") => files.reduce((total, file) => total + file[key], 0);
    return Promise.all(groups).then((all): LanguageAudit => ({
      vscode: first.vscode,
      sublime: first.sublime,
      files: files.length,
      lines: sum("lines"),
      unchecked: sum("unchecked"),
      groups: ranked(all.flat(), ownSide),
    }));
  });
  const unread = plan.languages.filter(
    ({ language, tests }) =>
      !results.some(({ vscode }) => vscode.language === language) &&
      !tests.some(({ name }) => leftOut.some(({ path }) => path === name)),
  );
  const audits = await Promise.all(languages);
  return {
    languages: audits,
    leftOut: [...leftOut, ...unread.map(whyUnread)],
    notes: [...new Set(results.flatMap(({ notes }) => notes)), ...(await parserNotes(parsers, audits))],
  };
}

/** A finding of a whole document, cut down as `audit` would. Undefined if no part of the document shows it by itself. */
export async function reduceFinding(
  service: Service,
  { text, ...identity }: DocumentDescription,
  finding: Finding,
  signal?: AbortSignal,
): Promise<Reduction | undefined> {
  const name = identity.path ?? "Untitled";
  const request = { name, text, setup: await service.setupFor(identity, "embedded"), finding };
  return service.workers.run("reduceFinding", request, { subject: name, signal });
}

function findingsByGroup(files: readonly FileAudit[]): Map<string, CorpusFinding[]> {
  const groups = new Map<string, CorpusFinding[]>();
  for (const [id, findings] of files.flatMap((file) => [...file.findings])) {
    groups.set(id, [...(groups.get(id) ?? []), ...findings]);
  }
  return groups;
}

async function reduceGroup(
  service: Service,
  id: string,
  findings: readonly CorpusFinding[],
  { tests, signal, ownSide, parser }: AuditOptions & { readonly ownSide: Side; readonly parser?: Parser },
): Promise<AuditGroup[]> {
  const clearest = sortBy(findings, ({ claim, finding, lines }) => [
    Number(claim === "broken"),
    SEVERITIES.indexOf(finding.severity),
    Number(claim !== "asserted"),
    lines[finding.start.line]?.trim().length ?? 0,
  ]);
  const groups: AuditGroup[] = [];
  for (const { lines, origin, ...found } of clearest.slice(0, MAX_REDUCED)) {
    const { setup, claim, isFromTest } = found;
    const text = lines.join("\n");
    const request = { ...found, name: origin.path, text, testFor: tests ? ownSide : undefined };
    const placement = { subject: origin.path, affinity: setup.language, signal };
    const reduced = await service.workers.run("auditSample", request, placement);
    // No part of the text shows it to `compare`, not even the whole: it is a habit.
    if (!reduced) continue;
    const verdict = reduced.invalidCode ? undefined : await parser?.verdictOn(reduced.sample, extname(origin.path));
    const group = { id, count: findings.length, ...reduced, origin, isFromTest, parser: verdict };
    groups.push(group);
    if (claim === "broken" || standingOf(group) === "likely") break;
  }
  return sortBy(groups, (group) => [standingIndex(group)]).slice(0, 1);
}

function whyUnread({ language, syntax, lack, tests }: CorpusLanguage): UncomparedFile {
  const path = language ?? syntax ?? "";
  if (lack) return { path, ...lack, status: "skipped" };
  const cause = tests.length > 0 ? "could not be read" : "were not found";
  const advice = "Give some samples. If it is a default syntax, `scopediff packages install` downloads its tests.";
  return {
    path,
    status: "skipped",
    code: "no-corpus",
    reason: `The syntax tests of ${syntax ?? path} ${cause}. ${advice}`,
  };
}
