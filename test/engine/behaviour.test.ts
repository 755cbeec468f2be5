import { beforeAll, describe, expect, test } from "vitest";
import { splitLines } from "../../src/core/lines";
import { loadOniguruma } from "../../src/files/installation";
import { loadSyntax, MATCHERS, spell, syntaxText } from "./harness";

beforeAll(loadOniguruma);

interface Case {
  contexts: object;
  header?: object;
  others?: Record<string, string>;
  text: string;
  tokens: string[];
}

const v1 = { version: 1 };
const a = (...rules: object[]) => [{ meta_scope: "ma" }, { meta_content_scope: "ca" }, ...rules];
const b = (...rules: object[]) => [{ meta_scope: "mb" }, { meta_content_scope: "cb" }, ...rules];
const guest = (contexts: object) => ({ "G.sublime-syntax": syntaxText(contexts, { scope: "g" }) });
const word = { match: "\\w+", scope: "w" };

/** `(` enters `a`, where `>` does the action under test. */
const inA = (action: object, header?: object) => ({
  contexts: { main: [{ match: "\\(", push: "a" }], a: a({ match: ">", ...action }), b: b() },
  header,
  text: "(>x",
});

const cases: Record<string, Record<string, Case>> = {
  matching: {
    "the earliest match wins, then the first rule": {
      contexts: {
        main: [
          { match: "b", scope: "late" },
          { match: "a", scope: "first" },
          { match: "ab", scope: "long" },
        ],
      },
      text: "ab",
      tokens: ["a|s first", "b|s late"],
    },
    "$ leaves the newline outside, \\n inside": {
      contexts: {
        main: [
          { match: "a", push: [{ meta_scope: "m" }, { match: "$", pop: true }] },
          { match: "b", push: [{ meta_scope: "m" }, { match: "\\n", pop: true }] },
        ],
      },
      text: "a\nb\n",
      tokens: ["a|s m", "\n|s", "b\n|s m"],
    },
    "matching goes on after the newline, where $ matches and ^ does not": {
      contexts: {
        main: [
          {
            match: "\\n",
            push: [
              { match: "^", set: "a" },
              { match: "$", set: "b" },
            ],
          },
        ],
        a: a(),
        b: b(),
      },
      text: "\nx",
      tokens: ["\n|s", "x|s mb cb"],
    },
    "a flag within an alternative leaves the next one apart, unless the regex needs Oniguruma": {
      contexts: {
        main: [
          { match: "a(?i)b|c", scope: "own" },
          { match: "(?<!-)x(?i)y|z", scope: "oniguruma" },
        ],
      },
      text: "aB c z xZ",
      tokens: ["aB|s own", " |s", "c|s own", " z |s", "xZ|s oniguruma"],
    },
    "popping the last context enters main again": {
      contexts: { main: [{ match: "a", set: "a" }, word], a: a({ match: "!", pop: 3 }) },
      text: "a!x",
      tokens: ["a!|s ma", "x|s w"],
    },
    "a rule without an action backtracks out of an empty match": {
      contexts: {
        main: [
          { match: "(?:|foo)", scope: "x" },
          { match: "z*?", scope: "z" },
        ],
      },
      text: " fooz",
      tokens: [" |s", "foo|s x", "z|s z"],
    },
    "a quantifier may follow an anchor or a lookaround": {
      contexts: { main: [{ match: "(?x) a (?:\\n|$)? # ) [\n (?=b)* \\b+", scope: "x" }] },
      text: "a ",
      tokens: ["a|s x", " |s"],
    },
    "ambiguous loops give an answer": {
      contexts: {
        main: [
          { match: "(?:(?:[^|]+)+\\|){2}", scope: "two" },
          { match: "[^|]+\\|", scope: "one" },
        ],
      },
      text: "é and more|",
      tokens: ["é and more||s one"],
    },
    "a two-digit hex escape is a character, not a byte": {
      contexts: { main: [{ match: "\\xE9[\\x80-\\xff]+|\\\\xff", scope: "x" }] },
      text: "éÿ中\\xff",
      tokens: ["éÿ|s x", "中|s", "\\xff|s x"],
    },
    "columns are UTF-16": {
      contexts: { main: [{ match: "(.)(\\w)", captures: { 1: "any", 2: "letter" } }] },
      text: "😀é",
      tokens: ["😀|s any", "é|s letter"],
    },
    "variables nest, in any order": {
      contexts: { main: [{ match: "{{pair}}{{ 1}}", captures: { 2: "x" } }] },
      header: { variables: { pair: "{{one}}{{one}}", one: "(a)" } },
      text: "aa{{ 1}}",
      tokens: ["a|s", "a|s x", "{{ 1}}|s"],
    },
  },

  triggers: {
    push: { ...inA({ push: "b" }), tokens: ["(|s ma", ">|s ma ca mb", "x|s ma ca mb cb"] },
    set: { ...inA({ set: "b" }), tokens: ["(|s ma", ">|s ma mb", "x|s mb cb"] },
    "set in version 1": { ...inA({ set: "b" }, v1), tokens: ["(|s ma", ">|s ma ca mb", "x|s mb cb"] },
    "pop 1 with set is set": { ...inA({ set: "b", pop: 1 }), tokens: ["(|s ma", ">|s ma mb", "x|s mb cb"] },
    "pop with push keeps the content scope": {
      ...inA({ push: "b", pop: 1 }),
      tokens: ["(|s ma", ">|s ca mb", "x|s mb cb"],
    },
    pop: { ...inA({ pop: 1 }), tokens: ["(>|s ma", "x|s"] },
    "several targets give no content scope, and equal scopes stay apart": {
      ...inA({ set: ["b", "b"] }),
      tokens: ["(|s ma", ">|s ma mb mb", "x|s mb cb mb cb"],
    },
    "pop 2 drops only the top content scope": {
      contexts: { main: [{ match: "\\(", push: ["a", "b"] }], a: a(), b: b({ match: ">", pop: 2 }) },
      text: "(>x",
      tokens: ["(|s ma mb", ">|s ma ca mb", "x|s"],
    },
    "pop 2 with push keeps both content scopes": {
      contexts: {
        main: [{ match: "\\(", push: ["a", "b"] }],
        a: a(),
        b: b({ match: ">", pop: 2, push: [{ meta_scope: "n" }] }),
      },
      text: "(>x",
      tokens: ["(|s ma mb", ">|s ca cb n", "x|s n"],
    },
    "pop 2 with set removes two in all": {
      contexts: {
        main: [{ match: "\\(", push: ["a", "a", "b"] }],
        a: a(),
        b: b({ match: ">", pop: 2, set: [{ meta_scope: "n" }] }),
      },
      text: "(>x",
      tokens: ["(|s ma ma mb", ">|s ma ca ma ca mb n", "x|s ma ca n"],
    },
    "clear_scopes covers the popping trigger, and can clear all": {
      contexts: { main: [{ match: "\\(", push: [{ clear_scopes: true }, { match: "\\)", scope: "p", pop: 1 }] }] },
      text: "(x)y",
      tokens: ["(x|", ")|p", "y|s"],
    },
    ...Object.fromEntries(
      [
        [2, "s b"],
        [1, "a b"],
      ].map(([version, scopes]) => [
        `several clears in version ${version}`,
        {
          contexts: {
            main: [
              { meta_scope: "m" },
              { match: "x", push: ["a", "b"].map((name) => [{ clear_scopes: 1 }, { meta_scope: name }]) },
            ],
          },
          header: { version },
          text: "x",
          tokens: [`x|${scopes}`],
        },
      ]),
    ),
    "a version 1 set trigger is not cleared": {
      ...inA({ set: [{ clear_scopes: 1 }, { meta_scope: "n" }] }, v1),
      tokens: ["(|s ma", ">|s ma ca n", "x|n"],
    },
  },

  captures: {
    "nest in ascending order, and are clipped to the match": {
      contexts: {
        main: [{ match: "((a))(?=(bc))b", scope: "r", captures: { 3: "c3", 0: "c0", 2: "c2", 1: "c1", 9: "no" } }],
      },
      text: "abc",
      tokens: ["a|s r c0 c1 c2", "b|s r c0 c3", "c|s"],
    },
    "out of text order": {
      contexts: { main: [{ match: "(?:(a)|(b))+", captures: { 1: "a", 2: "b" } }] },
      text: "bba",
      tokens: ["b|s", "b|s b", "a|s a"],
    },
    "out of text order in version 1": {
      contexts: { main: [{ match: "(?:(a)|(b))+", captures: { 1: "a", 2: "b" } }] },
      header: v1,
      text: "ba",
      tokens: ["b|s b", "a|s"],
    },
  },

  "loop guards": {
    "an empty pop after an empty push consumes a character": {
      contexts: { main: [{ match: "(?=😀)", push: [{ meta_scope: "m" }, { match: "", pop: 1 }] }] },
      text: "😀y",
      tokens: ["😀|s m", "y|s"],
    },
    "a later rule takes the place of a blocked pop": {
      contexts: { main: [{ match: "(?=x)", push: [{ match: "", pop: 1 }, word] }] },
      text: "xy",
      tokens: ["xy|s w"],
    },
    "only the last pop of a multiple push is blocked, also after a set": {
      contexts: {
        main: [{ match: "(?=x)", push: [[{ match: "", set: "a" }], "b"] }],
        a: a({ match: "", pop: 1 }),
        b: b({ match: "", pop: 1 }),
      },
      text: "xy",
      tokens: ["x|s ma ca", "y|s"],
    },
    "a pop below the remembered stack is allowed": {
      contexts: { main: [{ match: "\\(", push: "a" }, word], a: a({ match: "(?=x)", push: [{ match: "", pop: 2 }] }) },
      text: "(x",
      tokens: ["(|s ma", "x|s w"],
    },
    "contexts that set each other still get through the text": {
      contexts: { main: [{ match: "", set: "other" }], other: [{ match: "", set: "main" }] },
      text: "xy\nz",
      tokens: ["xy\n|s", "z|s"],
    },
  },

  prototypes: {
    "come first, except where the top context opts out": {
      contexts: {
        prototype: [{ match: "#", scope: "p" }],
        main: [
          { match: "#", scope: "own" },
          { match: "\\(", push: [{ meta_include_prototype: false }, { include: "empty" }] },
        ],
        empty: [],
      },
      text: "#(#",
      tokens: ["#|s p", "(#|s"],
    },
    "do not reach what they push, however far that leads": {
      contexts: {
        prototype: [{ match: "#", push: "a" }],
        a: a({ include: "b" }, { match: ">", push: "later" }),
        b: b(),
        later: [{ include: "b" }, { match: "!", set: [{ include: "enter-b" }] }],
        "enter-b": [{ match: "\\?", set: "b" }],
        main: [],
      },
      text: "##>!?#",
      tokens: ["#|s ma", "#>!|s ma ca", "?|s ma ca mb", "#|s ma ca mb cb"],
    },
    "do reach what they embed": {
      contexts: {
        prototype: [
          { match: "<", embed: "b", escape: ">" },
          { match: "x", scope: "p" },
        ],
        b: [],
        main: [],
      },
      text: "<x>",
      tokens: ["<|s", "x|s p", ">|s"],
    },
    "of another syntax need apply_prototype": {
      contexts: {
        main: [{ match: "\\(", push: [{ include: "scope:g", apply_prototype: true }] }, { include: "scope:g" }],
      },
      others: guest({ prototype: [{ match: "x", scope: "p" }], main: [word] }),
      text: "x(x",
      tokens: ["x|s w", "(|s", "x|s p"],
    },
    "with_prototype crosses syntaxes, survives set, and unwinds each level": {
      contexts: { main: [{ match: "<", push: "scope:g", with_prototype: [{ match: "(?=>)", pop: 1 }] }] },
      others: guest({ main: [{ match: "a", push: "a" }], a: a({ match: "b", set: "b" }), b: b() }),
      text: "<ab>",
      tokens: ["<|s", "a|s g ma", "b|s g ma mb", ">|s"],
    },
    "with_prototype does not reach what its own rules push": {
      contexts: { main: [{ match: "<", push: "a", with_prototype: [{ match: "b", push: "b" }] }], a: a(), b: b() },
      text: "<bb",
      tokens: ["<|s ma", "b|s ma ca mb", "b|s ma ca mb cb"],
    },
  },

  references: {
    "main adds its syntax's scope, named or not, and another context does not": {
      contexts: { main: [{ match: "1", push: "G.sublime-syntax#other" }] },
      others: guest({
        other: [{ match: "2", push: "Packages/P/G.sublime-syntax" }],
        main: [{ match: "3", push: "scope:g#main" }],
      }),
      text: "1x2x3x",
      tokens: ["1x2|s", "x3|s g", "x|s g g"],
    },
    "circular includes end, and ignore meta patterns": {
      contexts: { main: [{ include: "a" }], a: a({ include: "main" }, word) },
      text: "x",
      tokens: ["x|s w"],
    },
    "$top_level_main is the document's syntax": {
      contexts: { main: [{ match: "<", push: "scope:g" }, word] },
      others: guest({ main: [{ include: "$top_level_main" }] }),
      text: "<x",
      tokens: ["<|s", "x|s g w"],
    },
    "each ancestor applies once, and names bind late": {
      contexts: {},
      header: { extends: ["L.sublime-syntax", "R.sublime-syntax"], variables: { v: "v" } },
      others: {
        "Base.sublime-syntax": syntaxText(
          { main: [{ meta_scope: "m" }, { match: "{{v}}", scope: "base" }, { include: "x" }], x: [] },
          { variables: { v: "no" } },
        ),
        "L.sublime-syntax": syntaxText(
          { main: [{ meta_prepend: true }, { match: "l", scope: "l" }], x: [{ match: "x", scope: "x" }] },
          { extends: "Base.sublime-syntax" },
        ),
        "R.sublime-syntax": syntaxText(
          { main: [{ meta_append: true }, { match: ".", scope: "r" }] },
          { extends: "Base.sublime-syntax" },
        ),
      },
      text: "lvx!",
      tokens: ["l|s m l", "v|s m base", "x|s m x", "!|s m r"],
    },
  },

  "back-references": {
    "mean the entering match in a rule that pops, taken literally": {
      contexts: { main: [{ match: "<(.+?)(z)?>", push: [{ meta_scope: "m" }, { match: "(?x) \\1 \\2", pop: 1 }] }] },
      text: "<. #>a #. #x",
      tokens: ["<. #>a #. #|s m", "x|s"],
    },
    "mean the rule's own group in a set": {
      contexts: { main: [{ match: "(a)", push: [{ match: "(.)\\1", set: "b" }] }], b: b() },
      text: "abb",
      tokens: ["a|s", "bb|s mb"],
    },
  },

  embeds: {
    "the escape cuts the line, and ends any number of contexts": {
      contexts: {
        main: [{ match: "(<+)", embed: "scope:g", embed_scope: "e", escape: "(\\1)", escape_captures: { 1: "end" } }],
      },
      others: guest({ main: [{ match: "a", push: "a" }], a: a({ match: "[^a]+$", scope: "cut" }) }),
      text: "<<a<x<<y",
      tokens: ["<<|s", "a|s e ma", "<x|s e ma ca cut", "<<|s end", "y|s"],
    },
    "version 1 adds the guest's scope, which outlives a set, and strips the escape": {
      contexts: {
        main: [{ match: "\\(", push: "a" }],
        a: a({ match: "<", embed: "scope:g", embed_scope: "e", escape: ">" }),
      },
      header: v1,
      others: guest({ main: [{ match: "", set: "b" }], b: b() }),
      text: "(<x>",
      tokens: ["(|s ma", "<|s ma ca", "x|s ma ca e g mb cb", ">|s"],
    },
    "with pop, the trigger keeps the popped context's content scope, and the escape both its scopes": {
      ...inA({ pop: 1, embed: [{ match: "-" }], embed_scope: "e", escape: "!" }),
      text: "(>x!y",
      tokens: ["(|s ma", ">|s ca", "x|s e", "!|s ma ca", "y|s"],
    },
    "a syntax's own main brings its base scope": {
      contexts: { main: [{ match: "<", embed: "main", escape: ">" }] },
      text: "<x>",
      tokens: ["<|s", "x|s s", ">|s"],
    },
    "the outer escape wins a tie": {
      contexts: {
        main: [{ match: "<", embed: "a", escape: "!", escape_captures: { 0: "outer" } }],
        a: a({ match: "\\(", embed: "b", escape: "!|$", escape_captures: { 0: "inner" } }),
        b: b(),
      },
      text: "<(!x",
      tokens: ["<|s ma", "(|s ma ca mb", "!|s outer", "x|s"],
    },
    ...Object.fromEntries(
      [1, 2].map((pop) => [
        `pop ${pop} in the guest's last context ends the embed, and no more`,
        {
          ...inA({ embed: [{ match: "x", pop }], embed_scope: "e", escape: "!" }),
          text: "(>xy",
          tokens: ["(|s ma", ">|s ma ca", "x|s ma ca e", "y|s ma ca"],
        },
      ]),
    ),
    "an empty embed with an empty escape gets through the text": {
      contexts: { main: [{ match: "(?=x)", embed: [{ include: "nothing" }], escape: "(?=x)" }], nothing: [] },
      text: "xx",
      tokens: ["xx|s"],
    },
  },

  branches: {
    "fail rewrites earlier lines, and set keeps the checkpoint": {
      contexts: {
        main: [{ match: "\\(", scope: "t", branch_point: "p", branch: ["a", "b"] }],
        a: a({ match: "x", set: [{ match: "!", fail: "p" }] }),
        b: b(),
      },
      text: "(x\n!",
      tokens: ["(|s mb t", "x\n|s mb cb", "!|s mb cb"],
    },
    "when every alternative fails, the next rule gets the place": {
      contexts: {
        main: [{ match: "(?=x)", branch_point: "p", branch: ["a", "a"] }, word],
        a: a({ match: "!", fail: "p" }),
      },
      text: "xy\n!",
      tokens: ["xy|s w", "\n|s", "!|s"],
    },
    "a fail with no live checkpoint is a plain rule": {
      contexts: {
        main: [
          { match: "\\(", branch_point: "p", branch: ["a", "b"] },
          { match: "!|", scope: "f", fail: "p" },
        ],
        a: a({ match: "\\)", pop: 1 }),
        b: b(),
      },
      text: "()!x",
      tokens: ["()|s ma", "!|s f", "x|s"],
    },
    ...Object.fromEntries(
      [
        [128, "mb"],
        [129, "ma"],
      ].map(([distance, meta]) => [
        `a fail ${distance} lines on leaves ${meta}`,
        {
          contexts: {
            main: [
              {
                match: "\\(",
                branch_point: "p",
                branch: [[{ meta_scope: "ma" }, { match: "!", fail: "p" }], [{ meta_scope: "mb" }]],
              },
            ],
          },
          text: `(${"\n".repeat(Number(distance))}!`,
          tokens: [`(\n|s ${meta}`, ...Array(Number(distance) - 1).fill(`\n|s ${meta}`), `!|s ${meta}`],
        },
      ]),
    ),
  },
};

describe.each(MATCHERS)("%s matcher", (matcher) => {
  describe.each(Object.entries(cases))("%s", (_, group) => {
    test.each(Object.entries(group))("%s", (_, { contexts, header, others, text, tokens }) => {
      const syntax = loadSyntax({ "S.sublime-syntax": syntaxText(contexts, header), ...others }, matcher);
      const lines = splitLines(text);
      expect(spell(lines, syntax.tokenize(lines))).toEqual(tokens);
    });
  });
});
