// What the hover says of a name or a key in a .sublime-syntax file.
import { splitLines } from "../core/lines";
import { LineIndex, type Position, type Range } from "../core/position";
import type { SourceFile } from "../engine/link/source-file";
import type { NamedContext, Written } from "../engine/parse/syntax-file";
import { keyAt, placeAt } from "./cursor-place";
import { contextMeant, contextParts, mentionAt, type Mention } from "./navigation";
import { rangeOf, spanIn, type FileSpan } from "./problem";
import type { LintedSyntax } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

export interface DescriptionPart<Place = FileSpan> {
  /** Plain text. */
  readonly caption: string;
  /** Where the code is written. */
  readonly place?: Place;
  readonly code?: { readonly language: "rules" | "regex"; readonly text: string };
}

export interface Description<Place = FileSpan> {
  readonly range: Range;
  readonly parts: readonly DescriptionPart<Place>[];
}

/** A hover is a glance. Go to Definition has the rest. */
const MAX_LINES = 30;
const MAX_CHARACTERS = 3_000;

export function describeAt(syntax: LintedSyntax, position: Position, syntaxes: SyntaxIndex): Description | undefined {
  const { file } = syntax;
  const mention = mentionAt(file, new LineIndex(file.text).offsetAt(position));
  if (!mention) return describeKey(file, position);
  const parts =
    mention.kind === "variable" ? describeVariable(mention, syntax) : describeContext(mention, syntax, syntaxes);
  return parts.length > 0 ? { range: rangeOf(spanIn(file, mention)), parts } : undefined;
}

function describeKey({ text }: SourceFile, { line, column }: Position): Description | undefined {
  const lines = splitLines(text);
  const [, lead, name] = /^([ -]*)(\w+) *:(?: |$)/.exec(lines[line] ?? "") ?? [];
  if (lead === undefined || name === undefined) return undefined;
  const [start, end] = [lead.length, lead.length + name.length];
  const key = start <= column && column <= end && keyAt([...placeAt(lines, { line, column: start }).parents, name]);
  if (!key) return undefined;
  return { range: { start: { line, column: start }, end: { line, column: end } }, parts: [{ caption: key.summary }] };
}

/** Expanded as in this syntax, whose own variables override those inside an inherited one. */
function describeVariable({ text }: Written, { definition: { variables } }: LintedSyntax): DescriptionPart[] {
  const variable = variables.byName.get(text);
  if (!variable) return [];
  const { name, value, file } = variable;
  const expanded = variables.expand(value, file);
  const caption = expanded === value.text ? text : `${text}, expanded`;
  return [{ caption, place: spanIn(file, name), code: { language: "regex", text: clipped(expanded.trimEnd()) } }];
}

/** Its parts in the order in which their rules are tried. On a definition, only what that inherits or replaces. */
function describeContext(mention: Mention, syntax: LintedSyntax, syntaxes: SyntaxIndex): DescriptionPart[] {
  if (mention.kind !== "context") return [];
  const { text, isDefinition } = mention;
  const meant = isDefinition ? { owner: syntax, name: text } : contextMeant(text, syntax, syntaxes);
  if (!meant) return [];
  const lineage = meant.owner.definition.lineage.slice(0, isDefinition ? -1 : undefined);
  return contextParts(meant.name, lineage).reduceRight<DescriptionPart[]>((inherited, { file, context }) => {
    const caption = file === meant.owner.file ? meant.name : `${meant.name}, inherited`;
    const code = { language: "rules", text: clipped(sourceOf(context, file)) } as const;
    const part = { caption, place: spanIn(file, context.name), code };
    return context.merge === "append" ? [...inherited, part] : [part, ...inherited];
  }, []);
}

/** The lines after its name, moved to the left margin. */
function sourceOf({ name, end }: NamedContext, { text }: SourceFile): string {
  // Its span stops before a closing quote or bracket.
  const rest = /^.*/.exec(text.slice(Math.max(end - 1, name.end)))?.[0] ?? "";
  const body = text.slice(name.end, Math.max(end - 1, name.end)) + rest;
  const lines = splitLines(body.replace(/^["' ]*:(?:\s*\n)?/, "").trimEnd());
  const indent = lines.reduce((least, line) => Math.min(least, line.trim() ? line.search(/\S/) : least), Infinity);
  return lines.map((line) => line.slice(indent)).join("\n");
}

function clipped(text: string): string {
  const lines = splitLines(text);
  const shown = lines.slice(0, MAX_LINES).join("\n");
  return shown.length > MAX_CHARACTERS || lines.length > MAX_LINES ? `${shown.slice(0, MAX_CHARACTERS)}\n…` : shown;
}
