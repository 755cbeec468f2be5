import type { Probe } from "./probe";

/** What the rules of a syntax do to the stack and the scopes as a text is read. */
export const TOKENIZING_PROBES: readonly Probe[] = [
  {
    id: "set-into-clear-scopes",
    question: "A `set` leaves a context with a meta scope for one with `clear_scopes`. What does its match lose?",
    assumption: "The innermost scope, which is the old meta scope.",
    text: "abc\n",
    shows: [0, 1, "meta.second"],
    contexts: `
  main: [{ match: a, push: first }]
  first: [{ meta_scope: meta.first }, { match: b, set: second }]
  second: [{ clear_scopes: 1 }, { meta_scope: meta.second }, { match: c, pop: 1 }]`,
  },
  {
    id: "guest-pops-itself",
    question: "An embedded context pops before the escape. Does the embed end there?",
    assumption: "Yes.",
    text: "<a!x>\n",
    shows: [0, 3, "keyword.host"],
    contexts: `
  main: [{ match: '<', embed: inner, embed_scope: meta.embedded, escape: '>' }, { match: x, scope: keyword.host }]
  inner: [{ match: '!', pop: 1 }]`,
  },
  {
    id: "empty-rule-at-escape",
    question: "Does an embedded context's empty rule match just before the escape?",
    assumption: "Yes.",
    text: "<ab>\n",
    shows: [0, 1, "meta.second"],
    contexts: `
  main: [{ match: '<', embed: inner, escape: '>' }]
  inner: [{ match: a, branch_point: word, branch: [first, second] }]
  first: [{ meta_scope: meta.first }, { match: '$', fail: word }]
  second: [{ meta_scope: meta.second }, { match: '$', pop: 1 }]`,
  },
  {
    id: "push-named-main",
    question: "Does pushing `scope:x#main` add the base scope of x, as `scope:x` does?",
    assumption: "Yes.",
    text: "<a>\n",
    shows: [0, 1, "GUEST"],
    contexts: `
  main: [{ match: '<', push: 'scope:GUEST#main' }]`,
    guest: `
  main: [{ match: '>', pop: 1 }]`,
  },
  {
    id: "push-own-main",
    question: "Does a syntax that pushes its own `main` get its base scope a second time?",
    assumption: "No.",
    text: "<a\n",
    shows: [0, 1, ""],
    contexts: `
  main: [{ match: '<', push: main }]`,
  },
  {
    id: "content-scope-on-pop-and-push",
    question: "A rule has both `pop` and `push`. Does its match keep the popped context's content scope?",
    assumption: "Yes.",
    text: "abc\n",
    shows: [0, 1, "meta.content"],
    contexts: `
  main: [{ match: a, push: first }]
  first: [{ meta_content_scope: meta.content }, { match: b, pop: 1, push: second }]
  second: [{ match: c, pop: 1 }]`,
  },
  {
    id: "base-scope-order",
    question: "Which comes first: a pushed syntax's base scope, or the meta scope of its `main`?",
    assumption: "The base scope.",
    text: "<a>\n",
    shows: [0, 1, "GUEST meta.main"],
    contexts: `
  main: [{ match: '<', push: 'scope:GUEST' }]`,
    guest: `
  main: [{ meta_scope: meta.main }, { match: '>', pop: 1 }]`,
  },
  {
    id: "base-scope-after-set",
    question: "Does a pushed syntax's base scope outlive a `set` in its `main`?",
    assumption: "No.",
    text: "<a!b>\n",
    shows: [0, 3, ""],
    contexts: `
  main: [{ match: '<', push: 'scope:GUEST' }]`,
    guest: `
  main: [{ match: '!', set: other }]
  other: [{ match: '>', pop: 1 }]`,
  },
  {
    id: "base-scope-on-pop",
    question: "Does a pushed syntax's base scope cover the match that pops it?",
    assumption: "No.",
    text: "<a>\n",
    shows: [0, 2, "punctuation.end"],
    contexts: `
  main: [{ match: '<', push: 'scope:GUEST' }]`,
    guest: `
  main: [{ match: '>', scope: punctuation.end, pop: 1 }]`,
  },
  {
    id: "prototype-in-embed",
    question: "Do the rules of a `with_prototype` apply inside an `embed`?",
    assumption: "Yes.",
    text: "[<x>]\n",
    shows: [0, 2, "keyword.prototype"],
    contexts: `
  main: [{ match: '\\[', push: outer, with_prototype: [{ match: x, scope: keyword.prototype }] }]
  outer: [{ match: '\\]', pop: 1 }, { match: '<', embed: inner, escape: '>' }]
  inner: [{ match: z, scope: keyword.inner }]`,
  },
  {
    id: "empty-push-after-skip",
    question: "An empty push is reached by skipping text. Is an empty pop straight after it held back?",
    assumption: "Yes, so one character is consumed inside the pushed context.",
    text: "ax\n",
    shows: [0, 1, "meta.pushed"],
    contexts: `
  main: [{ match: '(?=x)', push: pushed }]
  pushed: [{ meta_scope: meta.pushed }, { match: '', pop: 1 }]`,
  },
  {
    id: "every-branch-fails",
    question: "Every alternative fails after a branch whose match is not empty. What reads the text?",
    assumption: "The context's other rules.",
    text: "ab\n",
    shows: [0, 0, "keyword.fallback"],
    contexts: `
  main:
    - { match: a, scope: keyword.branch, branch_point: point, branch: [first, second] }
    - { match: a, scope: keyword.fallback }
  first: [{ meta_scope: meta.first }, { match: b, fail: point }]
  second: [{ meta_scope: meta.second }, { match: b, fail: point }]`,
  },
  {
    id: "branch-after-pop-1",
    question: "`pop: 1` with a `push` removes a branch's alternative. Can the branch still fail?",
    assumption: "Yes.",
    text: "a-b\n",
    shows: [0, 0, "meta.second"],
    contexts: `
  main: [{ match: a, branch_point: point, branch: [first, second] }]
  first: [{ meta_scope: meta.first }, { match: '-', pop: 1, push: later }]
  later: [{ match: b, fail: point }, { match: '$', pop: 1 }]
  second: [{ meta_scope: meta.second }, { match: b, pop: 1 }]`,
  },
  {
    id: "branch-after-pop-2",
    question: "`pop: 2` with a `push` removes a branch's alternative. Can the branch still fail?",
    assumption: "No.",
    text: "a+-b\n",
    shows: [0, 0, "meta.first"],
    contexts: `
  main: [{ match: a, branch_point: point, branch: [first, second] }]
  first: [{ meta_scope: meta.first }, { match: '\\+', push: deeper }]
  deeper: [{ match: '-', pop: 2, push: later }]
  later: [{ match: b, fail: point }, { match: '$', pop: 1 }]
  second: [{ meta_scope: meta.second }, { match: b, pop: 1 }]`,
  },
  {
    id: "fail-without-branch",
    question: "A `fail` matches text while its branch is not open. What becomes of the text?",
    assumption: "It is scoped and consumed, as by a plain rule.",
    text: "x\n",
    shows: [0, 0, "keyword.fail"],
    contexts: `
  main:
    - { match: x, scope: keyword.fail, fail: point }
    - { match: x, scope: keyword.later }
    - { match: z, branch_point: point, branch: [first, second] }
  first: [{ match: '$', pop: 1 }]
  second: [{ match: '$', pop: 1 }]`,
  },
  {
    id: "back-reference-in-pop-push",
    question: "In a rule with both `pop` and `push`, whose group is `\\1`?",
    assumption: "That of the match which pushed the context.",
    text: "a<>>.>a.\n",
    shows: [0, 4, "meta.inside"],
    contexts: `
  main: [{ match: '(\\w)<', push: inside }]
  inside: [{ meta_scope: meta.inside }, { match: '(>)\\1', pop: 1, push: after }]
  after: [{ meta_scope: meta.after }, { match: '$', pop: 1 }]`,
  },
  {
    id: "version-1-escape",
    question: "In version 1, does an escape back to the bottom context keep the base scope?",
    assumption: "Yes.",
    text: "<a>\n",
    shows: [0, 2, "punctuation.end"],
    version: 1,
    contexts: `
  main: [{ match: '<', embed: inner, escape: '>', escape_captures: { 0: punctuation.end } }]
  inner: [{ match: a, scope: keyword.inner }]`,
  },
  {
    id: "escape-after-pop-and-embed",
    question: "A rule has both `pop` and `embed`. Does the escape's text get the popped context's meta scope?",
    assumption: "Yes, as sublimehq/sublime_text#3784 reported in 2020.",
    text: "tag {a}\n",
    shows: [0, 6, "meta.head"],
    contexts: `
  main: [{ match: tag, push: head }]
  head: [{ meta_scope: meta.head }, { match: '\\{', pop: 1, embed: inside, escape: '\\}' }]
  inside: [{ match: a, scope: keyword.inside }]`,
  },
  {
    id: "twin-embed-rules",
    question: "Two rules of a context embed one syntax with the same escape. Does each keep its own `embed_scope`?",
    assumption: "Yes.",
    text: "r!|a|\n",
    shows: [0, 3, "string.second"],
    contexts: `
  main: [{ match: r, push: argument }]
  argument:
    - { match: '\\|', embed: 'scope:GUEST', embed_scope: string.first, escape: '\\|', pop: 1 }
    - { match: '!\\|', embed: 'scope:GUEST', embed_scope: string.second, escape: '\\|', pop: 1 }`,
    guest: `
  main: [{ match: z, scope: keyword.guest }]`,
  },
  {
    id: "blank-line-after-failed-branch",
    question: "A branch that took the newline fails on a blank line, and then a second. Is that line still inside?",
    assumption: "Yes.",
    text: "def open\n\nafter\n",
    shows: [1, 0, "meta.whole"],
    contexts: `
  main: [{ match: ^def, push: [whole, extra, quote] }]
  whole: [{ meta_scope: meta.whole }, { match: '', pop: 1 }]
  quote: [{ meta_scope: string }, { match: '$\\n?', branch_point: quote, branch: [more-quote, leave-two] }]
  more-quote: [{ match: '^\\s*$', fail: quote }, { match: ^, pop: 1 }]
  extra: [{ match: $, branch_point: extra, branch: [more-extra, leave-two] }]
  more-extra: [{ match: '^(?!\\+)', fail: extra }, { match: ^, pop: 1 }]
  leave-two: [{ match: '', pop: 2 }]`,
  },
  {
    id: "empty-branch-after-newline",
    question: "An empty branch just after a consumed newline falls back to an empty `pop: 2`. Is the next line inside?",
    assumption: "No, unless an earlier branch has failed on that line.",
    text: "[title\n\nafter\n",
    shows: [1, 0, ""],
    contexts: `
  main: [{ match: '\\[', push: definition }]
  definition:
    - meta_scope: meta.definition
    - { match: '\\w+\\n', scope: string.title }
    - { match: '$', branch_point: next, branch: [more, done] }
  more: [{ match: '^\\n', fail: next }]
  done: [{ match: '', pop: 2 }]`,
  },
];
