import type { Probe } from "./probe";

/** What Sublime makes of a file: whether it loads, what its regexes mean, and which rules each context ends up with. */
export const LOADING_PROBES: readonly Probe[] = [
  {
    id: "backslash-n",
    question: "Is `\\N` the letter N, or any character but a newline?",
    assumption: "The letter.",
    text: "%q\n",
    shows: [0, 1, ""],
    contexts: `
  main: [{ match: '%\\N', scope: constant.any }]`,
  },
  {
    id: "backslash-o",
    question: "Is `\\O` the letter O, or any character?",
    assumption: "Any character.",
    text: "%q\n",
    shows: [0, 1, "constant.any"],
    contexts: `
  main: [{ match: '%\\O', scope: constant.any }]`,
  },
  {
    id: "prepending-parents",
    question: "Two parents each prepend a rule to one context of their base. Whose comes first?",
    assumption: "That of the first parent.",
    text: "a\n",
    shows: [0, 0, "keyword.first"],
    contexts: `
  other: []`,
    parents: [
      `
  main: [{ meta_prepend: true }, { match: a, scope: keyword.first }]`,
      `
  main: [{ meta_prepend: true }, { match: a, scope: keyword.second }]`,
    ],
    guest: `
  main: [{ match: z, scope: keyword.base }]`,
  },
  {
    id: "prototype-exemption",
    question: "The prototype reaches a context through a push, an include and another push. Does it apply there?",
    assumption: "No.",
    text: "c[\n",
    shows: [0, 1, "punctuation.own"],
    contexts: `
  prototype: [{ match: '\\[', scope: punctuation.prototype, push: list }]
  main: [{ include: calls }]
  list: [{ match: '\\]', pop: 1 }, { include: calls }]
  calls: [{ match: c, push: arguments }]
  arguments: [{ match: '\\[', scope: punctuation.own, pop: 1 }]`,
  },
  {
    id: "prototype-exemption-in-embed",
    question: "The prototype embeds a context. Does it apply there?",
    assumption: "Yes.",
    text: "<x>\n",
    shows: [0, 1, "keyword.prototype"],
    contexts: `
  prototype: [{ match: '<', embed: inner, escape: '>' }, { match: x, scope: keyword.prototype }]
  main: []
  inner: [{ match: x, scope: keyword.own }]`,
  },
  {
    id: "push-and-set",
    question: "One rule has both `push` and `set`. Which acts?",
    assumption: "The push.",
    text: "ab\n",
    shows: [0, 1, "meta.pushed"],
    contexts: `
  main: [{ match: a, set: replacing, push: pushed }]
  replacing: [{ meta_scope: meta.set }]
  pushed: [{ meta_scope: meta.pushed }]`,
  },
  {
    id: "branch-and-push",
    question: "One rule has both `branch` and `push`. Which acts?",
    assumption: "The branch.",
    text: "ab\n",
    shows: [0, 1, "meta.first"],
    contexts: `
  main: [{ match: a, push: pushed, branch_point: point, branch: [first, second] }]
  pushed: [{ meta_scope: meta.pushed }]
  first: [{ meta_scope: meta.first }]
  second: [{ meta_scope: meta.second }]`,
  },
  {
    id: "branch-without-point",
    question: "What does a `branch` with no `branch_point` do?",
    assumption: "It pushes the first alternative.",
    text: "ab\n",
    shows: [0, 1, "meta.first"],
    contexts: `
  main: [{ match: a, branch: [first, second] }]
  first: [{ meta_scope: meta.first }]
  second: [{ meta_scope: meta.second }]`,
  },
  {
    id: "captures-as-text",
    question: "What does `captures` do when it is a text and not a mapping?",
    assumption: "Nothing.",
    text: "a\n",
    shows: [0, 0, "keyword.whole"],
    contexts: `
  main: [{ match: (a), scope: keyword.whole, captures: keyword.group }]`,
  },
  {
    id: "pop-as-word",
    question: "Does `pop: maybe` pop?",
    assumption: "No.",
    text: "abc\n",
    shows: [0, 2, "meta.pushed"],
    contexts: `
  main: [{ match: a, push: pushed }]
  pushed: [{ meta_scope: meta.pushed }, { match: b, pop: maybe }]`,
  },
  {
    id: "missing-include",
    question: "Does a syntax load if it includes a context that it lacks?",
    assumption: "Yes.",
    text: "a\n",
    shows: [0, 0, "keyword.loaded"],
    contexts: `
  main: [{ include: nowhere }, { match: a, scope: keyword.loaded }]`,
  },
  {
    id: "unreached-missing-context",
    question: "Does a syntax load if a context that nothing reaches pushes one that it lacks?",
    assumption: "Yes.",
    text: "a\n",
    shows: [0, 0, "keyword.loaded"],
    contexts: `
  main: [{ match: a, scope: keyword.loaded }]
  unreached: [{ match: b, push: nowhere }]`,
  },
  {
    id: "no-yaml-directive",
    question: "Does a syntax load if it does not start with `%YAML 1.2`?",
    assumption: "No.",
    text: "a\n",
    shows: "refusal",
    preamble: "",
    contexts: `
  main: [{ match: a, scope: keyword.loaded }]`,
  },
];
