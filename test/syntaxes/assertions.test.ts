import { join } from "node:path";
import { expect, test } from "vitest";
import { catalogFromManifests } from "../../src/textmate/catalog";
import manifest from "../../package.json";
import { projectRoot } from "../support/processes";
import { ownGrammar, scopesAtMark, tokenizerOf } from "./harness";

const hostPath = (language: string) => join(projectRoot, "node_modules/tm-grammars/grammars", `${language}.json`);
const inject = (language: string) => tokenizerOf(hostPath(language), ownGrammar("assertions"));
const hosts = { javascript: await inject("javascript"), python: await inject("python"), xml: await inject("xml") };

test.each([
  ["javascript", '// ‸SYNTAX TEST "Packages/A/A.sublime-syntax"', "keyword.other.header"],
  ["javascript", "  //  ^‸^^ keyword", "keyword.control.marker"],
  ["javascript", "// ‸<- - string", "keyword.control.marker"],
  ["javascript", "// ^ meta.function‸-call", "string.unquoted.scope"],
  ["javascript", "// ^ meta ‸- (a | b)", "keyword.operator.selector"],
  ["python", '# @@@ ‸local-definition "f"', "storage.type.symbol"],
  ["xml", "<!-- ^ ‸meta.tag -->", "string.unquoted.scope"],
] as const)("in %s, %j is %s", (host, marked, scope) => {
  expect(scopesAtMark(hosts[host], marked).at(-1)).toBe(`${scope}.syntax-test`);
});

test.each([
  ["javascript", "// ‸^ see above"],
  ["javascript", "// a long remark ‸^ string"],
  ["javascript", "a ‸^ string"],
  ["javascript", "/**\n * ‸@param a"],
  ["javascript", "`\n// ‸^ string"],
] as const)("in %s, %j is left alone", (host, marked) => {
  expect(scopesAtMark(hosts[host], marked).join(" ")).not.toContain("syntax-test");
});

test.each([
  ["javascript", "/* ^ string */ ‸a"],
  ["javascript", "// ^ string -\n‸a"],
  ["python", "# <- string\n‸a"],
  ["xml", "<!-- ^ string --> ‸a"],
  ["xml", "<!-- ^ string-->‸a"],
] as const)("in %s, the comment of %j ends as it would alone", async (host, marked) => {
  expect(scopesAtMark(hosts[host], marked.replace("‸", "").replace(/\^|<-/, "‸$&")).at(-1)).toContain("marker");
  expect(scopesAtMark(hosts[host], marked)).toEqual(scopesAtMark(await tokenizerOf(hostPath(host)), marked));
});

test("the extension's own grammars stay out of comparisons, apart from the example's", () => {
  const { grammars } = catalogFromManifests([{ folder: projectRoot, manifest }]);
  expect(grammars.map(({ scopeName }) => scopeName)).toEqual(["source.kiln"]);
});
