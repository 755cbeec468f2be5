import type { Realm } from "./vocabulary";

/** Something that stays open from line to line, and so can run away. */
export interface Construct {
  readonly name: string;
  /** An editor is inside it while its stack has a scope of one of these realms, or with one of these prefixes. */
  readonly realms?: readonly Realm[];
  readonly scopes?: readonly string[];
  /** Scopes that do not prove it, but are reason enough for the other editor to be inside it. */
  readonly alike?: readonly string[];
  /** Themes colour all of it, as they do a realm. */
  readonly lexical?: true;
  /** Sublime's syntaxes use its scopes for more than this, so only VS Code can be said to carry it on. */
  readonly vscodeOnly?: true;
}

/** At most 31. Where one editor carries several on, the first names the runaway. */
export const CONSTRUCTS: readonly Construct[] = [
  { name: "a comment", realms: ["comment"] },
  { name: "a string", realms: ["string", "regex"], alike: ["meta.string", "meta.interpolation"] },
  {
    name: "a substitution",
    scopes: [
      "string.interpolated.dollar",
      "string.interpolated.backtick",
      "string.interpolated.process-substitution",
      "string.interpolated.makefile",
    ],
    alike: [
      "meta.interpolation",
      "meta.redirection",
      "meta.compound.command",
      "meta.function-call.makefile",
      "meta.function-call.arguments.makefile",
    ],
    lexical: true,
  },
  { name: "math", realms: ["math"] },
  { name: "a code span or block", realms: ["raw"] },
  {
    name: "an embedded language",
    scopes: ["source", "meta.embedded"],
    alike: ["markup.raw", "markup.fenced_code", "meta.tag.script", "meta.tag.style"],
  },
  { name: "a tag", scopes: ["meta.tag"], alike: ["meta.jsx"] },
  {
    name: "a type",
    scopes: [
      "meta.type",
      "meta.return.type",
      "meta.cast",
      "meta.generic",
      "meta.template.call",
      "meta.template.definition",
    ],
    alike: ["meta.interface", "meta.type-alias", "meta.template", "meta.object.type", "meta.assertion"],
    vscodeOnly: true,
  },
  { name: "a URL", scopes: ["meta.function.url"], alike: ["meta.function-call"], vscodeOnly: true },
  { name: "a case pattern", scopes: ["meta.case.entry.pattern"], alike: ["meta.clause.patterns"], vscodeOnly: true },
  { name: "a case label", scopes: ["meta.conditional.case"], vscodeOnly: true },
  { name: "square brackets", scopes: ["text.bracketed"], alike: ["meta.brackets"], vscodeOnly: true },
  { name: "a macro", scopes: ["meta.preprocessor.macro"], alike: ["meta.preprocessor"], vscodeOnly: true },
  {
    name: "an import",
    scopes: ["meta.import", "meta.use"],
    alike: ["meta.statement.import", "meta.export", "meta.path"],
    vscodeOnly: true,
  },
  {
    name: "an annotation",
    scopes: ["meta.decorator", "meta.function.decorator", "meta.declaration.annotation", "meta.attribute"],
    alike: ["meta.annotation", "meta.tag", "meta.attribute-with-value"],
    vscodeOnly: true,
  },
  {
    name: "a parameter list",
    scopes: ["meta.parameters", "meta.parameter", "meta.function.parameters", "meta.function.definition.parameters"],
    alike: ["meta.method.parameters", "meta.group", "meta.parens", "meta.type"],
    vscodeOnly: true,
  },
  {
    name: "a command's arguments",
    scopes: ["meta.argument", "meta.function-call.arguments"],
    alike: ["meta.function-call", "meta.group", "meta.string", "meta.redirection", "meta.declaration"],
    vscodeOnly: true,
  },
  { name: "a property's value", scopes: ["meta.property-value"], alike: ["meta.group"], vscodeOnly: true },
  { name: "a selector", scopes: ["meta.selector"], vscodeOnly: true },
];

/** A set of constructs: one bit for each index into `CONSTRUCTS`. */
export type ConstructSet = number;

export function constructsWhere(test: (construct: Construct) => boolean): ConstructSet {
  return CONSTRUCTS.reduce((set, construct, index) => (test(construct) ? set | (1 << index) : set), 0);
}

/** Being inside one of these or not is a lexical matter, whatever lies within it. */
export const LEXICAL_CONSTRUCTS = constructsWhere(({ realms, lexical }) => lexical ?? realms !== undefined);

export const SUBLIME_CONSTRUCTS = constructsWhere(({ vscodeOnly }) => !vscodeOnly);

export function firstOf(set: ConstructSet): ConstructSet {
  return set & -set;
}

export function nameOf(set: ConstructSet): string {
  return CONSTRUCTS[31 - Math.clz32(firstOf(set))]?.name ?? "";
}
