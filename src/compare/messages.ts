import { formatPosition } from "../scopes/position";
import type { ScopeStack } from "../scopes/scope-stack";
import { classify } from "./classify";
import { LEXICAL_CONSTRUCTS, nameOf } from "./constructs";
import { NAMING_CONVENTIONS } from "./conventions/names";
import type { Side } from "./divergence";
import type { Finding, TracedRunaway } from "./finding";
import type { AcceptedPair } from "./options";
import { pairFinder, type Stacks } from "./selector-pair";
import { senseOf } from "./sense";
import type { Realm, Role } from "./vocabulary";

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
  word: "a bare word",
  name: "a name",
};

const findNamingConvention = pairFinder(NAMING_CONVENTIONS);

/** Says how each editor reads the text, since either may be the one at fault. */
export function messageFor(finding: Finding, accepted: AcceptedPair | undefined): string {
  const readings = finding.runaway ? runawayMessage(finding, finding.runaway) : contrast(finding);
  if (!accepted) return readings;
  return `${readings} Accepted in the configuration${accepted.reason ? `: ${accepted.reason}` : "."}`;
}

function runawayMessage({ end }: Finding, { side, construct, opened, symptom }: TracedRunaway): string {
  const other = side === "vscode" ? "sublime" : "vscode";
  const isHeredoc = /\bheredoc\b/.test(senseOf(symptom[side]).realmScope);
  const name = isHeredoc
    ? "a heredoc"
    : construct & LEXICAL_CONSTRUCTS && senseOf(symptom[side]).realm === "regex"
      ? "a regex"
      : nameOf(construct);
  const seen = symptom.kind === "lexical" ? realmWords(symptom[other], symptom[side]) : roleWords(symptom[other]);
  const extent = end.line > symptom.start.line ? ` They disagree through line ${end.line + 1}.` : "";
  return (
    `${EDITORS[side]} is still inside ${name} that opened at ${formatPosition(opened)}; ` +
    `${EDITORS[other]} sees ${seen} at ${formatPosition(symptom.start)}.${extent}`
  );
}

function contrast(finding: Finding): string {
  const { kind, vscode, sublime } = finding;
  if (kind === "naming") return namingMessage(finding);
  const [ours, theirs] =
    kind === "lexical"
      ? [realmWords(vscode, sublime), realmWords(sublime, vscode)]
      : [roleWords(vscode), roleWords(sublime)];
  return `VS Code sees ${ours}; Sublime sees ${theirs}.`;
}

function namingMessage(stacks: Stacks): string {
  const { vscode, sublime } = stacks;
  const reason = (classify(stacks).convention ?? findNamingConvention(stacks))?.reason;
  if (vscode.name === sublime.name) return `Both editors call this ${vscode.name}; only the scopes round it differ.`;
  return `VS Code calls this ${vscode.name}; Sublime calls it ${sublime.name}.${reason ? ` ${reason}` : ""}`;
}

function realmWords(stack: ScopeStack, other: ScopeStack): string {
  const { invalidScope, realm, inside } = senseOf(stack);
  const contrary = senseOf(other);
  if (invalidScope && !contrary.invalidScope) return "invalid text";
  const around = inside & ~contrary.maybeInside & LEXICAL_CONSTRUCTS;
  return realm === contrary.realm && around ? `${REALM_WORDS[realm]} inside ${nameOf(around)}` : REALM_WORDS[realm];
}

function roleWords(stack: ScopeStack): string {
  const { realm, role } = senseOf(stack);
  if (role !== "plain") return ROLE_WORDS[role];
  return realm === "code" ? "plain code" : REALM_WORDS[realm];
}
