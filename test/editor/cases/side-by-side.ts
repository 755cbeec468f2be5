import { expect, test } from "vitest";
import { editor, eventually } from "../rig/suite";
import { SHIFT } from "../samples";

/** Gives up soon, so that `eventually` asks the new page when the view has replaced its own. */
const text = () => editor.webview().locator("body").innerText({ timeout: 2_000 });

test("shows both highlightings, keeps markup as text, and follows edits", async () => {
  await editor.open("view.sh", `${SHIFT}echo '<img src=x>'\n`);
  await editor.palette("Scopediff: Open Side-by-Side View");
  await eventually(text).toMatch(/runaway/);
  await eventually(async () => (await text()).split("<img src=x>").length - 1).toBe(2);
  expect(await editor.webview().locator("img").count()).toBe(0);
  const share = () =>
    editor
      .webview()
      .locator("#code")
      .evaluate(({ offsetWidth, offsetHeight }) => (offsetWidth * offsetHeight) / (innerWidth * innerHeight));
  await eventually(share).toBeGreaterThan(0.5);
  await editor.screenshot("side-by-side");

  await editor.replace("view.sh", "a comment", "another remark");
  await eventually(text).toContain("another remark");
  await editor.webview().getByText("another remark").last().click();
  await eventually(() => editor.active()).toMatchObject({ uri: await editor.uri("view.sh"), line: 3 });
});

test("says why when the file cannot be compared, and follows the active editor", async () => {
  await editor.open("view.ps1", "Write-Host 1\n");
  await editor.palette("Scopediff: Open Side-by-Side View");
  await eventually(text).toMatch(/no .*syntax/i);
  await eventually(text).not.toContain("--");

  await editor.open("next.sh", "echo following\n");
  await eventually(text).toContain("following");
  await editor.page.getByRole("tab", { name: "next.sh: VS Code and Sublime" }).waitFor();
});
