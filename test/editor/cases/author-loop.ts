import { renameSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { BACKTRACKING, SLOW_TEXT } from "../../service/toy";
import { temporaryFolder } from "../../support/folders";
import { editor, eventually } from "../rig/suite";
import { TINY_GRAMMAR, TINY_REPOSITORY, TINY_SAMPLE, TINY_SYNTAX } from "../samples";

const GRAMMAR = "syntaxes/tiny.tmLanguage.json";

const findings = async () => (await editor.problems("sample.tiny")).filter(({ severity }) => severity !== "Hint");

async function openSample(files = TINY_REPOSITORY): Promise<void> {
  await editor.write(files);
  await editor.open("sample.tiny", TINY_SAMPLE);
  await eventually(findings).toMatchObject([{ code: "lexical", start: "1:10" }]);
}

const YAML_GRAMMAR =
  "scopeName: source.tiny\npatterns:\n  - { match: '//.*', name: comment.line.tiny }\n  - { match: '\\bif\\b', name: keyword.control.tiny }\n";

const PLIST_GRAMMAR = `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict>
  <key>scopeName</key><string>source.tiny</string>
  <key>patterns</key><array>
    <dict><key>match</key><string>//.*</string><key>name</key><string>comment.line.tiny</string></dict>
    <dict><key>match</key><string>\\bif\\b</string><key>name</key><string>keyword.control.tiny</string></dict>
  </array>
</dict></plist>
`;

const withPlist = {
  "Tiny.sublime-syntax": TINY_SYNTAX,
  "syntaxes/tiny.tmLanguage": PLIST_GRAMMAR,
  "package.json": String(TINY_REPOSITORY["package.json"]).replace(".tmLanguage.json", ".tmLanguage"),
};
const withYaml = { ...TINY_REPOSITORY, "syntaxes/tiny.tmLanguage.yaml": YAML_GRAMMAR };

test.each([
  { file: "Tiny.sublime-syntax", from: "#.*", to: "//.*", files: TINY_REPOSITORY },
  { file: "syntaxes/tiny.tmLanguage.json", from: "//.*", to: "#.*", files: TINY_REPOSITORY },
  { file: "syntaxes/tiny.tmLanguage", from: "//.*", to: "#.*", files: withPlist },
  { file: "syntaxes/tiny.tmLanguage.yaml", from: "//.*", to: "#.*", files: withYaml },
])("an unsaved edit of $file counts until it is discarded", async ({ file, from, to, files }) => {
  await openSample(files);
  await editor.open(file, String(files[file]));
  await editor.replace(file, from, to);
  await eventually(findings).toEqual([]);
  await editor.command("workbench.action.revertAndCloseActiveEditor");
  await eventually(findings).toHaveLength(1);
});

test("a saved edit counts, and so do changes by other programs, to files and to whole folders", async () => {
  await openSample();
  await editor.open("Tiny.sublime-syntax", TINY_SYNTAX);
  await editor.replace("Tiny.sublime-syntax", "#.*", "//.*");
  await editor.command("workbench.action.files.save");
  await editor.command("workbench.action.closeActiveEditor");
  await eventually(editor.status).toContain("0 findings");

  await editor.write({ "syntaxes/tiny.tmLanguage.json": TINY_GRAMMAR.replace("//.*", "#.*") });
  await eventually(editor.status).toContain("1 finding");
  rmSync(editor.path("Tiny.sublime-syntax"));
  await eventually(editor.status).toContain("No Sublime syntax");

  renameSync(temporaryFolder({ "deep/Tiny.sublime-syntax": TINY_SYNTAX }), editor.path("moved-in"));
  await eventually(editor.status).toContain("0 findings");
  rmSync(editor.path("moved-in"), { recursive: true });
  await eventually(editor.status).toContain("No Sublime syntax");
});

test("a broken syntax is never shown as no findings", async () => {
  await openSample();
  await editor.open("Tiny.sublime-syntax", TINY_SYNTAX);
  await editor.replace("Tiny.sublime-syntax", "#.*", "#(.*");
  await editor.open("sample.tiny");
  await eventually(editor.status).toContain("Not compared");
  expect(await findings()).toEqual([]);
});

/** Returns once the worker has been sent the text on which the regex hangs. */
async function hangTheGrammar(): Promise<void> {
  await openSample();
  await editor.open(GRAMMAR, TINY_GRAMMAR);
  await editor.replace(GRAMMAR, "//.*", BACKTRACKING);
  await editor.open("sample.tiny");
  await editor.replace("sample.tiny", "\n", `\n${SLOW_TEXT}`);
  // The extension sends it on a shorter timer, in this same thread.
  await editor.run(() => new Promise((resolve) => setTimeout(resolve, 500)));
}

test("a regex that backtracks without end is given up on, after the seconds that the setting gives", async () => {
  await hangTheGrammar();
  await editor.configure("scopediff.timeout", 3);
  await editor.replace(GRAMMAR, "keyword.control", "keyword.other");
  await editor.open("sample.tiny");
  await eventually(editor.status).toContain("Comparison timed out");
});

test("mending such a regex does not wait for it", async () => {
  await editor.configure("scopediff.timeout", 3_600);
  await hangTheGrammar();
  await editor.replace(GRAMMAR, BACKTRACKING, "#.*");
  await editor.open("sample.tiny");
  await eventually(editor.status).toContain("0 findings");
});
