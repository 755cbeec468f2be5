// The names in a syntax file: its outline, and where each name is defined.
import { remember } from "../core/cache";
import type { Range } from "../core/position";
import { referencesOf, regexesOf } from "../engine/link/check";
import { parseReference } from "../engine/link/reference";
import type { SourceFile } from "../engine/link/source-file";
import { VARIABLE_USE } from "../engine/link/variables";
import { visitPatterns, type NamedContext, type Pattern, type Span, type Written } from "../engine/parse/syntax-file";
import { rangeOf, spanIn, type FileSpan } from "./problem";
import type { LintedSyntax } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

export interface OutlineEntry {
  readonly kind: "section" | "context" | "variable";
  readonly name: string;
  /** A context's meta scope, or a variable's value on one line. */
  readonly detail: string;
  /** The whole definition, and its name. */
  readonly range: Range;
  readonly nameRange: Range;
  readonly children: readonly OutlineEntry[];
}

/** A name where it is written. A context's may be in another syntax, as in `scope:source.js#expression`. */
export interface Mention extends Written {
  readonly kind: "context" | "variable" | "branch point" | "parent";
  readonly isDefinition: boolean;
}

/** A context as one file writes it. */
interface ContextPart {
  readonly file: SourceFile;
  readonly context: NamedContext;
}

interface Link {
  /** The name under the cursor. */
  readonly origin: FileSpan;
  /** The one that counts first. */
  readonly targets: readonly FileSpan[];
}

const MAX_DETAIL_LENGTH = 80;

/** The sections `variables` and `contexts`, each with what the file itself defines there. */
export function outlineOf(file: SourceFile): OutlineEntry[] {
  const entry = (kind: OutlineEntry["kind"], name: Written, { end }: Span, detail = ""): OutlineEntry => ({
    kind,
    name: name.text,
    detail: detail.replace(/\s+/g, " ").trim().slice(0, MAX_DETAIL_LENGTH),
    // An alias has the place of its anchor, which lies earlier.
    range: rangeOf({ file, start: name.start, end: Math.max(withoutBlankEnd(file.text, end), name.end) }),
    nameRange: rangeOf(spanIn(file, name)),
    children: [],
  });
  const section = (text: string, first: Span | undefined, children: OutlineEntry[]): OutlineEntry[] => {
    const last = children.at(-1);
    if (!first || !last) return [];
    // Sticky scroll pins the line of the name, so that has to be the section's own key.
    const keys = file.text.slice(0, first.start).matchAll(new RegExp(`(?<=^[ "']*)${text}(?=["' ]*:)`, "gm"));
    const start = [...keys].at(-1)?.index;
    const key = start === undefined ? { ...first, text } : { text, start, end: start + text.length };
    const own = entry("section", key, key);
    return [{ ...own, range: { start: own.range.start, end: last.range.end }, children }];
  };
  const { variables, contexts } = file.parsed;
  const ofVariables = variables.map(({ name, value }) => entry("variable", name, value, value.text));
  const ofContexts = contexts.map((each) => entry("context", each.name, each, each.metaScope ?? each.metaContentScope));
  return [
    ...section("variables", variables[0]?.name, ofVariables),
    ...section("contexts", contexts[0]?.name, ofContexts),
  ];
}

/** A block scalar takes in the blank lines after it. */
function withoutBlankEnd(text: string, end: number): number {
  while (/\s/.test(text[end - 1] ?? "")) end--;
  return end;
}

const mentions = new WeakMap<SourceFile, readonly Mention[]>();

/** Every name that a file defines or uses, uses first. */
export function mentionsIn(file: SourceFile): readonly Mention[] {
  return remember(mentions, file, () => {
    const { header, parents, variables, contexts } = file.parsed;
    const patterns = patternsIn(file);
    const matches = patterns.filter((pattern) => "match" in pattern);
    const regexes = [
      ...matches.flatMap((pattern) => regexesOf(pattern).map(({ regex }) => regex)),
      ...variables.map(({ value }) => value),
      ...(header.firstLineMatch ? [header.firstLineMatch] : []),
    ];
    const points = (kind: "branch" | "fail") =>
      matches.flatMap(({ action }) => (action?.kind === kind ? action.point : []));
    const all = (kind: Mention["kind"], isDefinition: boolean, names: readonly Written[]) =>
      names.map((name) => ({ ...name, kind, isDefinition }));
    return [
      ...all("context", false, patterns.flatMap(referencesOf)),
      ...all("parent", false, parents),
      ...all("variable", false, variableUses(regexes, file)),
      ...all("branch point", false, points("fail")),
      ...all("branch point", true, points("branch")),
      ...all(
        "context",
        true,
        contexts.map(({ name }) => name),
      ),
      ...all(
        "variable",
        true,
        variables.map(({ name }) => name),
      ),
    ];
  });
}

/** Those of anonymous contexts too. */
export function patternsIn({ parsed }: SourceFile): Pattern[] {
  const patterns: Pattern[] = [];
  for (const pattern of parsed.contexts.flatMap((each) => each.patterns)) {
    visitPatterns(pattern, (each) => patterns.push(each));
  }
  return patterns;
}

/** Between two names that touch, as in `{{a}}{{b}}`, it is the second. */
export function mentionAt(file: SourceFile, offset: number): Mention | undefined {
  const here = mentionsIn(file).filter(({ start, end }) => start <= offset && offset <= end);
  return here.find(({ end }) => offset < end) ?? here[0];
}

/** Where the name at an offset is defined. The name of a context or variable that overrides another leads to that. */
export function linkAt(syntax: LintedSyntax, offset: number, syntaxes: SyntaxIndex): Link | undefined {
  const mention = mentionAt(syntax.file, offset);
  return mention && { origin: spanIn(syntax.file, mention), targets: definitionsOf(mention, syntax, syntaxes) };
}

function definitionsOf({ kind, text, isDefinition }: Mention, syntax: LintedSyntax, syntaxes: SyntaxIndex): FileSpan[] {
  const lineage = syntax.definition.lineage.slice(0, isDefinition ? -1 : undefined);
  const namesOf = (parts: readonly ContextPart[]) => parts.map(({ file, context }) => spanIn(file, context.name));
  const topOf = (other: LintedSyntax | undefined) => (other ? [{ file: other.file, start: 0, end: 0 }] : []);
  switch (kind) {
    case "parent":
      return topOf(syntaxes.open(syntaxes.find({ kind: "path", syntax: text }, syntax.file.resource)));
    case "variable":
      return lineage
        .flatMap((file) => file.parsed.variables.flatMap(({ name }) => (name.text === text ? spanIn(file, name) : [])))
        .slice(-1);
    case "branch point":
      return syntax.matches.flatMap(({ pattern: { action }, file }) =>
        action?.kind === "branch" && action.point.text === text ? spanIn(file, action.point) : [],
      );
    case "context": {
      if (isDefinition) return namesOf(contextParts(text, lineage));
      const meant = contextMeant(text, syntax, syntaxes);
      if (!meant) return [];
      const parts = namesOf(contextParts(meant.name, meant.owner.definition.lineage));
      return parts.length > 0 || meant.owner === syntax ? parts : topOf(meant.owner);
    }
  }
}

/** The syntax and the context that a reference in `from` means. The context need not exist. */
export function contextMeant(
  text: string,
  from: LintedSyntax,
  syntaxes: SyntaxIndex,
): { owner: LintedSyntax; name: string } | undefined {
  const reference = parseReference(text);
  if (reference.kind === "top-level") return undefined;
  const owner = reference.kind === "local" ? from : syntaxes.open(syntaxes.find(reference, from.file.resource));
  return owner && { owner, name: reference.context ?? "main" };
}

/** The last definition, and those that it prepends or appends to. */
export function contextParts(name: string, lineage: readonly SourceFile[]): ContextPart[] {
  const parts: ContextPart[] = [];
  for (const file of lineage.toReversed()) {
    const context = file.parsed.contexts.find((each) => each.name.text === name);
    if (context) parts.push({ file, context });
    if (context && !context.merge) break;
  }
  return parts;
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
