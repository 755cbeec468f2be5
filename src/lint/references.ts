// Every place that means one context, variable or branch point, and what renaming it takes.
import { InputError } from "../core/errors";
import { parseReference } from "../engine/link/reference";
import type { SourceFile } from "../engine/link/source-file";
import { isTmLanguage } from "../engine/parse/parse";
import { reachable } from "./graph";
import { contextMeant, mentionAt, mentionsIn, type Mention } from "./navigation";
import type { FileSpan } from "./problem";
import type { LintedSyntax } from "./syntax";
import type { SyntaxIndex } from "./syntax-index";

/** The name alone, without the braces or the syntax round it. A reference that leaves it unsaid is taken whole. */
interface Occurrence extends FileSpan {
  readonly isDefinition: boolean;
}

interface Usage {
  readonly kind: Exclude<Mention["kind"], "parent">;
  readonly name: string;
  /** The one that was asked about. */
  readonly origin: Occurrence;
  readonly occurrences: readonly Occurrence[];
  /** The syntaxes in which the name means this thing. */
  readonly sharers: readonly LintedSyntax[];
}

/** Sublime looks these up by their names. */
const RESERVED_CONTEXTS = ["main", "prototype"];

/** What YAML takes for text wherever it stands, in a flow list too. */
const PLAIN_NAME = /^[\p{L}_][\p{L}\p{N}_.+-]*$/u;
const YAML_CONSTANT = /^(?:true|false|null)$/i;

/** Undefined unless there is a context, a variable or a branch point at the offset. */
export function usageAt(syntax: LintedSyntax, offset: number, syntaxes: SyntaxIndex): Usage | undefined {
  const mention = mentionAt(syntax.file, offset);
  if (!mention || mention.kind === "parent") return undefined;
  const { kind } = mention;
  const meaning = (each: Mention, from: LintedSyntax) =>
    each.kind === "context" && !each.isDefinition
      ? contextMeant(each.text, from, syntaxes)
      : { owner: from, name: each.text };
  const meant = meaning(mention, syntax);
  if (!meant) return undefined;
  const { name } = meant;

  // Siblings share a name only through a parent that has it, and two parents only through a child of both.
  const hasName = (file: SourceFile) => mentionsIn(file).some((each) => each.kind === kind && each.text === name);
  const sharers = reachable([meant.owner], ({ definition }) =>
    definition.lineage.filter(hasName).flatMap((file) => syntaxes.familyOf(syntaxes.get(file.resource))),
  );
  const users = kind === "context" ? [...sharers.keys()].flatMap((each) => syntaxes.usesOf(each).users) : [];
  const files = new Set([syntax, ...sharers.keys(), ...users].flatMap(({ definition }) => definition.lineage));

  const occurrences = [...files].flatMap((file) => {
    const from = syntaxes.get(file.resource);
    const same = mentionsIn(file).filter((each) => {
      // Checked by its text first, since resolving a reference to another syntax parses that.
      if (each.kind !== kind || !(each.text.endsWith(name) || name === "main")) return false;
      const other = meaning(each, from);
      return other?.name === name && sharers.has(other.owner);
    });
    // An alias repeats the place of its anchor.
    const byStart = new Map(same.map((each) => [each.start, occurrenceOf(each, name, file)]));
    return [...byStart.values()].sort((a, b) => a.start - b.start);
  });
  return { kind, name, origin: occurrenceOf(mention, name, syntax.file), occurrences, sharers: [...sharers.keys()] };
}

function occurrenceOf({ kind, text, start, end, isDefinition }: Mention, name: string, file: SourceFile): Occurrence {
  const reference = kind === "context" && !isDefinition ? parseReference(text) : undefined;
  const isUnsaid = reference && "syntax" in reference && reference.context === undefined;
  const at = isUnsaid ? -1 : file.text.slice(start, end).lastIndexOf(name);
  return at < 0
    ? { file, start, end, isDefinition }
    : { file, start: start + at, end: start + at + name.length, isDefinition };
}

/**
 * Throws an `InputError` unless replacing every occurrence leaves all syntaxes reading as they do.
 * @param newName Without it, only what holds for any name is checked.
 */
export function checkRename(usage: Usage, syntaxes: SyntaxIndex, newName?: string): void {
  const { kind, name, occurrences, sharers } = usage;
  if (kind === "context" && RESERVED_CONTEXTS.includes(name)) {
    throw refusal(`Sublime looks for "${name}" by that name, so it cannot be renamed.`);
  }
  if (!occurrences.some(({ isDefinition }) => isDefinition)) throw refusal(`No ${kind} is named "${name}".`);
  const odd = occurrences.find(
    ({ file, start, end }) => file.text.slice(start, end) !== name || isTmLanguage(file.resource),
  );
  if (odd) throw refusal(`${odd.file.describe(odd)} has the name in a form that cannot be rewritten.`);
  const unread = unparsedRelative(usage, syntaxes);
  if (unread) throw refusal(`${unread} may use "${name}", but cannot be parsed. Fix that file first.`);
  if (newName === undefined || newName === name) return;

  if (kind === "variable" ? !/^\w+$/.test(newName) : !PLAIN_NAME.test(newName) || YAML_CONSTANT.test(newName)) {
    const rule =
      kind === "variable" ? "Use letters, digits and _." : "Start with a letter, and use letters, digits, - and _.";
    throw refusal(`"${newName}" cannot be the name of a ${kind}. ${rule}`);
  }
  if (kind === "context" && (RESERVED_CONTEXTS.includes(newName) || parseReference(newName).kind !== "local")) {
    throw refusal(`"${newName}" has a meaning of its own to Sublime. Choose another name.`);
  }
  for (const file of new Set(sharers.flatMap(({ definition }) => definition.lineage))) {
    const taken = mentionsIn(file).find((each) => each.isDefinition && each.kind === kind && each.text === newName);
    if (taken) throw refusal(`There is a ${kind} "${newName}" already, at ${file.describe(taken)}.`);
  }
}

/** A file with broken YAML has no parents or references to be found by, so its text is searched. */
function unparsedRelative({ name, sharers }: Usage, syntaxes: SyntaxIndex): string | undefined {
  const words = sharers.flatMap(({ file }) => [
    file.resource.replace(/.*\//, ""),
    `scope:${file.parsed.header.scope}#`,
  ]);
  const isUnparsed = ({ parsed }: SourceFile) => parsed.problems.some(({ code }) => code === "bad-yaml");
  return syntaxes.mentioning(words).find(({ file }) => isUnparsed(file) && file.text.includes(name))?.file.resource;
}

function refusal(message: string): InputError {
  return new InputError("cannot-rename", message);
}
