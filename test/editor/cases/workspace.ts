import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { editor, eventually } from "../rig/suite";
import { SHIFT, TINY_SYNTAX } from "../samples";

const count = async (file: string) => (await editor.problems(file)).length;
const notices = async () => (await editor.notifications().allInnerTexts()).join("\n");

afterEach(() => editor.command("scopediff.clearWorkspaceFindings"));

test("Compare Workspace fills the Problems panel from every root, and honours .gitignore", async () => {
  await editor.write({ "a.sh": SHIFT, "fine.sh": "echo\n", "built/b.sh": SHIFT, ".gitignore": "built/\n" });
  await editor.write({ "c.sh": SHIFT }, editor.folders[1]);
  await editor.palette("Scopediff: Compare Workspace");
  await eventually(notices).toMatch(/warnings.* in 4 files/);
  const rows = editor.page.locator(".markers-panel .monaco-list-row", { hasText: /Scopediff.*runaway/ });
  await rows.first().waitFor();
  expect(await count("a.sh")).toBe(1);
  expect(await count(join(editor.folders[1], "c.sh"))).toBe(1);
  expect(await count("built/b.sh")).toBe(0);
  await editor.screenshot("workspace");

  await editor.palette("Scopediff: Clear Workspace Findings");
  await eventually(() => rows.count()).toBe(0);
});

test("Compare Workspace names the files that it did not compare, and why", async () => {
  await editor.write({
    "fine.sh": "echo\n",
    "script.ps1": "Write-Host 1\n",
    "syntax_test_shift.sh": SHIFT,
    "failing.py": "pass\n",
    "Broken.sublime-syntax": TINY_SYNTAX.replace("[tiny]", "[py]").replace("#.*", "("),
  });
  await editor.command("scopediff.compareWorkspace");
  await eventually(notices).toMatch(
    /Could not compare failing\.py.*Skipped (?=.*script\.ps1)(?=.*syntax_test_shift\.sh)/,
  );
  expect(await count("syntax_test_shift.sh")).toBe(0);
  await editor.click(editor.notifications().getByRole("button", { name: "Show Files Not Compared" }));
  await editor.page
    .locator(".quick-input-list .monaco-list-row", { hasText: /script\.ps1.*No Sublime syntax/ })
    .waitFor();

  // Opening such a file must not make it look clean.
  await editor.pick("failing.py");
  await eventually(editor.status).toContain("Not compared");
  expect(await editor.problems("failing.py")).toMatchObject([{ message: expect.stringMatching(/^Not compared/) }]);
});

test("workspace findings outlive their tabs, and follow saves and deletions", async () => {
  await editor.write({ "kept.sh": SHIFT, "mended.sh": SHIFT, "old/deleted.sh": SHIFT });
  await editor.command("scopediff.compareWorkspace");
  for (const file of ["kept.sh", "mended.sh"]) {
    await editor.open(file);
    await editor.replace(file, "$(( $one << width ))", "8");
    await eventually(() => count(file)).toBe(0);
    if (file === "mended.sh") await editor.command("workbench.action.files.save");
    await editor.command("workbench.action.revertAndCloseActiveEditor");
  }
  await eventually(() => count("kept.sh")).toBe(1);
  expect(await count("mended.sh")).toBe(0);

  expect(await count("old/deleted.sh")).toBe(1);
  rmSync(editor.path("old"), { recursive: true });
  await eventually(() => count("old/deleted.sh")).toBe(0);
});

test("Compare Workspace shows progress, and can be cancelled", async () => {
  const long = 'echo "$a" $(( 1 + 2 )) | grep -v x\n'.repeat(5_000);
  await editor.write(Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`${index}.sh`, long])));
  await editor.palette("Scopediff: Compare Workspace");
  await eventually(notices).toMatch(/\d+ of 200 files/);
  await editor.click(editor.notifications().filter({ hasText: "of 200" }).getByRole("button", { name: "Cancel" }));
  await eventually(notices).toMatch(/Cancelled/);
});
