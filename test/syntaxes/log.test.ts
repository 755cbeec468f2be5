import { expect, test } from "vitest";
import { formatLogLine, LOG_LEVELS, type LogLine } from "../../src/core/log-line";
import { ownGrammar, tokenizerOf } from "./harness";

const tokenize = await tokenizerOf(ownGrammar("log"));
const LINE: LogLine = { time: "2026-01-02T03:04:05.678Z", level: "INFO", component: "bridge", message: "" };

function innermostScopes(text: string): Record<string, string | undefined> {
  const tokens = tokenize(text).flat();
  return Object.fromEntries(tokens.map(({ text, scopes }) => [text, scopes.at(-1)?.replace(/\.scopediff-log$/, "")]));
}

test("each field of a line has a scope", () => {
  const message = 'read "a b" with Packages/C++/C.sublime-syntax in 12 ms';
  expect(innermostScopes(formatLogLine({ ...LINE, request: "r7", message }))).toMatchObject({
    [LINE.time]: "comment.other.timestamp",
    "[bridge]": "entity.name.type.component",
    r7: "variable.other.constant",
    '"a b"': "string.quoted.double",
    "Packages/C++/C.sublime-syntax": "string.unquoted.path",
    "12 ms": "constant.numeric",
  });
});

test.each(LOG_LEVELS)("the level %s has its own", (level) => {
  expect(innermostScopes(formatLogLine({ ...LINE, level }))[level]).toContain(`level.${level.toLowerCase()}`);
});

test("an open quote in a traceback does not reach the next line", () => {
  expect(innermostScopes(`KeyError: "a\n${formatLogLine(LINE)}`)).toMatchObject({
    KeyError: "markup.deleted.exception",
    [LINE.time]: "comment.other.timestamp",
  });
});
