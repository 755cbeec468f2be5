import { expect, test } from "vitest";
import { GRAMMAR_PATH, LEXICAL, SYNTAX } from "../service/toy";
import { compareAsJson, scopediff, toyProject } from "./run";

const manifest = JSON.stringify({
  contributes: {
    languages: [{ id: "toy", aliases: ["Plaything"], extensions: [".toy"] }],
    grammars: [{ language: "toy", scopeName: "source.toy", path: GRAMMAR_PATH }],
  },
});

const configured = (config: object) =>
  toyProject({
    "package.json": manifest,
    "scopediff.config.json": JSON.stringify(config, undefined, 2),
    "Other.sublime-syntax": SYNTAX.replace("source.toy", "source.other").replace("[toy]", "[other]"),
    "a.toy": LEXICAL,
  });

test.each(["plaything", "TOY"])("the configuration may call a language %s", async (language) => {
  const accept = [{ language, vscode: "source", sublime: "comment" }];
  const result = await compareAsJson(["a.toy"], configured({ accept, syntaxes: { [language]: "source.other" } }));
  expect(result).toMatchObject({ status: 0, stderr: "" });
  expect(result.files).toMatchObject([{ divergences: [], sublime: { syntax: expect.stringMatching(/Other/) } }]);
});

test.each(["compare", "scopes", "config"])(
  "%s warns of a language that nothing defines, with its place",
  async (name) => {
    const config = { syntaxes: { tyo: "source.other" }, accept: [{ language: "yot", vscode: "a", sublime: "b" }] };
    const { status, stderr } = await scopediff([name, "a.toy"], configured(config));
    expect(status).toBe(name === "compare" ? 1 : 0);
    expect(stderr).toMatch(/warning: .*config\.json:3:5: VS Code knows no language "tyo".*\n.*json:7:7: .*"yot"/);
  },
);
