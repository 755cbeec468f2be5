import { resolve, sep } from "node:path";
import { changeKey, exchangedScopes } from "../audit/changes";
import { VERDICTS, type DiffResult, type ScopeChange, type Verdict } from "../audit/results";
import { groupId } from "../compare/groups";
import { remember } from "../core/cache";
import { otherSide } from "../core/finding";
import { oneBased } from "../core/position";
import { pathWithin } from "../files/paths";
import { leftOutLines, type ListOptions } from "./audit";
import { terminalSafe } from "./escape";
import { githubAnnotation } from "./github";
import { locationJson } from "./json";
import { inlineCode, markdownText } from "./markdown";
import { colorsOf, excerpt, excerptLines } from "./text-style";
import { describeRule, EDITOR_NAMES, formatPlace, innermost, plural } from "./wording";

/** Of each verdict. A pull request's summary is limited in size, and nobody reads more. */
const SHOWN_GROUPS: Readonly<Record<Verdict, number>> = { worse: 50, better: 20, neutral: 10 };

const MARGIN = " ".repeat(7);

interface ChangeGroup {
  readonly id: string;
  readonly count: number;
  readonly example: ScopeChange;
}

export function diffJson({ changes, ...rest }: DiffResult) {
  const range = ({ start, end }: ScopeChange) => ({ start: oneBased(start), end: oneBased(end) });
  return {
    version: 1 as const,
    summary: countsOf(changes),
    ...rest,
    groups: groupsOf(changes).map(({ id, count, example }) => {
      const { side, verdict, path, reason, rule } = example;
      const shown = { path, ...range(example), text: excerptOf(example) };
      return {
        id,
        side,
        verdict,
        count,
        ...exchangedScopes(example),
        reason,
        rule: rule && locationJson(rule),
        example: shown,
      };
    }),
    changes: changes.map((change) => {
      const { path, side, before, after, other, verdict } = change;
      return { path, ...range(change), side, before, after, other, verdict, group: idOf(change) };
    }),
  };
}

export function diffText(result: DiffResult, options: ListOptions = {}): string {
  const colors = colorsOf(options);
  const paint = { worse: colors.red, better: colors.green, neutral: colors.blue };
  const blocks = shownGroups(result, options.all).flatMap(({ verdict, groups, hidden }) => [
    ...groups.map(({ example, count }) => {
      const place = terminalSafe(formatPlace(relativePath(example.path), example.start));
      const severity = ({ worse: "error", better: "hint", neutral: "info" } as const)[verdict];
      return [
        `${colors.bold(`${place}: ${paint[verdict](verdict)}:`)} ${terminalSafe(exchange(example))}, ${plural(count, "time")}`,
        ...excerptLines(colors, example.excerpt, example, severity),
        ...details(example).map((line) => MARGIN + terminalSafe(line)),
      ].join("\n");
    }),
    ...(hidden > 0 ? [colors.dim(`And ${plural(hidden, `more ${verdict} group`)}, which --all lists.`)] : []),
  ]);
  const notes = notesOf(result).map((note) => `${colors.cyan("note:")} ${terminalSafe(note)}`);
  return `${[...blocks, [...notes, ...diffSummary(result).map((line) => colors.bold(terminalSafe(line)))].join("\n")].join("\n\n")}\n`;
}

/** Only what has become worse is annotated, and what could not be read. */
export function diffAnnotations(result: DiffResult): string {
  const worse = groupsOf(result.changes).filter(({ example }) => example.verdict === "worse");
  const annotations = worse.map(({ example, count }) => {
    const { rule } = example;
    const path = relativePath(example.path);
    const sample = `${formatPlace(path, example.start)}: ${excerptOf(example)}`;
    // Sublime's tests are in no file of the repository, so the annotation goes on the rule where it can.
    const place =
      rule?.position && rule.file
        ? { file: relativePath(rule.file), range: { start: rule.position } }
        : { file: path, range: example };
    const message = [`${exchange(example)}, ${plural(count, "time")}`, sample, ...details(example)].join("\n");
    return githubAnnotation({ level: "warning", ...place, title: "Scopediff: worse", message });
  });
  const errors = result.leftOut.map(({ path, reason }) =>
    githubAnnotation({ level: "error", file: relativePath(path), title: "Scopediff: not read", message: reason }),
  );
  const notes = notesOf(result).map((message) => githubAnnotation({ level: "notice", title: "Scopediff", message }));
  return `${[...errors, ...annotations, ...notes, terminalSafe(diffSummary(result).join(" "))].join("\n")}\n`;
}

export function diffMarkdown(result: DiffResult): string {
  const scopes = (names: readonly string[]) => (names.length > 0 ? inlineCode(names.slice(-2).join(" ")) : "none");
  const tables = shownGroups(result).flatMap(({ verdict, groups, hidden }) => {
    const rows = groups.map(({ example, count }) => {
      const { removed, added } = exchangedScopes(example);
      const token = inlineCode(example.excerpt.slice(example.start.column, example.end.column).slice(0, 40));
      const other = example.other ? scopes(example.other.slice(1).slice(-1)) : "";
      return [
        count,
        `${token} in ${inlineCode(excerptOf(example))}`,
        EDITOR_NAMES[example.side],
        scopes(removed),
        scopes(added),
        other,
      ];
    });
    const head = [["Times", "Example", "Side", "Was", "Is", "The other editor"], Array<string>(6).fill("---")];
    const table = [...head, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
    return rows.length === 0
      ? []
      : [
          `### ${verdict.replace(/^./, (first) => first.toUpperCase())}`,
          table,
          ...(hidden > 0 ? [`And ${hidden} more.`] : []),
        ];
  });
  return `${["## Scopediff", ...[...diffSummary(result), ...notesOf(result)].map(markdownText), ...tables].join("\n\n")}\n`;
}

/** A run that read nothing never says that nothing has changed. */
export function diffSummary({ base, changes, definitions, files, lines, unchecked, leftOut }: DiffResult): string[] {
  const counts = countsOf(changes);
  const found =
    changes.length === 0
      ? `${leftOut.length > 0 ? "In what could be read, no" : "No"} scopes have changed`
      : VERDICTS.map((verdict) => `${counts[verdict]} ${verdict}`).join(", ");
  const read = `${found} since ${base}, in ${plural(lines, "line")} of ${plural(files, "file")}.`;
  return [
    files === 0
      ? "Nothing was read."
      : read + (unchecked > 0 ? ` ${plural(unchecked, "line")} could not be judged.` : ""),
    ...(definitions.length > 0
      ? [
          `Read with ${definitions.slice(0, 5).map(relativePath).join(", ")}${definitions.length > 5 ? " and more" : ""}.`,
        ]
      : []),
    ...leftOutLines(leftOut),
  ];
}

function countsOf(changes: readonly ScopeChange[]): Record<Verdict, number> {
  const counts = { better: 0, worse: 0, neutral: 0 };
  for (const { verdict } of changes) counts[verdict]++;
  return counts;
}

/** The worst first, and then the most frequent. */
function groupsOf(changes: readonly ScopeChange[]): ChangeGroup[] {
  const byKey = new Map<string, ScopeChange[]>();
  for (const change of changes) remember(byKey, changeKey(change), () => []).push(change);
  const clarity = ({ rule, excerpt }: ScopeChange) => excerpt.trim().length + (rule ? 0 : 1_000);
  const rank = ({ example }: ChangeGroup) => VERDICTS.indexOf(example.verdict);
  return [...byKey.values()]
    .map((all) => {
      const example = all.reduce((best, each) => (clarity(each) < clarity(best) ? each : best));
      return { id: idOf(example), count: all.length, example };
    })
    .sort((a, b) => rank(a) - rank(b) || b.count - a.count);
}

function shownGroups({ changes }: DiffResult, showsAll = false) {
  const all = groupsOf(changes);
  return VERDICTS.map((verdict) => {
    const groups = all.filter(({ example }) => example.verdict === verdict);
    const shown = showsAll ? groups : groups.slice(0, SHOWN_GROUPS[verdict]);
    return { verdict, groups: shown, hidden: groups.length - shown.length };
  });
}

function idOf(change: ScopeChange): string {
  return groupId([changeKey(change)]);
}

function exchange(change: ScopeChange): string {
  const { removed, added } = exchangedScopes(change);
  const [was, is] = [removed.at(-1), added.at(-1)];
  const what = was && is ? `has ${is} for ${was}` : is ? `has gained ${is}` : `has lost ${was ?? "a scope"}`;
  return `${EDITOR_NAMES[change.side]} ${what}`;
}

function details({ side, before, after, other, rule, reason, verdict }: ScopeChange): string[] {
  return [
    `before:  ${innermost(before).join(" ")}`,
    `after:   ${innermost(after).join(" ")}`,
    ...(rule ? [`         rule ${describeRule(rule)}`] : []),
    ...(other ? [`${`${EDITOR_NAMES[otherSide(side)]}:`.padEnd(8)} ${innermost(other).join(" ")}`] : []),
    ...(reason ? [`${verdict === "better" ? "no more:" : "now:    "} ${reason}`] : []),
  ];
}

function excerptOf({ excerpt: line, start, end }: ScopeChange): string {
  return excerpt(line, { start: start.column, end: end.column }).text.trim();
}

/** With paths from the working folder, since a pull request's readers have no use for those of a CI machine. */
function notesOf({ notes }: DiffResult): string[] {
  const folder = resolve(".") + sep;
  return notes.map((note) => ` ${note}`.replaceAll(` ${folder}`, " ").slice(1));
}

function relativePath(path: string): string {
  return pathWithin(resolve("."), path) ?? path;
}
