import { otherSide, type Side } from "../core/finding";
import { formatPosition } from "../core/position";
import { pairFinder, type Stacks } from "./align";
import { classify, unshared } from "./classify";
import { LEXICAL_CONSTRUCTS, nameOf } from "./constructs";
import { NAMING_CONVENTIONS } from "./conventions/names";
import type { Difference } from "./difference";
import type { AcceptedPair } from "./options";
import { senseOf } from "./sense";
import { STYLES, type Realm, type Role, type Style } from "./vocabulary";

const EDITORS: Readonly<Record<Side, string>> = { vscode: "VS Code", sublime: "Sublime" };

const REALM_WORDS: Readonly<Record<Realm, string>> = {
  code: "code",
  text: "plain text",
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
  angle: "a bracket of type parameters",
  self: "a built-in variable",
  call: "a call",
  class: "the name of a new type",
  bracket: "a bracket",
  builtin: "a built-in function",
  property: "a property name",
  punctuation: "punctuation",
  number: "a number",
  literal: "a built-in value",
  escape: "an escape",
  constant: "a constant",
  variable: "a variable",
  function: "a function name",
  type: "a type name",
  tag: "a tag name",
  attribute: "an attribute name",
  word: "an unquoted string",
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

const findNamingConvention = pairFinder(NAMING_CONVENTIONS);

/** Says how each editor reads the text, since either may be the one at fault. */
export function messageFor(finding: Difference, accepted: AcceptedPair | undefined): string {
  const readings = finding.runaway ? runawayMessage(finding, finding.runaway) : contrast(finding);
  if (!accepted) return readings;
  return `${readings} Accepted in the configuration${accepted.reason ? `: ${accepted.reason}` : "."}`;
}

function runawayMessage({ end }: Difference, runaway: NonNullable<Difference["runaway"]>): string {
  const { side, opened, symptom } = runaway;
  const other = otherSide(side);
  const extent = end.line > symptom.start.line ? ` They disagree through line ${end.line + 1}.` : "";
  return (
    `${EDITORS[side]} is still inside ${constructWords(runaway)} that opened at ${formatPosition(opened)}; ` +
    `${EDITORS[other]} sees ${readingWords(symptom, other)} at ${formatPosition(symptom.start)}.${extent}`
  );
}

function constructWords({ side, construct, symptom }: NonNullable<Difference["runaway"]>): string {
  const { realm, realmScope, innermost } = senseOf(symptom[side]);
  if (!(innermost & construct & LEXICAL_CONSTRUCTS)) return nameOf(construct);
  return /\bheredoc\b/.test(realmScope) ? "a heredoc" : realm === "regex" ? "a regex" : nameOf(construct);
}

function contrast(finding: Difference): string {
  if (finding.kind === "naming") return namingMessage(finding);
  return `VS Code sees ${readingWords(finding, "vscode")}; Sublime sees ${readingWords(finding, "sublime")}.`;
}

function namingMessage(stacks: Stacks): string {
  const { vscode, sublime } = stacks;
  if (vscode.name === sublime.name) return `Both editors call this ${vscode.name}; only the scopes round it differ.`;
  const reason = (classify(stacks).convention ?? findNamingConvention(stacks))?.reason;
  return `VS Code calls this ${vscode.name}; Sublime calls it ${sublime.name}.${reason ? ` ${reason}` : ""}`;
}

/** One editor's reading, in the respect in which the other's differs. */
function readingWords(stacks: Stacks, side: Side): string {
  const classification = classify(stacks);
  const { invalidScope, realm, role, styles } = senseOf(stacks[side]);
  const around = unshared(classification, side) & LEXICAL_CONSTRUCTS;
  switch (classification.aspect) {
    case "validity":
      return invalidScope ? "invalid text" : REALM_WORDS[realm];
    case "realm":
      return around && (realm === "code" || realm === "text")
        ? `${REALM_WORDS[realm]} inside ${nameOf(around)}`
        : REALM_WORDS[realm];
    case "style": {
      const words = STYLES.filter((_, index) => styles & (1 << index)).map((style) => STYLE_WORDS[style]);
      return words.join(" and ") || REALM_WORDS[realm];
    }
    default:
      return role !== "plain" ? ROLE_WORDS[role] : realm === "code" ? "plain code" : REALM_WORDS[realm];
  }
}
