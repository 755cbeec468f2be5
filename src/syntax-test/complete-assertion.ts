// Completes an assertion that is being typed with the scopes that its text really has.
import { countCodePoints, toCodePointColumn } from "../core/code-points";
import type { Completion } from "../core/completion";
import type { Lines } from "../core/lines";
import type { Position } from "../core/position";
import { tokenAt, type LineTokens } from "../core/reading";
import { matchesSelector, parseSelector } from "../core/selector";
import { assertionAt, testedRange, type ScopeAssertion } from "./assertions";
import { runsUnder } from "./check-scopes";
import { claimsFor, selectorFor } from "./claims";
import type { CommentTokens } from "./header";

interface TestText {
  readonly lines: Lines;
  readonly tokens: readonly LineTokens[];
  readonly comment: CommentTokens;
}

/** The likeliest first. Whichever is taken, the assertion holds as far as the cursor. */
export function assertionCompletions(test: TestText, { line, column }: Position): Completion[] {
  const { lines, comment } = test;
  const assertion = assertionAt((at) => lines[at] ?? "", comment, line);
  if (assertion?.kind !== "scope") return [];
  const text = lines[line] ?? "";
  const [, marker, typed] = /^(\^+|<-)(.*)$/.exec(text.slice(assertion.markerColumn, column)) ?? [];
  if (marker === undefined || typed === undefined) return [];
  const after = text.slice(column);
  const { endToken } = comment;
  if (endToken !== "" && typed.includes(endToken)) return [];
  const close = endToken === "" || after.includes(endToken) ? "" : ` ${endToken}`;

  if (typed === "" && marker !== "<-") {
    const isLast = ["", endToken].includes(after.trim());
    return (isLast ? wholeAssertions(test, assertion) : []).map((label) => {
      return { label, kind: "scope", text: label + close, start: assertion.markerColumn, end: column };
    });
  }
  const word = /[^\s,|&()]*$/.exec(typed)?.[0] ?? "";
  const before = typed.slice(0, typed.length - word.length);
  if (before === "" || word.startsWith("-")) return [];
  const end = column + (endToken !== "" && after.startsWith(endToken) ? 0 : after.search(/[\s,|&()]|$/));
  return nextScopes(test, assertion, before).map((label) => {
    const isLast = text.slice(end).trim() === "";
    return { label, kind: "scope", text: label + (isLast ? close : ""), start: column - word.length, end };
  });
}

/** Carets as far as a scope under the first one reaches, with that scope. The whole stack over its token comes first. */
function wholeAssertions({ lines, tokens, comment }: TestText, assertion: ScopeAssertion): string[] {
  const { start } = testedRange((at) => lines[at] ?? "", assertion);
  const text = lines[assertion.testedLine] ?? "";
  const row = tokens[assertion.testedLine] ?? [];
  const token = start.line === assertion.testedLine ? tokenAt(row, start.column) : undefined;
  if (!token) return [];
  // The newline is taken in only if a caret is under it already.
  const end = text.length + Number(assertion.end > countCodePoints(text));
  const { names } = token.stack;
  const selector = selectorFor(names.slice(names.length > 1 ? 1 : 0), comment);
  const claims = [
    { end: Math.min(token.end, end), selector },
    ...claimsFor(row, start.column, end, comment)
      .filter((claim) => claim.start === start.column)
      .reverse(),
  ];
  const written = claims.flatMap((claim) => {
    const last = toCodePointColumn(text, claim.end);
    return last < assertion.end ? [] : `${"^".repeat(last - assertion.start)} ${claim.selector}`;
  });
  return [...new Set(written)];
}

/** What can follow `before`: all the scopes that the tested columns share, then each of them, innermost first. */
function nextScopes({ lines, tokens, comment }: TestText, assertion: ScopeAssertion, before: string): string[] {
  const stacks = runsUnder(assertion, lines, tokens).map(({ stack }) => stack.names);
  const holds = (selector: string) => {
    const parsed = parseSelector(selector);
    return stacks.every((names) => matchesSelector(parsed, names));
  };
  // Where the columns differ in a scope's later labels, they still share its first ones.
  const shared = (stacks[0] ?? []).flatMap((scope) => {
    const labels = selectorFor([scope], comment).split(".");
    const prefixes = labels.map((_, cut) => labels.slice(0, labels.length - cut).join("."));
    return prefixes.find((prefix) => prefix !== "" && holds(prefix)) ?? [];
  });
  const candidates = new Set([shared.slice(1).join(" "), ...shared.toReversed()]);
  return [...candidates].filter((candidate) => candidate !== "" && holds(before + candidate));
}
