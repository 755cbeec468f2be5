import type { Range } from "../core/position";
import { referencesOf, regexesOf } from "../engine/link/check";
import { parseReference } from "../engine/link/reference";
import type { SourceFile } from "../engine/link/source-file";
import { VARIABLE_USE } from "../engine/link/variables";
import { visitPatterns, type Pattern, type Span, type Written } from "../engine/parse/syntax-file";
import { rangeOf, spanIn, type FileSpan } from "./problem";
import type { LintedSyntax } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

export interface OutlineEntry {
  readonly kind: "context" | "variable";
  readonly name: string;
  /** A context's meta scope, or a variable's value on one line. */
  readonly detail: string;
  /** The whole definition, and its name. */
  readonly range: Range;
  readonly nameRange: Range;
}

interface Link {
  /** The name under the cursor. */
  readonly origin: FileSpan;
  /** The one that counts first. */
  readonly targets: readonly FileSpan[];
}

const MAX_DETAIL_LENGTH = 80;

/** A file's own variables and contexts, in the order in which each kind is written. */
export function outlineOf(file: SourceFile): OutlineEntry[] {
  const entry = (kind: OutlineEntry["kind"], name: Written, { end }: Span, detail = ""): OutlineEntry => ({
    kind,
    name: name.text,
    detail: detail.replace(/\s+/g, " ").trim().slice(0, MAX_DETAIL_LENGTH),
    // An alias has the place of its anchor, which lies earlier.
    range: rangeOf({ file, start: name.start, end: Math.max(end, name.end) }),
    nameRange: rangeOf(spanIn(file, name)),
  });
  const { variables, contexts } = file.parsed;
  return [
    ...variables.map(({ name, value }) => entry("variable", name, value, value.text)),
    ...contexts.map((each) => entry("context", each.name, each, each.metaScope ?? each.metaContentScope)),
  ];
}

/** Where the name at an offset is defined. The name of a context or variable that overrides another leads to that. */
export function linkAt(syntax: LintedSyntax, offset: number, library: SyntaxIndex): Link | undefined {
  const { file, definition } = syntax;
  const { header, parents, variables, contexts } = file.parsed;
  const patterns: Pattern[] = [];
  for (const pattern of contexts.flatMap((each) => each.patterns))
    visitPatterns(pattern, (each) => patterns.push(each));
  const matches = patterns.filter((pattern) => "match" in pattern);
  const regexes = [
    ...matches.flatMap((pattern) => regexesOf(pattern).map(({ regex }) => regex)),
    ...variables.map(({ value }) => value),
    ...(header.firstLineMatch ? [header.firstLineMatch] : []),
  ];
  const ancestors = definition.lineage.slice(0, -1);
  const isHere = ({ start, end }: Span) => start <= offset && offset <= end;

  const kinds: [names: readonly Written[], find: (name: string) => FileSpan[]][] = [
    [patterns.flatMap(referencesOf), (name) => contextsNamed(name, syntax, library)],
    [parents, (path) => topOf(library.open(library.find({ kind: "path", syntax: path }, file.resource)))],
    [variableUses(regexes.filter(isHere), file), (name) => lastVariable(name, definition.lineage)],
    [matches.flatMap(({ action }) => (action?.kind === "fail" ? action.point : [])), (name) => branches(name, syntax)],
    [contexts.map(({ name }) => name), (name) => contextParts(name, ancestors)],
    [variables.map(({ name }) => name), (name) => lastVariable(name, ancestors)],
  ];
  for (const [names, find] of kinds) {
    const name = names.findLast(isHere);
    if (name) return { origin: spanIn(file, name), targets: find(name.text) };
  }
  return undefined;
}

function variableUses(regexes: readonly Written[], { text }: SourceFile): Written[] {
  return regexes.flatMap(({ start, end }) =>
    [...text.slice(start, end).matchAll(VARIABLE_USE)].map(({ 0: use, 1: name = "", index }) => ({
      text: name,
      start: start + index,
      end: start + index + use.length,
    })),
  );
}

function topOf(syntax: LintedSyntax | undefined): FileSpan[] {
  return syntax ? [{ file: syntax.file, start: 0, end: 0 }] : [];
}

function contextsNamed(name: string, syntax: LintedSyntax, library: SyntaxIndex): FileSpan[] {
  const reference = parseReference(name);
  if (reference.kind === "top-level") return [];
  if (reference.kind === "local") return contextParts(name, syntax.definition.lineage);
  const other = library.open(library.find(reference, syntax.file.resource));
  const parts = contextParts(reference.context ?? "main", other?.definition.lineage ?? []);
  return parts.length > 0 ? parts : topOf(other);
}

/** The last definition, and those that it prepends or appends to. */
function contextParts(name: string, lineage: readonly SourceFile[]): FileSpan[] {
  const parts: FileSpan[] = [];
  for (const file of lineage.toReversed()) {
    const context = file.parsed.contexts.find((each) => each.name.text === name);
    if (context) parts.push(spanIn(file, context.name));
    if (context && !context.merge) break;
  }
  return parts;
}

function lastVariable(name: string, lineage: readonly SourceFile[]): FileSpan[] {
  const definitions = lineage.flatMap((file) =>
    file.parsed.variables.flatMap((each) => (each.name.text === name ? spanIn(file, each.name) : [])),
  );
  return definitions.slice(-1);
}

function branches(name: string, { matches }: LintedSyntax): FileSpan[] {
  return matches.flatMap(({ pattern: { action }, file }) =>
    action?.kind === "branch" && action.point.text === name ? spanIn(file, action.point) : [],
  );
}
