import type { TokenDifference } from "../../bridge/verify/token-differences";
import type { ProbeVerdict } from "../../bridge/verify/verify-probes";
import { terminalSafeLines } from "../../report/escape";
import { verifyFiles, verifyOpenQuestions, type FileVerdict, type Verification } from "../../service/verify";
import { exitStatusOf } from "../shared/exit-status";
import type { BridgeFlags } from "../shared/options";
import { print, printJson, withProgress } from "../shared/terminal";
import { withService } from "../shared/with-service";

export type VerifyFlags = BridgeFlags;

export function verify(paths: string[], flags: VerifyFlags): Promise<void> {
  return withService(flags, paths, async ({ service, signal }) => {
    const { reference, syntax } = flags;
    const result = await withProgress((onProgress) =>
      paths.length > 0
        ? verifyFiles(service, { paths, reference, syntax, signal, onProgress })
        : verifyOpenQuestions(service, { reference, signal, onProgress }),
    );
    if (flags.format === "json") printJson({ version: 1, ...result });
    else print(terminalSafeLines(describe(result)));
    const statuses = [...result.files, ...result.questions].map(({ status }) => status);
    return exitStatusOf({
      incomplete: statuses.includes("error") || statuses.every((status) => status === "skipped"),
      findings: statuses.includes("differs"),
    });
  });
}

function describe({ reference, build, files, questions }: Verification): string {
  const verdicts = [...files, ...questions];
  const count = (status: FileVerdict["status"]) => verdicts.filter((verdict) => verdict.status === status).length;
  const tallies = [`${count("same")} the same`, `${count("differs")} different`];
  if (count("error") > 0) tallies.push(`${count("error")} could not be checked`);
  if (count("skipped") > 0) tallies.push(`${count("skipped")} skipped`);
  const noun = (questions.length > 0 ? "question" : "file") + (verdicts.length === 1 ? "" : "s");
  const summary = `Sublime Text ${build} (${reference}) against the embedded engine, ${verdicts.length} ${noun}: ${tallies.join(", ")}.`;
  return [...questions.map(describeQuestion), ...files.flatMap(describeFile), summary].join("\n\n");
}

function describeQuestion(verdict: ProbeVerdict): string {
  const { id, question, assumption, status, reason, assumptionHolds, text, differences = [], syntaxes = {} } = verdict;
  const answer = assumptionHolds ? "Sublime agrees." : "Sublime DISAGREES.";
  const lines = [question, `Assumed: ${assumption}`, status === "error" ? "No answer." : answer];
  if (reason !== undefined) lines.push(reason);
  if (status !== "same") {
    lines.push(`The text is ${JSON.stringify(text)}, and the syntax:`, ...Object.values(syntaxes).map(indent));
    lines.push(...differences.map((difference) => describeDifference("", difference)));
  }
  return `${id}: ${status}\n${indent(lines.join("\n"))}`;
}

function describeFile({ path, status, reason, differences = [] }: FileVerdict): string[] {
  if (status === "error") return [`${path}: error: ${reason ?? ""}`];
  return differences.map((difference) => describeDifference(`${path}:`, difference));
}

function describeDifference(prefix: string, { line, column, text, sublime, embedded }: TokenDifference): string {
  return [
    `${prefix}${line}:${column}: ${text === "" ? "the newline" : JSON.stringify(text)}`,
    `  Sublime   ${sublime.join(" ")}`,
    `  embedded  ${embedded.join(" ")}`,
  ].join("\n");
}

function indent(text: string): string {
  return text.trimEnd().replace(/^/gm, "  ");
}
