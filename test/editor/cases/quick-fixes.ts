import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { editor, eventually } from "../rig/suite";
import { SHIFT, TINY_REPOSITORY, TINY_SAMPLE } from "../samples";

const CONFIG = "scopediff.config.json";

async function openSample(): Promise<void> {
  await editor.write(TINY_REPOSITORY);
  await editor.open("sample.tiny", TINY_SAMPLE);
  await eventually(() => editor.problems("sample.tiny")).toMatchObject([{ code: "lexical" }]);
}

/** In the list of notifications, since a toast does not last. */
async function undo(reach: string): Promise<void> {
  await editor.command("notifications.showList");
  const notification = editor.page.locator(".notifications-center .notification-list-item", { hasText: reach });
  await editor.click(notification.getByRole("button", { name: "Undo" }));
}

test("a difference is accepted on its line, or everywhere, and what was written is shown and can be undone", async () => {
  await editor.write({ ...TINY_REPOSITORY, "other.tiny": TINY_SAMPLE });
  const lines = async (file: string) => (await editor.problems(file)).map(({ start }) => parseInt(start));
  const entries = () => JSON.parse(readFileSync(editor.path(CONFIG), "utf8")).accept;
  await editor.open("other.tiny");
  await eventually(() => lines("other.tiny")).toEqual([1]);
  await editor.open("sample.tiny", `${TINY_SAMPLE}if\nif later # another\n`);
  await eventually(() => lines("sample.tiny")).toEqual([1, 3]);

  await editor.quickFix(1, 12, "Accept this difference here");
  await editor.notifications().getByText("Accepted on this line of sample.tiny").waitFor();
  await eventually(() => lines("sample.tiny")).toEqual([3]);
  expect(entries()).toMatchObject([{ language: "tiny", file: "sample.tiny", text: TINY_SAMPLE.trim() }]);
  const selected = () =>
    editor.run(({ window }) => window.visibleTextEditors.map(({ document, selection }) => document.getText(selection)));
  await eventually(async () => JSON.parse((await selected()).find(Boolean) ?? "")).toEqual(entries()[0]);
  await editor.screenshot("accepted");

  await editor.quickFix(3, 12, "Accept this difference everywhere in tiny");
  await eventually(async () => [await lines("sample.tiny"), await lines("other.tiny")]).toEqual([[], []]);
  await eventually(() => Object.keys(entries()[1] ?? {})).toEqual(["language", "vscode", "sublime"]);

  // What is left is the entry for one line, which the same line in another file does not match.
  await undo("in every tiny file");
  await eventually(() => lines("other.tiny")).toEqual([1]);
  await eventually(entries).toHaveLength(1);
  await eventually(() => editor.run(({ workspace }) => workspace.textDocuments.some((each) => each.isDirty))).toBe(
    false,
  );
  await undo("on this line");
  await eventually(() => lines("sample.tiny")).toEqual([1, 3]);
  expect(existsSync(editor.path(CONFIG))).toBe(false);
});

test("accepting keeps unsaved text in the configuration, and leaves it unsaved", async () => {
  await editor.open(CONFIG, '{ "ignore": [] }\n');
  await editor.replace(CONFIG, "[]", '["mine"]');
  await openSample();
  await editor.quickFix(1, 12, "Accept this difference");
  await eventually(() => editor.problems("sample.tiny")).toEqual([]);
  await editor.open(CONFIG);
  expect((await editor.active())?.text).toMatch(/"mine".*"accept"/s);
  expect(readFileSync(editor.path(CONFIG), "utf8")).toBe('{ "ignore": [] }\n');
});

test("the configuration changes a severity, and is checked against its schema", async () => {
  await openSample();
  await editor.open(CONFIG, '// A comment\n{ "severity": { "lexical": "error" } }\n');
  await eventually(() => editor.problems("sample.tiny")).toMatchObject([{ severity: "Error" }]);

  await editor.replace(CONFIG, '"error"', '"loud"');
  const messages = (path: string) =>
    editor.run((vscode, path) => vscode.languages.getDiagnostics(vscode.Uri.file(path)).map((d) => d.message), path);
  await eventually(() => messages(editor.path(CONFIG))).toEqual([expect.stringMatching(/Valid values.*"warning"/)]);
});

test("a bug report quotes only the lines that reproduce the finding", async () => {
  await editor.run((vscode) => vscode.env.clipboard.writeText(""));
  await editor.open("report.sh", `secret=1\n${SHIFT}${"echo more\n".repeat(20)}`);
  await eventually(() => editor.problems("report.sh")).toHaveLength(1);
  const [{ start }] = await editor.problems("report.sh");
  await editor.quickFix(3, Number(start.split(":")[1]), "Copy a bug report");
  const clipboard = () => editor.run((vscode) => vscode.env.clipboard.readText());
  await eventually(clipboard).toContain("```shellscript\nlimit=$(( $one << width ))\necho more\n```");
  const report = await clipboard();
  expect(report).toMatch(/At `1:\d+`.*heredoc.*shell-unix-bash\.tmLanguage\.json.*embedded engine/s);
  expect(report).not.toContain("secret");
  expect(report).not.toContain(editor.folders[0]);
});
