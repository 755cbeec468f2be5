// Documents, syntaxes, grammars, tests and configuration give the same result however they were saved.
import { expect, test } from "vitest";
import { grammar, GRAMMAR_PATH, SYNTAX, SYNTAX_PATH, TOY_PROJECT } from "../service/toy";
import { compareAsJson, scopediff, toyProject } from "./run";

const utf16 = (text: string) => Buffer.from(text, "utf16le");

const FORMS: [string, (text: string) => string | Uint8Array][] = [
  ["UTF-8", (text) => text],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["a byte-order mark", (text) => `\uFEFF${text}`],
  ["UTF-16LE with CRLF", (text) => utf16(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16BE", (text) => utf16(`\uFEFF${text}`).swap16()],
  ["UTF-16 with no mark", utf16],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ["no final newline", (text) => text.trimEnd()],
];

/** Each file has an accent that changes the result if it is misread. */
const FILES = {
  [SYNTAX_PATH]: SYNTAX.replace("(#|--)", "(#|--|;é)"),
  [GRAMMAR_PATH]: grammar({ more: [{ match: ";à.*", name: "comment.line.other.toy" }] }),
  "package.json": TOY_PROJECT["package.json"] as string,
  "scopediff.config.json": '// café\n{\n"severity": { "lexical": "error" },\n"ignore": ["é.toy"]\n}\n',
  ".gitignore": "à.toy\nother\n",
  "my café/A.TOY": 'let "à"\n\t;à b\n;é a\n',
  "my café/é.toy": "--\n",
  "my café/à.toy": "--\n",
  "syntax_test_a.toy": '# SYNTAX TEST "Toy.sublime-syntax"\n"à" ;é\n# ^ string\n#   ^ comment\n',
};

test.each(FORMS)("%s", async (_name, save) => {
  const project = toyProject(Object.fromEntries(Object.entries(FILES).map(([path, text]) => [path, save(text)])));
  const at = (line: number, column: number) => ({ line, column });
  expect((await compareAsJson(["my café"], project)).files).toMatchObject([
    {
      lines: 3,
      divergences: [
        { severity: "error", start: at(2, 2), end: at(2, 6), rules: { vscode: { rule: { line: 4 } } } },
        { severity: "error", start: at(3, 1), end: at(3, 5), rules: { sublime: { rule: { line: 9 } } } },
      ],
    },
  ]);
  const tested = await scopediff(["test", "--format", "json"], project);
  expect(JSON.parse(tested.stdout).files).toMatchObject([{ status: "passed", assertions: 2 }]);
});

test("columns count UTF-16 units, whatever the characters", async () => {
  const { files } = await compareAsJson(["a.toy"], toyProject({ "a.toy": '\t"😀e\u0301" -- 😀\n' }));
  expect(files[0].divergences).toMatchObject([{ start: { line: 1, column: 9 }, end: { line: 1, column: 14 } }]);
});

test("a guessed code page is said to be a guess, and --encoding settles it", async () => {
  const project = toyProject({ "a.toy": Buffer.from([0x93, 0xfa, 0x96, 0x7b, ...Buffer.from(" -- a note")]) });
  expect((await compareAsJson(["a.toy"], project)).files).toMatchObject([
    { notes: [{ code: "guessed-encoding" }], divergences: [{ start: { column: 6 } }] },
  ]);
  expect((await compareAsJson(["a.toy", "--encoding", "shift_jis"], project)).files).toMatchObject([
    { notes: [], divergences: [{ start: { column: 4 } }] },
  ]);
});
