import type { Files } from "../support/folders";

/** VS Code takes the shift for a here-document that never ends. */
export const SHIFT = "width=3\nlimit=$(( $one << width ))\n# a comment\necho done\n";

export const TINY_SYNTAX = `%YAML 1.2
---
name: Tiny
scope: source.tiny
version: 2
file_extensions: [tiny]
contexts:
  main:
    - match: '#.*'
      scope: comment.line.tiny
    - match: '\\bif\\b'
      scope: keyword.control.tiny
`;

export const TINY_GRAMMAR = `{
  "scopeName": "source.tiny",
  "patterns": [
    { "match": "//.*", "name": "comment.line.tiny" },
    { "match": "\\\\bif\\\\b", "name": "keyword.control.tiny" }
  ]
}
`;

/** A repository with both grammars of one language, which disagree on what starts a comment. */
export const TINY_REPOSITORY: Files = {
  "Tiny.sublime-syntax": TINY_SYNTAX,
  "syntaxes/tiny.tmLanguage.json": TINY_GRAMMAR,
  "package.json": JSON.stringify({
    name: "tiny",
    contributes: {
      languages: [{ id: "tiny", extensions: [".tiny"] }],
      grammars: [{ language: "tiny", scopeName: "source.tiny", path: "./syntaxes/tiny.tmLanguage.json" }],
    },
  }),
};

export const TINY_SAMPLE = "if ready # a remark\n";

export const TINY_HEADER = '# SYNTAX TEST "Tiny.sublime-syntax"\n';
