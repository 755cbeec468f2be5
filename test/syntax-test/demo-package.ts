import { build, type PlistValue } from "plist";
import { SyntaxSet } from "../../src/engine/syntax-set";
import { PackageSet } from "../../src/packages/package-set";
import { EmbeddedReference } from "../../src/reference/embedded";

export const DEMO = "Packages/Demo/Demo.sublime-syntax";

export const DEMO_SYNTAX = String.raw`%YAML 1.2
---
scope: source.demo
file_extensions: [demo]
contexts:
  main:
    - match: '#.*\n?'
      scope: comment.line.demo
    - match: /\*
      push:
        - meta_scope: comment.block.demo
        - match: \*/
          pop: true
    - match: '"'
      scope: punctuation.definition.string.begin.demo
      push:
        - meta_scope: string.quoted.demo
        - match: '"'
          scope: punctuation.definition.string.end.demo
          pop: true
    - match: '\b(def) (\w+)'
      captures: { 1: keyword.declaration.demo, 2: entity.name.function.demo }
    - match: '^(\w+)(:)'
      scope: entity.name.label.demo
      captures: { 2: punctuation.separator.demo }
    - match: '\b(?:if|let)\b'
      scope: keyword.control.demo
    - match: '\w+(?=\()'
      scope: meta.function-call.demo variable.function.demo
    - match: '\d+'
      scope: constant.numeric.demo
    - match: '\\\n'
      push:
        - match: '.+'
          scope: markup.continued.demo
          pop: true
`;

export function preferences(scope: string, settings: Record<string, PlistValue>): string {
  return build({ scope, settings });
}

/** The demo syntax and any other resources, in memory. Oniguruma must be loaded. */
export function demoPackages(resources: Record<string, string> = {}) {
  const overlays = new Map(Object.entries({ [DEMO]: DEMO_SYNTAX, ...resources }));
  const packages = new PackageSet({ sources: [] }).withOverlays(overlays);
  const syntaxes = new SyntaxSet({ source: packages });
  return { syntax: syntaxes.load(DEMO), reference: new EmbeddedReference(packages, syntaxes) };
}

export function runDemoTest(body: readonly string[], options = "", resources: Record<string, string> = {}) {
  const lines = [`# SYNTAX TEST ${options} "${DEMO}"`, ...body];
  return demoPackages(resources).reference.runSyntaxTest({ lines, syntax: DEMO, fileName: "syntax_test_a.demo" });
}
