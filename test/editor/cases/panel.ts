import { expect, test } from "vitest";
import { temporaryFolder } from "../../support/folders";
import { clipboardOf, factsOf, inSight, openView, rowsOf } from "../panel-views";
import { editor, eventually } from "../rig/suite";
import { TINY_REPOSITORY, TINY_SAMPLE, TINY_SYNTAX } from "../samples";

test("the inspector follows the cursor, shows an extent, copies, and links to rules", async () => {
  await editor.write(TINY_REPOSITORY);
  await editor.open("inspected.tiny", TINY_SAMPLE);
  const inspector = await openView(editor, "inspector");
  const scopes = (side: string) => rowsOf(inspector, `${side}'s scopes`).locator(".label, .figure").allTextContents();
  await eventually(() => scopes("VS Code")).toEqual(["keyword.control.tiny", "1:1–3", "source.tiny", "1:1–20"]);

  await editor.select(1, 12);
  await eventually(async () => (await scopes("Sublime")).slice(0, 2)).toEqual(["comment.line.tiny", "1:10–20"]);
  expect(await scopes("VS Code")).toEqual(["source.tiny", "1:1–20"]);
  await eventually(() => editor.problems("inspected.tiny")).toHaveLength(1);
  const [{ message }] = await editor.problems("inspected.tiny");
  await eventually(() => inSight(inspector, ".notice, .row")).toEqual(
    expect.arrayContaining([message, expect.stringMatching(/^Sublime: main/)]),
  );

  const extent = editor.page.locator('.view-overlays [class*="TextEditorDecorationType"]');
  await rowsOf(inspector, "Sublime's scopes").first().focus();
  await eventually(() => extent.count()).toBe(1);
  await editor.page.keyboard.press("Tab");
  await editor.page.keyboard.press("Enter");
  await eventually(() => clipboardOf(editor)).toBe("comment.line.tiny");

  await rowsOf(inspector, "Rules in Sublime").filter({ hasText: "Tiny.sublime-syntax:9" }).first().click();
  const cursors = () =>
    editor.run((vscode) =>
      vscode.window.visibleTextEditors.map(
        ({ document, selection }) => `${document.fileName}:${selection.start.line + 1}`,
      ),
    );
  await eventually(cursors).toContain(`${editor.path("Tiny.sublime-syntax")}:9`);
  await eventually(() => extent.count()).toBe(0);

  await editor.replace("Tiny.sublime-syntax", "comment.line.tiny", "<b>remark</b>");
  await eventually(() => scopes("Sublime")).toContain("<b>remark</b>");
});

test("with the embedded engine: packages, timings, load problems, and a failure's log", async () => {
  const packages = temporaryFolder({
    "Tiny/Tiny.sublime-syntax": TINY_SYNTAX.replace("[tiny]", "[sh]"),
    "Broken/Broken.sublime-syntax": `${TINY_SYNTAX.replace("[tiny]", "[py]")}    - { match: a, push: nowhere }\n`,
    "Damaged.sublime-package": "not an archive",
  });
  await editor.configure("scopediff.packages", [packages]);
  await editor.open("healthy.sh", TINY_SAMPLE);
  const health = await openView(editor, "health");
  await eventually(() => factsOf(health)).toMatchObject({
    Reference: "Embedded engine",
    State: "Ready, with 1 load problem",
    Comparing: expect.stringMatching(/\d\sm?s$/),
  });
  expect(await rowsOf(health, "Sublime packages").textContent()).toBe(`Settings ${packages}2 syntaxes`);
  expect(await rowsOf(health, "Load problems").textContent()).toContain("Damaged.sublime-package");

  await editor.open("broken.py", TINY_SAMPLE);
  await eventually(editor.status).toContain("Not compared");
  await editor.click(rowsOf(health, "Latest failure").filter({ hasText: "nowhere" }));
  const requests = await openView(editor, "requests");
  await requests.locator(".line.anchor.error", { hasText: "nowhere" }).waitFor();
  // Beside the other two views this one is a few rows high, so the slice opens in the Output panel too.
  await editor.page.locator(".output-view .view-line", { hasText: "nowhere" }).first().waitFor();
  expect(await requests.getByRole("row", { selected: true }).textContent()).toContain("broken.py");
  await editor.screenshot("three-views");
  await editor.click(requests.getByRole("button", { name: "Copy These Lines" }));
  await eventually(() => clipboardOf(editor)).toMatch(/^\S+ {2}ERROR {2}\[embedded\] {2}req=\w{8} .*nowhere/m);
  await editor.command("workbench.action.closePanel");

  await editor.click(requests.getByRole("button", { name: "Show All Lines" }));
  await requests.locator(".line:not(.error)", { hasText: "healthy.sh" }).first().waitFor();
  await requests.getByLabel("Show", { exact: true }).selectOption({ label: "Error" });
  await eventually(() => requests.locator(".line:not(.error)").count()).toBe(0);
  await requests.getByLabel("Show", { exact: true }).selectOption({ label: "Debug" });
  await editor.click(requests.getByRole("button", { name: "Open the Full Log" }));
  await editor.page.locator(".output-view").waitFor();
});
