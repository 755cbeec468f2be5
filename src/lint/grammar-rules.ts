// What is wrong with one rule of a TextMate grammar, going by what vscode-textmate does with it.
import { OnigScanner } from "editor-oniguruma";
import type { Severity } from "../core/finding";
import { isDictionary } from "../core/plist";
import { stringOf, type GrammarFields } from "../textmate/catalog";
import { compileError } from "../textmate/faults";
import { invalidPatternsOf } from "../textmate/internals";
import type { RulePath } from "../textmate/outline";
import { pathOf, type WrittenRule } from "../textmate/rule-index";
import { closestName } from "./spelling";

/** An error loses the grammar or a whole list of rules. With a warning, a rule does something else than it says. */
export const GRAMMAR_SEVERITIES = {
  "bad-regex": "error",
  "bad-value": "error",
  "include-cycle": "error",
  "wrong-scope": "error",
  "unknown-include": "warning",
  "missing-end": "warning",
  "missing-group": "warning",
  "misspelt-key": "warning",
  "misplaced-key": "warning",
  "duplicate-key": "warning",
  "bad-capture": "warning",
  "not-a-rule": "warning",
  "unused-capture": "info",
  "shadowed-rule": "info",
  "unresolved-grammar": "hint",
  "unused-rule": "hint",
} as const satisfies Record<string, Severity>;

export interface GrammarProblem {
  readonly code: keyof typeof GRAMMAR_SEVERITIES;
  readonly message: string;
  readonly path: RulePath;
  /** Which part of the entry at `path` to mark. */
  readonly part: "key" | "value";
}

type RegexField = "match" | "begin" | "end" | "while";
type RuleKind = "grammar" | "capture" | "include" | "match" | "begin" | "list";

const CAPTURES = ["captures", "beginCaptures", "endCaptures", "whileCaptures"];
const TEXTS = ["match", "begin", "end", "while", "name", "contentName", "include"];
const KEYS = [...TEXTS, ...CAPTURES, "patterns", "repository"];
const TOP_KEYS = ["patterns", "repository", "injections", "injectionSelector"];

/** A `name` on an include or a list gives no scope either, but many grammars use it as a title. */
const KINDS: Record<Exclude<RuleKind, "grammar">, { readonly place: string; readonly uses: readonly string[] }> = {
  capture: { place: "in a capture", uses: ["name", "contentName", "patterns", "repository"] },
  include: { place: 'beside "include"', uses: ["include", "name"] },
  match: { place: 'beside "match"', uses: ["match", "name", "captures"] },
  begin: { place: 'beside "begin"', uses: KEYS.filter((key) => !["match", "include", "repository"].includes(key)) },
  list: { place: 'without "match" or "begin"', uses: ["patterns", "include", "repository", "name"] },
};

function kindOf({ parent, section, fields }: WrittenRule): RuleKind {
  if (!parent) return "grammar";
  if (CAPTURES.includes(section)) return "capture";
  if (section === "patterns" && isSet(fields.include)) return "include";
  if (isSet(fields.match)) return "match";
  return fields.begin === undefined ? "list" : "begin";
}

/** vscode-textmate works on a copy of the grammar, in which each null has become an empty mapping. */
function isSet(value: unknown): boolean {
  return value === null || Boolean(value);
}

/** Whether VS Code heeds this key of the rule. */
export function usesKey(rule: WrittenRule, key: string): boolean {
  const kind = kindOf(rule);
  if (kind === "grammar") return TOP_KEYS.includes(key);
  if (kind === "list" && key === "include") return rule.fields.patterns === undefined;
  return KINDS[kind].uses.includes(key);
}

/** Whether it has no regex of its own, so that its rules take its place in the list that it is in. */
export function isSpliced(rule: WrittenRule): boolean {
  return ["grammar", "include", "list"].includes(kindOf(rule));
}

/** JSON has no comments, so authors put them under such keys. */
export function isRemarkKey(name: string): boolean {
  return /comment|^[^a-z\d]/i.test(name);
}

/** The regexes of a rule that VS Code searches for. */
export function regexFieldsOf(rule: WrittenRule): RegexField[] {
  const fields: RegexField[] = ["match", "begin", rule.fields.while ? "while" : "end"];
  return fields.filter((field) => typeof rule.fields[field] === "string" && usesKey(rule, field));
}

/** Both releases of Oniguruma must be loaded. */
export function checkRule(rule: WrittenRule): GrammarProblem[] {
  const base = pathOf(rule);
  return [...checkKeys(rule), ...checkValues(rule), ...checkRegexes(rule), ...checkShadowing(rule.fields)].map(
    (problem) => ({ ...problem, path: [...base, ...problem.path] }),
  );
}

function* checkKeys(rule: WrittenRule): Iterable<GrammarProblem> {
  const { fields } = rule;
  const kind = kindOf(rule);
  const known = kind === "grammar" ? TOP_KEYS : [...KEYS, "applyEndPatternLast"];
  const meant = new Set<string>();
  for (const key of Object.keys(fields)) {
    // Authors switch a key off by putting a sign before it.
    const name = known.includes(key) || !/^[a-z]/i.test(key) ? undefined : closestName(key, known);
    if (name === undefined) continue;
    meant.add(name);
    yield atKey([key], "misspelt-key", `VS Code ignores "${key}". Did you mean "${name}"?`);
  }
  // What follows from a misspelt key needs no report of its own.
  if (kind === "grammar" || meant.has("match") || meant.has("begin")) return;

  for (const key of KEYS.filter((each) => each in fields && !usesKey(rule, each))) {
    const place = kind === "list" && key === "include" ? 'beside "patterns"' : KINDS[kind].place;
    const effect = key === "repository" ? ", so includes do not find its entries. Move them to the top level" : "";
    if (!isEmpty(fields[key])) yield atKey([key], "misplaced-key", `VS Code ignores "${key}" ${place}${effect}.`);
  }
  if (kind !== "begin") return;
  if (fields.end && fields.while) yield atKey(["end"], "misplaced-key", 'VS Code ignores "end" beside "while".');
  if (!isSet(fields.end) && !isSet(fields.while) && !meant.has("end") && !meant.has("while")) {
    const message =
      fields.end === ""
        ? 'An empty "end" counts as none, so the rule never ends. "(?=)" ends it at once.'
        : 'This has no "end" or "while", so the rule never ends. Add one, or use "match".';
    yield atKey(["begin"], "missing-end", message);
  }
}

function isCompiled(rule: WrittenRule): boolean {
  const kind = kindOf(rule);
  return kind === "capture" ? isSet(rule.fields.patterns) : kind !== "grammar" && kind !== "include";
}

function isEmpty(value: unknown): boolean {
  return typeof value === "object" && value !== null ? Object.keys(value).length === 0 : !value;
}

function* checkValues(rule: WrittenRule): Iterable<GrammarProblem> {
  if (isSet(rule.fields.id) && isCompiled(rule)) {
    yield atKey(["id"], "bad-value", 'VS Code keeps its own number for a rule under "id". Remove the key.');
  }
  for (const [key, value] of Object.entries(rule.fields).filter(([name]) => usesKey(rule, name))) {
    if (TEXTS.includes(key) || key === "injectionSelector") {
      if (typeof value !== "string") yield atValue([key], "bad-value", `"${key}" must be a string.`);
    } else if (isEmpty(value)) {
      continue;
    } else if (key === "patterns" && !Array.isArray(value)) {
      yield atValue([key], "bad-value", '"patterns" must be a list of rules.');
    } else if (typeof value !== "object" || value === null) {
      const isFatal = rule.parent === undefined;
      yield atValue([key], isFatal ? "bad-value" : "not-a-rule", `"${key}" must be a mapping.`);
    } else {
      for (const [name, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
        yield* checkChild(key, name, child);
      }
    }
  }
}

function* checkChild(section: string, name: string | number, child: unknown): Iterable<GrammarProblem> {
  const path = [section, name];
  const isRemark = typeof child === "string" && section !== "injections" && isRemarkKey(String(name));
  const isGap = child === null && CAPTURES.includes(section);
  if (isRemark || isGap) return;
  if (CAPTURES.includes(section) && !/^\d+$/.test(String(name))) {
    yield atKey(path, "bad-capture", `VS Code ignores "${name}": a capture goes by its group's number.`);
  } else if (!isDictionary(child)) {
    const example = CAPTURES.includes(section)
      ? '{ "name": … }'
      : Array.isArray(child)
        ? '{ "patterns": … }'
        : '{ "include": … }';
    // vscode-textmate writes into each of these, and only a list bears that.
    const isFatal = (section === "patterns" || section === "injections") && !Array.isArray(child);
    yield atValue(
      path,
      isFatal ? "bad-value" : "not-a-rule",
      `This is not a rule. Write a mapping, such as ${example}.`,
    );
  }
}

function* checkRegexes(rule: WrittenRule): Iterable<GrammarProblem> {
  const { fields } = rule;
  const groups = new Map<RegexField, number>();
  const regexFields = regexFieldsOf(rule);
  for (const field of regexFields) {
    const source = String(fields[field]);
    // A build script may put anything in for a variable that the file does not define.
    if (/\{\{[a-z_]\w*\}\}/i.test(source)) continue;
    // In these, `\1` stands for the text of a group of `begin`.
    const borrowed = field === "end" || field === "while" ? /\\(\d+)/g : undefined;
    const compiled = compile(borrowed ? source.replace(borrowed, "x") : source);
    if ("error" in compiled) yield atValue([field], "bad-regex", `Oniguruma rejects this regex: ${compiled.error}.`);
    else groups.set(field, compiled.groups);
    if (borrowed) yield* checkGroupUse(field, source.matchAll(borrowed), "begin", groups.get("begin"));
  }

  const [opening] = regexFields;
  for (const field of ["name", "contentName"]) {
    const uses = (stringOf(fields[field]) ?? "").matchAll(/\$(?:\{(?=\d+:\/(?:down|up)case\}))?(\d+)/g);
    if (opening) yield* checkGroupUse(field, uses, opening, groups.get(opening));
  }
  for (const section of CAPTURES) {
    const served = regexFields.filter(
      (field) => section === (fields[`${field}Captures`] ? `${field}Captures` : "captures"),
    );
    const most = Math.max(...served.map((field) => groups.get(field) ?? Infinity));
    const captures = fields[section];
    if (served.length === 0 || typeof captures !== "object" || captures === null) continue;
    for (const number of Object.keys(captures).filter((key) => Number(key) > most)) {
      const regex = served.map((field) => `"${field}"`).join(" or ");
      yield atKey(
        [section, number],
        "unused-capture",
        `There is no group ${number} in ${regex}: ${describeCount(most)}.`,
      );
    }
  }
}

function* checkGroupUse(field: string, uses: Iterable<RegExpMatchArray>, regex: RegexField, groups = Infinity) {
  const missing = [...uses].find(([, number]) => Number(number) > groups)?.[1];
  if (missing === undefined) return;
  yield atValue(
    [field],
    "missing-group",
    `This refers to group ${missing} of "${regex}", but ${describeCount(groups)}.`,
  );
}

function describeCount(groups: number): string {
  return groups === 0 ? "it has no groups" : `the last is ${groups}`;
}

/** With the editor's release of Oniguruma. Only the later one says why it rejects a regex. */
function compile(written: string): { groups: number } | { error: string } {
  const source = written.replace(/\\./gs, (escape) => (escape === "\\z" ? "$(?!\\n)(?<!\\n)" : escape));
  // Behind an empty alternative the regex matches at once, and the match has an entry for each group.
  const patterns = [`|${source}`];
  const scanner = new OnigScanner(patterns);
  if (invalidPatternsOf(scanner, patterns).length > 0) {
    return { error: compileError(source) ?? "it needs a later release than the one in VS Code" };
  }
  const groups = (scanner.findNextMatchSync("", 0)?.captureIndices.length ?? Infinity) - 1;
  scanner.dispose();
  return { groups };
}

/** Of two rules that match at one place the first wins, so the second of two with the same regex never does. */
function* checkShadowing({ patterns }: GrammarFields): Iterable<GrammarProblem> {
  const seen = new Set<string>();
  for (const [index, rule] of Array.isArray(patterns) ? patterns.entries() : []) {
    if (!isDictionary(rule) || rule.include) continue;
    const field = rule.match ? "match" : "begin";
    const regex = stringOf(rule[field]);
    if (regex === undefined) continue;
    if (seen.has(regex)) {
      const message = "Nothing reaches this rule: an earlier one in the same list has the same regex.";
      yield atKey(["patterns", index, field], "shadowed-rule", message);
    }
    seen.add(regex);
  }
}

export function atKey(path: RulePath, code: GrammarProblem["code"], message: string): GrammarProblem {
  return { path, part: "key", code, message };
}

export function atValue(path: RulePath, code: GrammarProblem["code"], message: string): GrammarProblem {
  return { path, part: "value", code, message };
}
