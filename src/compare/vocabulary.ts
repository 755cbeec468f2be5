/** What kind of text something is. Disagreements on this are `lexical`. */
export type Realm = "code" | "text" | "comment" | "string" | "regex" | "raw" | "math";

/** What a token is within its realm. Disagreements on this are `category` or `naming`. */
export type Role =
  | "plain"
  | "keyword"
  | "storage"
  | "operator"
  | "punctuation"
  | "number"
  | "literal"
  | "escape"
  | "constant"
  | "variable"
  | "function"
  | "type"
  | "tag"
  | "attribute"
  | "word"
  | "name";

/** The longest prefix of a scope's name decides. `undefined` makes an exception to a shorter prefix. */
type ByPrefix<T> = Readonly<Record<string, T | undefined>>;

/** The innermost of these decides, so that code inside a string is code again. */
export const REALMS: ByPrefix<Realm> = {
  source: "code",
  "meta.embedded": "code",
  "meta.interpolation": "code",
  "meta.template.expression": "code",
  text: "text",
  embedding: "text",
  comment: "comment",
  string: "string",
  "string.regexp": "regex",
  "source.regexp": "regex",
  "string.unquoted.argument": undefined,
  "string.unquoted.plain": undefined,
  "string.other.link": undefined,
  "markup.raw": "raw",
  "markup.inline.raw": "raw",
  "markup.fenced_code": "raw",
  "markup.math": "math",
  "meta.math": "math",
  "meta.embedded.math": "math",
  "meta.environment.math": "math",
  "string.other.math": "math",
};

/** The innermost of these decides. */
export const ROLES: ByPrefix<Role> = {
  keyword: "keyword",
  "keyword.operator": "operator",
  "keyword.other.unit": "number",
  storage: "keyword",
  "storage.type": "storage",
  "storage.type.number": "number",
  punctuation: "punctuation",
  "meta.brace": "punctuation",
  constant: "constant",
  "constant.numeric": "number",
  "meta.number": "number",
  "constant.language": "literal",
  "constant.character.escape": "escape",
  variable: "variable",
  "variable.language": "literal",
  "variable.function": "function",
  entity: "name",
  "entity.name.function": "function",
  "entity.name.command": "function",
  "entity.name.type": "type",
  "entity.name.class": "type",
  "entity.name.tag": "tag",
  "entity.other.attribute-name": "attribute",
  support: "name",
  "support.function": "function",
  "support.class": "type",
  "support.type": "type",
  "support.type.property-name": "name",
  "support.constant": "constant",
  "string.unquoted.argument": "word",
  "string.unquoted.plain": "word",
};

export function lookUp<T>(table: ByPrefix<T>, scope: string): T | undefined {
  for (let end = scope.length; end > 0; end = scope.lastIndexOf(".", end - 1)) {
    const prefix = scope.slice(0, end);
    if (Object.hasOwn(table, prefix)) return table[prefix];
  }
  return undefined;
}
