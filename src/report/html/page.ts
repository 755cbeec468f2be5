import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { isAbsolute, sep } from "node:path";
import { gzipSync } from "node:zlib";
import { disagreementsIn, habitsIn, type Disagreement } from "../../compare/groups";
import { remember } from "../../core/cache";
import { FINDING_KINDS, type Finding, type Side } from "../../core/finding";
import { formatPosition } from "../../core/position";
import type { FileComparison, Highlighting } from "../../core/results";
import { installedPath } from "../../files/installation";
import { escapeMarkup } from "../escape";
import { habitSentence, howOften, lineOf, placeOf } from "../groups";
import { describeDefinition } from "../provenance";
import { comparedOnly, summarySentences } from "../summary";
import { describeReference, describeRule, innermost } from "../wording";
import type { PageData, PageFile, PageFinding } from "./page-data";

/** Larger highlightings are compressed, and unpacked only when their file is opened. */
const MAX_PLAIN_CHARACTERS = 20_000;

/** One page that needs nothing else: its policy allows its own script and style, and no request of any kind. */
export function compareHtml(files: readonly FileComparison[]): string {
  const script = readFileSync(installedPath("dist", "report.js"), "utf8");
  const style = readFileSync(installedPath("dist", "report.css"), "utf8");
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}`;
  const subject = files.length === 1 && files[0] ? `: ${files[0].path}` : " report";
  const filters = FINDING_KINDS.map(
    (kind) => `<label class="chip ${kind}"><input type="checkbox" value="${kind}" checked> ${kind} <b></b></label>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Scopediff${escapeMarkup(subject)}</title>
<style>${style}</style>
</head>
<body>
<header>
<h1>Scopediff</h1>
<p>${escapeMarkup(summarySentences(files).join(" "))}</p>
</header>
${groupList(files)}
<noscript>This report needs JavaScript to show its files.</noscript>
<div id="toolbar">
<div id="kinds" role="group" aria-label="Kinds to show">${filters.join("")}</div>
<input id="search" type="search" placeholder="Filter by path, message or rule" aria-label="Filter findings">
<label><input id="all-lines" type="checkbox"> All lines</label>
<span id="counter" role="status"></span>
<button id="previous" aria-keyshortcuts="p">Previous <kbd>p</kbd></button>
<button id="next" aria-keyshortcuts="n">Next <kbd>n</kbd></button>
</div>
<nav id="files" aria-label="Files"></nav>
<main>
<div id="heading"></div>
<div id="code" tabindex="0" role="region" aria-label="Both highlightings. The arrow keys move from token to token."></div>
</main>
<div id="stacks" role="tooltip" aria-live="polite" hidden></div>
<script id="data" type="application/json">${JSON.stringify(pageData(files)).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** A row leads to its example, by the number of the file and the position in it. */
function groupList(files: readonly FileComparison[]): string {
  const compared = comparedOnly(files);
  const row = (group: Disagreement, label: string, ...cells: string[]) => {
    const { file, finding } = group.example;
    const target = [files.indexOf(file), finding.start.line, finding.start.column].join(" ");
    const place = `<small>${escapeMarkup(placeOf(group.example))}</small>`;
    return `<button class="${group.kind}" value="${target}"><b>${label}</b><span>${cells.join(" ")} ${place}</span></button>`;
  };
  const rows = [
    ...disagreementsIn(compared).map((group) =>
      row(
        group,
        `${group.severity} · ${group.kind}`,
        escapeMarkup(`${group.example.finding.message}${group.count > 1 ? ` ${howOften(group)}.` : ""}`),
        `<br><code>${escapeMarkup(lineOf(group.example))}</code>`,
      ),
    ),
    ...habitsIn(compared).map((habit) => row(habit, "hint · habit", escapeMarkup(habitSentence(habit)))),
  ];
  const heading = "<summary>Disagreements, the most severe first</summary>";
  return `<details id="groups" open${rows.length > 0 ? "" : " hidden"}>${heading}\n${rows.join("\n")}\n</details>`;
}

function hashOf(content: string): string {
  return `'sha256-${createHash("sha256").update(content).digest("base64")}'`;
}

function pageData(files: readonly FileComparison[]): PageData {
  const texts = new Map<string, number>();
  const idOf = (text: string) => remember(texts, text, () => texts.size);
  return { files: files.map((file) => pageFile(file, idOf)), texts: [...texts.keys()] };
}

function pageFile(file: FileComparison, idOf: (text: string) => number): PageFile {
  const { path, status } = file;
  if (file.status !== "compared") return { path, status, notes: [file.reason], findings: [] };
  const { vscode, sublime, highlighting } = file;
  return {
    path,
    status,
    readers: [
      `${vscode.language}, ${describeDefinition(vscode)}`,
      `${sublime.syntax}, from ${describeReference(sublime)}`,
    ],
    notes: file.notes.map(({ at, message }) => (at ? `${formatPosition(at)}: ${message}` : message)),
    findings: file.findings.map((finding): PageFinding => {
      const { kind, severity, start, end, message } = finding;
      const cause = finding.runaway?.cause.end ?? end;
      const causeEnd = cause.line > start.line ? (file.excerpts[start.line]?.length ?? 0) : cause.column;
      const rules = [idOf(ruleText(finding, "vscode")), idOf(ruleText(finding, "sublime"))] as const;
      return [kind, severity, start.line, start.column, end.line, end.column, causeEnd, idOf(message), ...rules];
    }),
    highlighting: highlighting && compact(highlighting),
  };
}

function ruleText({ rules, explanations }: Finding, side: Side): string {
  const rule = rules?.[side];
  const contexts = side === "sublime" ? (explanations?.sublime?.contexts.map(({ name }) => name) ?? []) : [];
  const place = rule ? describeRule({ ...rule, source: withoutMachinePath(rule.source) }) : "";
  return contexts.length > 1 ? `${place}\n${innermost(contexts).join(" > ")}` : place;
}

/** The page is passed round, and a reader needs only the extension, its folder and the file. */
function withoutMachinePath(source: string): string {
  return isAbsolute(source) ? ["…", ...source.split(sep).slice(-3)].join("/") : source;
}

function compact(highlighting: Highlighting): Highlighting | string {
  const json = JSON.stringify(highlighting);
  return json.length <= MAX_PLAIN_CHARACTERS ? highlighting : gzipSync(json).toString("base64");
}
