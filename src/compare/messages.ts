// A message states both readings without blame, and then, apart from them, who is probably wrong.
import { otherSide, type Side } from "../core/finding";
import { formatPosition } from "../core/position";
import type { ScopeStack } from "../core/scope-stack";
import type { Difference } from "./difference";
import { HEREDOC, meaningOf, ownLiteral } from "./meaning";
import { withoutLanguages } from "./naming";
import { shorten } from "./pairing";
import type { Evidence } from "./suspect";
import { STYLES, type Literal, type Role, type Style } from "./vocabulary";

const EDITORS: Readonly<Record<Side, string>> = { vscode: "VS Code", sublime: "Sublime" };

const LITERAL_WORDS: Readonly<Record<Literal, string>> = {
  comment: "a comment",
  string: "a string",
  regex: "a regex",
  raw: "verbatim text",
  math: "math",
};

const ROLE_WORDS: Readonly<Record<Exclude<Role, "plain">, string>> = {
  keyword: "a keyword",
  storage: "a type or declaration keyword",
  operator: "an operator",
  comparison: "a comparison",
  angle: "an angle bracket",
  bracket: "a bracket",
  punctuation: "punctuation",
  number: "a number",
  value: "a built-in value",
  escape: "an escape",
  placeholder: "a placeholder",
  constant: "a constant",
  identifier: "a variable",
  variable: "a variable",
  self: "a built-in variable",
  function: "a function name",
  definition: "a function's definition",
  call: "a call",
  builtin: "a built-in function",
  class: "the name of a new type",
  type: "a type name",
  tag: "a tag name",
  attribute: "an attribute name",
  property: "a property name",
  word: "an unquoted string",
  label: "a label",
  name: "a name",
};

const STYLE_WORDS: Readonly<Record<Style, string>> = {
  heading: "a heading",
  bold: "bold text",
  italic: "italic text",
  strikethrough: "struck-out text",
  link: "a link",
  inserted: "an added line",
  deleted: "a removed line",
};

export function readingsSentence(difference: Difference): string {
  const { runaway, end } = difference;
  if (!runaway)
    return `VS Code sees ${readingOf(difference, "vscode")}; Sublime sees ${readingOf(difference, "sublime")}.`;
  const { side, frame, opened, symptom } = runaway;
  const other = otherSide(side);
  const at = formatPosition(symptom.start);
  const extent = end.line > symptom.start.line ? ` They disagree through line ${end.line + 1}.` : "";
  if (!frame) {
    const readings = `VS Code sees ${readingOf(symptom, "vscode")} and Sublime ${readingOf(symptom, "sublime")}`;
    return `The editors part at ${formatPosition(opened)}, and still differ at ${at}, where ${readings}.${extent}`;
  }
  const course =
    opened.line < symptom.start.line ? `that starts at ${formatPosition(opened)} goes on at ${at}` : `starts at ${at}`;
  return `For ${EDITORS[side]}, ${frameWords(frame)} ${course}, where ${EDITORS[other]} sees ${readingOf(symptom, other)}.${extent}`;
}

export function suspectSentence({ suspect, reason }: Evidence): string {
  return `${EDITORS[suspect]} is probably wrong: ${reason}.`;
}

export function namingSentence({ vscode, sublime, pairing: { reason } }: Difference): string {
  const innermost = (stack: ScopeStack) => withoutLanguages(stack.names).at(-1);
  const names =
    innermost(vscode) === innermost(sublime)
      ? `Both editors call this ${innermost(vscode) || vscode.name}; only the scopes round it differ.`
      : `VS Code calls this ${vscode.name}; Sublime calls it ${sublime.name}.`;
  return reason ? `${names} ${reason}` : names;
}

function frameWords(frame: ScopeStack): string {
  const { literal, literalFrame, languageFrame, substitutionFrame } = meaningOf(frame);
  if (HEREDOC.test(frame.name)) return "a heredoc";
  if (literal && literalFrame === frame) return LITERAL_WORDS[literal];
  if (substitutionFrame === frame) return "a substitution";
  return languageFrame === frame ? "an embedded language" : `the scope ${shorten(frame.name)}`;
}

/** One editor's reading, in the respect in which the other's differs. */
function readingOf(difference: Difference, side: Side): string {
  const meaning = meaningOf(difference[side]);
  const { invalidScope, literal, role, styles, prose } = meaning;
  const { aspect } = difference.pairing;
  if (invalidScope && aspect === "validity") return "invalid text";
  const own = ownLiteral(meaning);
  if (own) return aspect === "role" && role !== "plain" ? ROLE_WORDS[role] : LITERAL_WORDS[own];

  if (aspect === "interpolation") return "interpolated code";

  const styled = STYLES.filter((_, index) => styles & (1 << index)).map((style) => STYLE_WORDS[style]);
  const plain = prose ? "plain text" : "plain code";
  const isStyled = styled.length > 0 && (aspect === "style" || role === "plain" || (prose && role === "name"));
  const words = isStyled ? styled.join(" and ") : role === "plain" ? plain : ROLE_WORDS[role];
  return literal && aspect !== "role" ? `${words} inside ${LITERAL_WORDS[literal]}` : words;
}
