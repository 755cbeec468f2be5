// What can be typed at a place in a .sublime-syntax file.
import { posix } from "node:path";
import type { Completion } from "../core/completion";
import { splitLines, type Lines } from "../core/lines";
import type { Position } from "../core/position";
import type { ResourcePath } from "../core/reading";
import { defineSyntax, type Definition } from "../engine/link/definition";
import { parseReference } from "../engine/link/reference";
import { SourceFile } from "../engine/link/source-file";
import { isTmLanguage } from "../engine/parse/parse";
import { parseSublimeSyntax } from "../engine/parse/sublime-syntax";
import { nestedContexts, type ContextBody } from "../engine/parse/syntax-file";
import { holdsRules, placeAt, valueKindAt, type CursorPlace } from "./cursor-place";
import { mentionsIn, patternsIn } from "./navigation";
import { CONVENTIONAL_SCOPES } from "./scope-names";
import type { SyntaxIndex } from "./syntax-index";
import { HEADER_KEYS, PATTERN_KEYS, RULE_KEYS, type SyntaxKey } from "./syntax-keys";

interface Cursor extends CursorPlace {
  /** The rest of the line. */
  readonly after: string;
  readonly column: number;
  readonly syntaxes: SyntaxIndex;
  readonly resource: ResourcePath;
  /** Parses the text, which the keys do not need. */
  definition(): Definition;
}

type Candidate = Omit<Completion, "start" | "end">;

/** A rule has at most one of these. */
const ACTIONS = ["push", "set", "embed", "branch", "fail"];

const MAX_DETAIL_LENGTH = 60;

/** The likeliest first. The editor narrows them down to what has been typed. */
export function completionsAt(
  { resource, text }: Pick<SourceFile, "resource" | "text">,
  position: Position,
  syntaxes: SyntaxIndex,
): Completion[] {
  const lines = splitLines(text);
  const place = placeAt(lines, position);
  const after = lines[position.line]?.slice(position.column) ?? "";
  const definition = () => definitionWhileTyping(resource, lines, position.line, syntaxes);
  const cursor = { ...place, after, column: position.column, syntaxes, resource, definition };
  const { parents, key, typed, isItem } = place;
  const kind = valueKindAt(key === undefined ? parents : [...parents, key]);

  if (/^\s*%?\w*\s*$/.test(text)) return replacing(cursor, /\S/, [skeleton(resource)]);
  if (kind === "regex") return variables(cursor);
  if (/(?:^|\s)#/.test(typed)) return [];
  if (key === undefined) {
    if (parents.length === 0) return keys(cursor, HEADER_KEYS);
    if (parents.length === 1 && kind === "block" && !isItem) return inheritedNames(cursor);
    // An item under "push" is a rule of an anonymous context, or the name of a context.
    if (holdsRules(parents))
      return [...keys(cursor, PATTERN_KEYS), ...(kind === "context" && isItem ? contexts(cursor) : [])];
    if (parents[0] === "variables") return inheritedNames(cursor);
  } else if (typed === "" && lines[position.line]?.[position.column - 1] === ":") return [];

  const values = (...labels: string[]) =>
    replacing(
      cursor,
      /\w/,
      labels.map((label) => ({ label, kind: "value" })),
    );
  switch (kind) {
    case "context":
      return contexts(cursor);
    case "scopes":
      return scopes(cursor);
    case "parent":
      return replacing(cursor, /[^,["']/, [...neighbours(cursor), ...syntaxPaths(cursor)]);
    case "branch point":
      return branchPoints(cursor);
    case "flag":
      return key === "meta_include_prototype" ? values("false", "true") : values("true", "false");
    case "count":
      return values("true", "1", "2");
    default:
      return key === "version" && parents.length === 0 ? values("2", "1") : [];
  }
}

/** The least that Sublime loads, named after the file. */
function skeleton(resource: ResourcePath): Candidate {
  const name = nameOf({ resource });
  const id =
    name
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join("-") ?? "example";
  const header = `name: ${JSON.stringify(name)}\nscope: source.${id}\nversion: 2\nfile_extensions: [${id}]`;
  const text = `%YAML 1.2\n---\n${header}\n\ncontexts:\n  main:\n    - match: '#.*'\n      scope: comment.line.${id}\n`;
  return { label: "%YAML", kind: "key", text, detail: "a new syntax" };
}

/** Each costs a parse of the file. */
const MAX_OTHER_BROKEN_LINES = 3;

/** Lines that keep the file from parsing lose their values, so that the file's other names are known. */
function definitionWhileTyping(resource: ResourcePath, lines: Lines, line: number, syntaxes: SyntaxIndex): Definition {
  const parse = (texts: Lines) => {
    const text = texts.join("\n");
    const file = new SourceFile(resource, text, parseSublimeSyntax(text));
    const problem = file.parsed.problems.find(({ code }) => code === "bad-yaml");
    return { texts, file, brokenLine: problem && file.positionOf(problem).line };
  };
  const withoutValue = (texts: Lines, at: number) => {
    const [lead = "", key = "x:"] = /^([ -]*)([\w.+-]+:)?/.exec(texts[at] ?? "")?.slice(1) ?? [];
    return texts.with(at, lead + key);
  };

  // The line that is being typed is the likeliest cause, wherever the parser stops.
  let attempt = parse(lines);
  for (const texts of [withoutValue(lines, line), lines.with(line, "")]) {
    if (attempt.brokenLine !== undefined) attempt = parse(texts);
  }
  for (let round = 0; round < MAX_OTHER_BROKEN_LINES && attempt.brokenLine !== undefined; round++) {
    attempt = parse(withoutValue(attempt.texts, attempt.brokenLine));
  }
  return defineSyntax(
    attempt.file,
    (syntax, from) => syntaxes.open(syntaxes.find({ kind: "path", syntax }, from))?.file,
  );
}

/** Each candidate replaces the run of such characters round the cursor. */
function replacing(
  { typed, after, column }: Cursor,
  character: RegExp,
  candidates: readonly Candidate[],
): Completion[] {
  let [before, beyond] = [0, 0];
  while (before < typed.length && character.test(typed.charAt(typed.length - 1 - before))) before++;
  while (before > 0 && typed.charAt(typed.length - before) === " ") before--;
  while (beyond < after.length && character.test(after.charAt(beyond)) && after.charAt(beyond) !== " ") beyond++;
  return candidates.map((candidate) => ({ ...candidate, start: column - before, end: column + beyond }));
}

function keys(cursor: Cursor, known: ReadonlyMap<string, SyntaxKey>): Completion[] {
  const { siblings, isItem, typed, after, parents } = cursor;
  if (!/^\w*$/.test(typed)) return [];
  const isRule = siblings.includes("match") || siblings.includes("include");
  // On a line of its own that belongs to no item, a key starts one.
  const dash = parents.length > 0 && !isItem && siblings.length === 0 ? "- " : "";
  const fits = (name: string, { needs }: SyntaxKey) => {
    if (siblings.includes(name) || (ACTIONS.includes(name) && ACTIONS.some((each) => siblings.includes(each))))
      return false;
    if (parents.length === 0) return true;
    // The name of a branch point is usually written before its branch.
    if (name === "branch_point" && siblings.includes("match")) return true;
    if (needs) return needs.some((each) => siblings.includes(each));
    return !isRule && (RULE_KEYS.has(name) || isItem || dash !== "");
  };
  const hasColon = /^\w*\s*:/.test(after);
  const candidates = [...known]
    .filter(([name, key]) => fits(name, key))
    .map(([label, { value, summary }]): Candidate => {
      const text = dash + label + (hasColon ? "" : value === "block" ? ":" : ": ");
      return {
        label,
        kind: "key",
        text,
        documentation: summary,
        continues: !hasColon && !["block", "regex"].includes(value),
      };
    });
  return replacing(cursor, /\w/, candidates);
}

/** Where a context or a variable is defined: the inherited ones that it may override. */
function inheritedNames(cursor: Cursor): Completion[] {
  const [section] = cursor.parents;
  if (section !== "contexts" && section !== "variables") return [];
  const kind = section === "contexts" ? "context" : "variable";
  const definition = cursor.definition();
  const defined = kind === "context" ? definition.contexts : definition.variables.byName;
  const inherited = [...defined].filter(([, { file }]) => file !== definition.file);
  const special = kind === "context" ? ["main", "prototype"].filter((name) => !defined.has(name)) : [];
  const colon = cursor.after.includes(":") ? "" : ":";
  return replacing(cursor, /[\w.+-]/, [
    ...special.map((label): Candidate => ({ label, kind, text: label + colon })),
    ...inherited.map(([label, { file }]): Candidate => ({ label, kind, text: label + colon, detail: nameOf(file) })),
  ]);
}

function variables(cursor: Cursor): Completion[] {
  if (!/\{\{\w*$/.test(cursor.typed)) return [];
  const close = /^\w*\}\}/.test(cursor.after) ? "" : /^\w*\}/.test(cursor.after) ? "}" : "}}";
  const own = cursor.parents[0] === "variables" ? (cursor.parents[1] ?? cursor.key) : undefined;
  const candidates = [...cursor.definition().variables.byName]
    .filter(([name]) => name !== own)
    .map(([label, { value }]): Candidate => {
      const detail = value.text.replace(/\s+/g, " ").slice(0, MAX_DETAIL_LENGTH);
      return { label, kind: "variable", text: label + close, detail };
    });
  return replacing(cursor, /\w/, candidates);
}

function contexts(cursor: Cursor): Completion[] {
  const { syntaxes, resource } = cursor;
  const word = (/[^,["']*$/.exec(cursor.typed)?.[0] ?? "").trimStart();
  const reference = parseReference(word);
  const namesIn = ({ contexts, file: own }: Definition) =>
    [...contexts].map(([label, { file, metaScope, metaContentScope }]): Candidate => {
      return { label, kind: "context", detail: file === own ? (metaScope ?? metaContentScope) : nameOf(file) };
    });

  if ("syntax" in reference && reference.context !== undefined) {
    const other = syntaxes.open(syntaxes.find(reference, resource));
    return replacing(cursor, /[\w.+-]/, other ? namesIn(other.definition) : []);
  }
  if (word.startsWith("Packages/")) return replacing(cursor, /[^,[\]"']/, syntaxPaths(cursor));
  if (reference.kind === "scope") {
    const byScope = new Map(syntaxes.source.syntaxes.toReversed().map((entry) => [entry.scope, entry]));
    const candidates = [...byScope].flatMap(([label, entry]): Candidate[] =>
      label ? [{ label, kind: "syntax", detail: nameOf(entry) }] : [],
    );
    return replacing(cursor, /[\w.+-]/, candidates);
  }
  const prefixes = ["scope:", "Packages/"].map((label): Candidate => {
    return { label, kind: "syntax", detail: "another syntax", continues: true };
  });
  return replacing(cursor, /[\w.+-]/, [...namesIn(cursor.definition()), ...prefixes, ...neighbours(cursor)]);
}

function syntaxPaths({ syntaxes, resource: own, key, parents }: Cursor): Candidate[] {
  const isParent = (key ?? parents[0]) === "extends";
  return syntaxes.source.syntaxes
    .filter(({ resource }) => resource !== own && !(isParent && isTmLanguage(resource)))
    .map(({ resource, scope }) => ({ label: resource, kind: "syntax", detail: scope }));
}

/** A syntax in the same folder can be named by its file alone. */
function neighbours(cursor: Cursor): Candidate[] {
  return syntaxPaths(cursor)
    .filter(({ label }) => posix.dirname(label) === posix.dirname(cursor.resource))
    .map((candidate) => ({ ...candidate, label: posix.basename(candidate.label) }));
}

/** After `fail`, those that are defined. After `branch_point`, those that a `fail` names. */
function branchPoints(cursor: Cursor): Completion[] {
  const names = cursor
    .definition()
    .lineage.flatMap(mentionsIn)
    .filter(
      ({ kind, isDefinition, text }) => kind === "branch point" && isDefinition === (cursor.key === "fail") && text,
    )
    .map(({ text }) => text);
  return replacing(
    cursor,
    /[\w.+-]/,
    [...new Set(names)].map((label) => ({ label, kind: "value" })),
  );
}

/** The conventional names with the syntax's own last label, then whatever else it uses. */
function scopes(cursor: Cursor): Completion[] {
  const { lineage, file } = cursor.definition();
  const typing = (/\S*$/.exec(cursor.typed)?.[0] ?? "") + (/^\S*/.exec(cursor.after)?.[0] ?? "");
  const own = scopesIn(file).filter((scope) => scope !== typing);
  const suffix = commonest(own.map(lastLabel)) ?? lastLabel(file.parsed.header.scope ?? "");
  const conventional = new Set(CONVENTIONAL_SCOPES.map((name) => (suffix ? `${name}.${suffix}` : name)));
  const used = new Set([...own, ...lineage.slice(0, -1).flatMap(scopesIn)]);
  const candidates = [...new Set([...conventional, ...[...used].sort()])].map((label): Candidate => {
    return { label, kind: "scope", detail: used.has(label) ? "in use" : undefined };
  });
  return replacing(cursor, /[^\s"']/, candidates);
}

function scopesIn(file: SourceFile): string[] {
  const patterns = patternsIn(file);
  const bodies: ContextBody[] = [...file.parsed.contexts, ...patterns.flatMap(nestedContexts)];
  const lists = [
    ...bodies.flatMap(({ metaScope, metaContentScope }) => [metaScope, metaContentScope]),
    ...patterns.flatMap((pattern) => {
      if (!("match" in pattern)) return [];
      const embed = pattern.action?.kind === "embed" ? pattern.action : undefined;
      const captures = [...(pattern.captures ?? []), ...(embed?.escapeCaptures ?? [])];
      return [pattern.scope, embed?.scope, ...captures.map(([, names]) => names)];
    }),
  ];
  return lists.flatMap((names) => names?.match(/\S+/g) ?? []);
}

function lastLabel(scope: string): string {
  return scope.slice(scope.lastIndexOf(".") + 1);
}

function commonest(words: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}

function nameOf({ resource }: { readonly resource: ResourcePath }): string {
  return posix.parse(resource).name;
}
