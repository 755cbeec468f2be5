export const DEMO = "Packages/Demo/Demo.sublime-syntax";

/** A syntax that gives one word one scope. */
export function oneWordSyntax(scope: string, word: string, wordScope = "keyword"): string {
  return `%YAML 1.2\n---\nscope: ${scope}\ncontexts:\n  main:\n    - match: ${word}\n      scope: ${wordScope}\n`;
}

export const DEMO_PACKAGE = {
  "Demo/Demo.sublime-syntax": `%YAML 1.2
---
name: Demo
scope: source.demo
file_extensions: [demo]
contexts:
  main:
    - match: '#.*'
      scope: comment.line.demo
    - match: (fn) (\\w+)
      captures:
        1: keyword.demo
        2: entity.name.function.demo
    - match: \\w+(?=\\()
      scope: meta.function-call.demo variable.function.demo
    - match: let
      scope: keyword.demo
    - match: '"'
      push: string
    - match: <guest
      embed: scope:source.guest
      escape: '>'
    - match: <absent
      embed: scope:source.absent
      escape: '>'
  string:
    - meta_scope: string.demo
    - match: '"'
      pop: true
`,
  "Demo/Guest.sublime-syntax": oneWordSyntax("source.guest", "hello"),
  "Demo/Rejected.sublime-syntax": `${oneWordSyntax("source.rejected", "a")}# stand-in:reject\n`,
  "Demo/Prose.sublime-syntax": oneWordSyntax("source.prose", "words", "text.plain"),
};

export const PASSING_TEST = `# SYNTAX TEST "${DEMO}"\nlet a\n# <- keyword\n`;
export const FAILING_TEST = `# SYNTAX TEST "${DEMO}"\n"😀" let a\n#  ^^^^^ keyword\n`;
