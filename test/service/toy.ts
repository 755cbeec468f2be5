// A tiny language whose two definitions disagree in known ways. Its grammar knows no escapes, so `\"` ends a string
// and the next quote opens one that runs away. It also takes `--` for code, where the syntax sees a comment.
import type { Files } from "../support/folders";

export const SYNTAX_PATH = "Toy.sublime-syntax";
export const GRAMMAR_PATH = "syntaxes/toy.json";

export const SYNTAX = `%YAML 1.2
---
name: Toy
scope: source.toy
file_extensions: [toy]
first_line_match: ^#!.*toy
contexts:
  main:
    - match: (#|--).*
      scope: comment.line.toy
    - match: '"'
      push: string
    - match: \\blet\\b
      scope: keyword.declaration.toy
    - match: \\(
      push: group
  string:
    - meta_scope: string.quoted.double.toy
    - match: \\\\.
      scope: constant.character.escape.toy
    - match: '"'
      pop: true
  group:
    - meta_scope: meta.group.toy
    - match: \\)
      pop: true
    - include: main
`;

export function grammar({ escapes = false, more = [] as object[] } = {}): string {
  const escape = { match: "\\\\.", name: "constant.character.escape.toy" };
  const patterns = [
    ...more,
    { match: "#.*", name: "comment.line.toy" },
    { begin: '"', end: '"', name: "string.quoted.double.toy", patterns: escapes ? [escape] : [] },
    { match: "\\blet\\b", name: "storage.type.toy" },
    { begin: "\\(", end: "\\)", name: "meta.group.toy", patterns: [{ include: "$self" }] },
  ];
  return JSON.stringify({ scopeName: "source.toy", patterns }, undefined, 2);
}

/** A repository that keeps both definitions. */
export const TOY_PROJECT: Files = {
  ".git/HEAD": "",
  [SYNTAX_PATH]: SYNTAX,
  [GRAMMAR_PATH]: grammar(),
  "package.json": JSON.stringify({
    contributes: {
      languages: [{ id: "toy", extensions: [".toy"], firstLine: "^#!.*toy" }],
      grammars: [{ language: "toy", scopeName: "source.toy", path: GRAMMAR_PATH }],
    },
  }),
};

export const PARSER: Files = {
  "parse.cjs": `if (/let [^a-z]/.test(require("fs").readFileSync(0, "utf8"))) {
  console.error("error: let needs a name");
  process.exit(1);
}`,
};
export const PARSER_FLAG = `--parser=toy="${process.execPath}" parse.cjs`;

export const CLEAN = 'let a = "b" # fine\n';
export const RUNAWAY = 'let a = "\\""\nlet b = 1\nlet c = 2\n';
export const LEXICAL = "let a = 1 -- note\n";

/** With this rule, a run of `a` that ends in `!` takes longer than anyone will wait, in either editor. */
export const BACKTRACKING = "(?:a|a|(?=a)a)+(?<=a)$";
export const SLOW_TEXT = `${"a".repeat(9_000)}!\n`.repeat(200);

/** Paints `keyword` and `storage` differently, so that `let` is a visible difference of naming. */
export const THEME = JSON.stringify({
  tokenColors: [
    { scope: "keyword", settings: { foreground: "#110000" } },
    { scope: "storage", settings: { foreground: "#002200" } },
  ],
});
