import { expect, test } from "vitest";
import { changesIn } from "../../src/audit/changes";
import type { Finding, FindingKind } from "../../src/core/finding";
import { Token } from "../../src/core/reading";
import { ScopeStack } from "../../src/core/scope-stack";

const tokensOf = (scopes: string) => [
  [
    new Token(
      0,
      2,
      `source.a ${scopes}`.split(" ").reduce((stack, name) => stack.push(name), ScopeStack.root()),
    ),
  ],
];

/** The verdict on one token, which may have come to lie in a warning. */
function verdictOn(before: string, after: string, sublime: string, warning?: FindingKind, suspect = "unknown") {
  const range = { start: { line: 0, column: 0 }, end: { line: 0, column: 2 } };
  const version = (vscode: string, kind?: FindingKind) => ({
    tokens: { vscode: tokensOf(vscode), sublime: tokensOf(sublime) },
    findings: kind ? [{ ...range, kind, suspect, severity: "warning" } as Finding] : [],
    accepts: () => false,
  });
  return changesIn(["ab"], "vscode", version(before), version(after, warning)).map(({ verdict }) => verdict);
}

test("a renamed token is not worse for a warning that its neighbours bring, unless that is a runaway", () => {
  const scopes = ["string.quoted.a", "string.quoted.double.a", "keyword.operator.a"] as const;
  expect(verdictOn(...scopes, "lexical")).toEqual(["neutral"]);
  expect(verdictOn(...scopes, "runaway")).toEqual(["worse"]);
});

test("a change that only makes the other editor's fault show is neutral", () => {
  const scopes = ["meta.a", "punctuation.definition.bracket.a", "entity.name.a"] as const;
  expect(verdictOn(...scopes, "runaway", "sublime")).toEqual(["neutral"]);
  expect(verdictOn(...scopes, "runaway", "vscode")).toEqual(["worse"]);
});

test("coming to agree with the other editor's runaway is no gain, unless that ends the runaway", () => {
  const runaway = (endLine: number) =>
    ({
      ...{ kind: "runaway", severity: "warning", runaway: { side: "sublime" } },
      ...{ start: { line: 0, column: 0 }, end: { line: endLine, column: 2 } },
    }) as Finding;
  const version = (last: string, findings: Finding[]) => ({
    tokens: { vscode: ["meta.a", last].flatMap(tokensOf), sublime: ["string.a", "string.a"].flatMap(tokensOf) },
    findings,
    accepts: () => false,
  });
  const verdicts = (findings: Finding[]) =>
    changesIn(["ab", "12"], "vscode", version("constant.numeric.a", [runaway(1)]), version("string.a", findings));
  expect(verdicts([runaway(0)])).toMatchObject([{ verdict: "neutral", isInRunaway: true }]);
  expect(verdicts([])).toMatchObject([{ verdict: "better" }]);
});

test.each([
  ["keyword.a", "source.junk", "keyword.a"],
  ["string.a", "text.plain", "string.a"],
])("losing %s to %s is worse, although that is another language", (before, after, sublime) => {
  expect(verdictOn(before, after, sublime)).toEqual(["worse"]);
});

test.each(["meta.embedded.block.query keyword.query", "source.query keyword.query"])(
  "only an editor that embeds the language too can judge its coming and going: %s",
  (embedded) => {
    const plain = "string.quoted.a";
    expect([verdictOn(embedded, plain, plain), verdictOn(plain, embedded, plain)]).toEqual([["neutral"], ["neutral"]]);
    expect(verdictOn("meta.a", embedded, "source.query keyword.query")).toEqual(["better"]);
  },
);
