import { createHash } from "node:crypto";
import { posix, win32 } from "node:path";
import { pathToFileURL } from "node:url";
import { fingerprint } from "../compare/baseline";
import { DEFAULT_SEVERITIES, FINDING_KINDS, SEVERITIES, type FindingKind, type Severity } from "../core/finding";
import type { Position } from "../core/position";
import type { ComparedFile, FileComparison } from "../core/results";
import { comparedOnly } from "./summary";
import { describeRule, plural } from "./wording";

/** GitHub refuses a whole log if a run has more. */
const MAX_RESULTS = 25_000;

const LEVELS: Readonly<Record<Severity, string>> = { error: "error", warning: "warning", info: "note", hint: "note" };

const DESCRIPTIONS: Readonly<Record<FindingKind, string>> = {
  runaway: "One editor carries a construct on into later lines after the other has closed it.",
  lexical: "The editors disagree on comment, string, regex or code, or on whether the text is invalid.",
  category: "Both editors see code, of classes that no naming convention explains.",
  naming: "The editors give the same reading under other names, or in more detail.",
};

const HELP =
  "VS Code and Sublime Text read this text differently, and either may be at fault. Mend the grammar that is wrong, " +
  "or accept the pair of selectors in scopediff.config.json.";

/** A SARIF 2.1.0 log. Files that could not be compared are notifications, and mark the run as unsuccessful. */
export function compareSarif(files: readonly FileComparison[], { version }: { readonly version: string }) {
  const rules = FINDING_KINDS.map((kind) => ({
    id: kind,
    shortDescription: { text: DESCRIPTIONS[kind] },
    fullDescription: { text: DESCRIPTIONS[kind] },
    help: { text: HELP },
    defaultConfiguration: { level: LEVELS[DEFAULT_SEVERITIES[kind]] },
  }));
  const capped = sarifCapNote(files);
  const invocation = {
    executionSuccessful: files.every(({ status }) => status !== "error"),
    toolExecutionNotifications: [
      ...(capped === undefined ? [] : [{ level: "warning", message: messageOf(capped) }]),
      ...files.flatMap(notificationsOf),
    ],
  };
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "Scopediff", version, rules } },
        columnKind: "utf16CodeUnits",
        invocations: [invocation],
        results: listedResults(files),
      },
    ],
  };
}

/** What to say if the log cannot hold all the findings. */
export function sarifCapNote(files: readonly FileComparison[]): string | undefined {
  const total = comparedOnly(files).reduce((sum, { findings }) => sum + findings.length, 0);
  if (total <= MAX_RESULTS) return undefined;
  return (
    `Of ${plural(total, "finding")}, the log lists the ${plural(MAX_RESULTS, "most severe one")}, because GitHub takes no more. ` +
    "For all of them, use --format json."
  );
}

function listedResults(files: readonly FileComparison[]) {
  const all = comparedOnly(files).flatMap(resultsOf);
  if (all.length > MAX_RESULTS) all.sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  return all.slice(0, MAX_RESULTS).map(({ result }) => result);
}

function resultsOf(file: ComparedFile) {
  const lines = Object.assign<string[], object>([], file.excerpts);
  const repeats = new Map<string, number>();
  return file.findings.map((finding) => {
    const { kind, severity, message, start, end, runaway, rules } = finding;
    const hash = createHash("sha256").update(fingerprint(finding, lines)).digest("hex").slice(0, 32);
    const repeat = (repeats.get(hash) ?? 0) + 1;
    repeats.set(hash, repeat);
    const [vscodeRule, sublimeRule] = [rules?.vscode, rules?.sublime];
    const result = {
      ruleId: kind,
      ruleIndex: FINDING_KINDS.indexOf(kind),
      level: LEVELS[severity],
      message: messageOf(message),
      locations: [locationOf(file.path, start, end)],
      ...(runaway && {
        relatedLocations: [{ id: 1, ...locationOf(file.path, end), message: { text: "The runaway ends here." } }],
      }),
      partialFingerprints: { "scopediff/v1": `${hash}:${repeat}` },
      properties: {
        vscode: { ...file.vscode, scopes: finding.vscode, ...(vscodeRule && { rule: describeRule(vscodeRule) }) },
        sublime: { ...file.sublime, scopes: finding.sublime, ...(sublimeRule && { rule: describeRule(sublimeRule) }) },
      },
    };
    return { severity, result };
  });
}

function notificationsOf(file: FileComparison) {
  const notification = (level: string, text: string, at?: Position) => ({
    level,
    message: messageOf(text),
    locations: [locationOf(file.path, at)],
  });
  if (file.status === "compared") return file.notes.map(({ message, at }) => notification("warning", message, at));
  return [notification(file.status === "error" ? "error" : "note", file.reason)];
}

/** In a SARIF message, brackets make a link and braces a placeholder. */
function messageOf(text: string) {
  return { text: text.replace(/[[\]]/g, "\\$&").replace(/[{}]/g, "$&$&") };
}

/** Windows takes both separators. Elsewhere a backslash is part of a name. */
function uriOf(path: string): string {
  const windows = process.platform === "win32";
  if ((windows ? win32 : posix).isAbsolute(path)) return pathToFileURL(path, { windows }).href;
  const segments = posix.normalize(windows ? path.replaceAll("\\", "/") : path).split("/");
  return segments.map(encodeURIComponent).join("/");
}

function locationOf(path: string, start?: Position, end?: Position) {
  const region = start && {
    startLine: start.line + 1,
    startColumn: start.column + 1,
    endLine: (end ?? start).line + 1,
    endColumn: (end ?? start).column + 1,
  };
  return { physicalLocation: { artifactLocation: { uri: uriOf(path) }, ...(region && { region }) } };
}
