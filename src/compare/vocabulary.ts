/** Text that is not read as code or prose. Disagreements on where it starts and ends are `lexical`. */
export type Literal = "comment" | "string" | "regex" | "raw" | "math";

/** What a token is. Disagreements on this are `category` or `naming`. */
export type Role =
  | "plain"
  | "keyword"
  | "storage"
  | "operator"
  | "comparison"
  | "angle"
  | "bracket"
  | "punctuation"
  | "number"
  | "value"
  | "escape"
  | "placeholder"
  | "constant"
  | "identifier"
  | "variable"
  | "self"
  | "function"
  | "definition"
  | "call"
  | "builtin"
  | "class"
  | "type"
  | "tag"
  | "attribute"
  | "property"
  | "word"
  | "label"
  | "name";

/** The styles of prose, which add up instead of replacing one another. */
export const STYLES = ["heading", "bold", "italic", "strikethrough", "link", "inserted", "deleted"] as const;
export type Style = (typeof STYLES)[number];

/** The longest prefix of a scope's name decides. `undefined` makes an exception to a shorter prefix. */
type ByPrefix<T> = Readonly<Record<string, T | undefined>>;

/** Scopes that change what kind of text follows. The innermost decides, so that code inside a string is code again. */
export const REGIONS: ByPrefix<Literal | "language" | "interpolation" | "prose"> = {
  source: "language",
  "meta.embedded": "language",
  sigil: "language",

  "meta.interpolation": "interpolation",
  "meta.embedded.interpolation": "interpolation",
  "meta.fstring": "interpolation",
  "meta.template.expression": "interpolation",
  "meta.scope.subshell": "interpolation",
  "meta.parameter-expansion": "interpolation",
  "string.interpolated.dollar": "interpolation",
  "string.interpolated.backtick": "interpolation",
  "string.interpolated.process-substitution": "interpolation",
  "string.interpolated.makefile": "interpolation",
  // The shell expands these within a bare word.
  "meta.interpolation.brace": undefined,
  "meta.interpolation.tilde": undefined,
  // Rust's format placeholders.
  "meta.interpolation.rust": undefined,

  text: "prose",
  embedding: "prose",
  // SQL's square brackets and variables.
  "text.variable": undefined,
  "text.bracketed": undefined,

  comment: "comment",

  string: "string",
  // An unquoted string is a bare word, unless it is a block of lines.
  "string.unquoted": undefined,
  "string.unquoted.heredoc": "string",
  "string.unquoted.nowdoc": "string",
  "string.unquoted.block": "string",
  "string.unquoted.cdata": "string",
  "string.regexp.unquoted": undefined,
  "string.other.link": undefined,
  // The signs of markup, in the colour of strings.
  "string.other.begin": undefined,
  "string.other.end": undefined,

  "string.regexp": "regex",
  "source.regexp": "regex",

  "markup.raw": "raw",
  "markup.inline.raw": "raw",
  "markup.code": "raw",
  "markup.fenced_code": "raw",
  "meta.code-fence": "raw",

  "markup.math": "math",
  "meta.math": "math",
  "meta.embedded.math": "math",
  "meta.environment.math": "math",
  "string.other.math": "math",
};

/** The innermost of these decides. */
export const ROLES: ByPrefix<Role> = {
  keyword: "keyword",
  storage: "keyword",
  "keyword.operator.word": "keyword",
  "keyword.operator.wordlike": "keyword",
  "keyword.operator.expression": "keyword",
  "keyword.operator.new": "keyword",
  "keyword.type": "storage",
  "keyword.other.type": "storage",
  "storage.type": "storage",
  "storage.type.function": "keyword",
  "storage.type.class": "storage",

  "keyword.operator": "operator",
  "keyword.operator.comparison": "comparison",
  "keyword.operator.relational": "comparison",
  "punctuation.definition.typeparameters": "angle",
  "punctuation.definition.generic": "angle",
  "punctuation.section.angle-brackets": "angle",
  "punctuation.definition.tag": "angle",
  punctuation: "punctuation",
  "punctuation.section": "bracket",
  "meta.brace": "bracket",

  "constant.numeric": "number",
  "meta.number": "number",
  "keyword.other.unit": "number",
  "storage.type.number": "number",
  "constant.language": "value",
  "constant.language.symbol": "constant",
  "keyword.other.symbol": "constant",
  "constant.character.escape": "escape",
  "constant.other.placeholder": "placeholder",
  "constant.character.format.placeholder": "placeholder",
  constant: "constant",
  "support.constant": "constant",
  "variable.other.constant": "constant",

  variable: "identifier",
  "entity.name.variable": "identifier",
  "text.variable": "identifier",
  "variable.parameter": "variable",
  "variable.parameter.option": "name",
  "variable.parameter.type": "type",
  "variable.parameter.generic": "type",
  "variable.type": "type",
  "variable.other.type": "type",
  "variable.namespace": "name",
  "variable.annotation": "name",
  "variable.label": "name",
  "variable.language": "self",
  "variable.function": "call",
  // TextMate grammars use this for calls too, unless they say otherwise.
  "entity.name.function": "function",
  "entity.name.function.definition": "definition",
  "entity.name.function.call": "call",
  "entity.name.command": "call",
  "meta.function-call.generic": "call",
  "support.function": "builtin",
  "entity.name.type": "type",
  "entity.name.type.class": "class",
  "entity.name.class": "class",
  "entity.name.struct": "class",
  "entity.name.enum": "class",
  "entity.name.union": "class",
  "entity.name.interface": "class",
  "entity.name.trait": "class",
  "entity.other.inherited-class": "type",
  "support.class": "type",
  "support.type": "type",
  "support.type.object": "name",
  "entity.name.label": "label",
  "entity.name.tag": "tag",
  "support.class.component": "tag",
  "entity.other.attribute-name": "attribute",
  "invalid.deprecated.entity.other.attribute-name": "attribute",
  "support.type.property-name": "property",
  "meta.property-name": "property",
  entity: "name",
  support: "name",
  // The name of what is imported. Other grammars use this for a word such as `static`.
  "storage.modifier.import.java": "name",
  "storage.modifier.import.groovy": "name",
  "storage.modifier.package": "name",
  "storage.modifier.lifetime": "name",
  "storage.type.annotation": "name",
  "storage.type.string": "name",

  "string.unquoted": "word",
  "string.regexp.unquoted": "word",
  "variable.parameter.url": "word",
  "string.unquoted.heredoc": undefined,
  "string.unquoted.nowdoc": undefined,
  "string.unquoted.block": undefined,
  "string.unquoted.cdata": undefined,
};

export const STYLE_SCOPES: ByPrefix<Style> = {
  "markup.heading": "heading",
  "markup.bold": "bold",
  "markup.italic": "italic",
  "markup.strikethrough": "strikethrough",
  "markup.underline.link": "link",
  "markup.inserted": "inserted",
  "markup.deleted": "deleted",
};

export function lookUp<T>(table: ByPrefix<T>, scope: string): T | undefined {
  for (let end = scope.length; end > 0; end = scope.lastIndexOf(".", end - 1)) {
    const prefix = scope.slice(0, end);
    if (Object.hasOwn(table, prefix)) return table[prefix];
  }
  return undefined;
}
