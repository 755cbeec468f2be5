// The keys of the .sublime-syntax format, with what lint, completion and the hover need to know of each.

export interface SyntaxKey {
  /** What follows it. A `block` starts on the next line. */
  readonly value: "text" | "regex" | "scopes" | "flag" | "count" | "context" | "branch point" | "parent" | "block";
  /** Plain text. */
  readonly summary: string;
  /** It has an effect only beside one of these. */
  readonly needs?: readonly string[];
}

export type SyntaxKeys = ReadonlyMap<string, SyntaxKey>;

function keys(...rows: [name: string, value: SyntaxKey["value"], summary: string, needs?: string][]): SyntaxKeys {
  return new Map(rows.map(([name, value, summary, needs]) => [name, { value, summary, needs: needs?.split(" ") }]));
}

export const HEADER_KEYS = keys(
  ["name", "text", "The name in Sublime's syntax menu. Without it, the file's name is used."],
  ["scope", "text", "The base scope, which all text gets, such as source.demo."],
  ["version", "text", "2 for new syntaxes. 1, the default, keeps some old faults in how scopes are applied."],
  ["extends", "parent", "The syntax, or a list of them, whose variables and contexts this one inherits."],
  ["file_extensions", "block", "The extensions, or whole file names, that open with this syntax."],
  ["hidden_file_extensions", "block", "Like file_extensions, but not offered in file dialogs."],
  ["first_line_match", "regex", "Chooses this syntax by a file's first line, when its name does not decide."],
  ["hidden", "flag", "Keeps the syntax out of the menu."],
  ["variables", "block", "Named pieces of regex, used as {{name}}."],
  ["contexts", "block", "Named lists of rules. Reading starts in main."],
);

/** Each is an item of its own, and is about the whole context. */
export const META_KEYS = keys(
  ["meta_scope", "scopes", "Scopes for all text in this context, with the matches that enter and leave it."],
  ["meta_content_scope", "scopes", "Scopes for the text in this context, without the matches that enter and leave it."],
  ["meta_include_prototype", "flag", "false keeps the prototype's rules out of this context."],
  ["meta_prepend", "flag", "Puts these rules before those of the inherited context, instead of replacing it."],
  ["meta_append", "flag", "Puts these rules after those of the inherited context, instead of replacing it."],
  ["clear_scopes", "count", "Takes this many scopes off the stack while in this context. true takes all."],
);

export const RULE_KEYS = keys(
  ["match", "regex", "A regex, tried on one line at a time. The earliest match wins, and then the first rule."],
  ["include", "context", "Inserts the rules of another context here, without its meta keys."],
  ["scope", "scopes", "Scopes for the matched text.", "match"],
  ["captures", "block", "Scopes for the regex's groups, by number.", "match"],
  ["push", "context", "Enters a context, or a list of them with the last on top.", "match"],
  ["set", "context", "Leaves this context and enters another, or a list of them.", "match"],
  ["pop", "count", "Leaves this context, or this many.", "match"],
  ["embed", "context", "Enters a context, and leaves it from any depth as soon as escape matches.", "match"],
  ["branch", "context", "Contexts to try in turn: a fail rewinds to here and takes the next.", "match"],
  ["fail", "branch point", "Rewinds to this branch point and tries its next context.", "match"],
  ["escape", "regex", "The regex that ends the embed. \\1 is a group of the match that began it.", "embed"],
  ["embed_scope", "scopes", "Scopes for the text between the match and the escape.", "embed"],
  ["escape_captures", "block", "Scopes for the groups of escape, by number. 0 is all of it.", "embed"],
  ["branch_point", "branch point", "The name by which fail rewinds to this rule.", "branch"],
  ["with_prototype", "block", "Rules that come first in every context entered from here.", "push set embed branch"],
  ["apply_prototype", "flag", "Includes the other syntax's prototype too.", "include"],
);

export const PATTERN_KEYS: SyntaxKeys = new Map([...RULE_KEYS, ...META_KEYS]);

/** Their values are contexts, or lists of them. */
export const NESTING_KEYS: ReadonlySet<string> = new Set(["push", "set", "embed", "branch", "with_prototype"]);
