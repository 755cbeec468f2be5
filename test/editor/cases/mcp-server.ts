import { test } from "vitest";
import { editor, eventually } from "../rig/suite";

test("the editor lists the server, starts it and finds its tools", async () => {
  await editor.configure("chat.disableAIFeatures", false);
  await editor.palette("MCP: List Servers");
  // The list is made again as servers are found, so a click could land on another row.
  const { page } = editor;
  // By its label: the text of a reused row can keep the heading of another.
  const row = '.quick-input-list .monaco-list-row[aria-label^="Scopediff"]';
  await page.locator(row).waitFor();
  await page.keyboard.type("Scopediff");
  await page.locator(`${row}.focused`).waitFor();
  await page.keyboard.press("Enter");
  await editor.pick("Start Server");
  const output = () =>
    editor.run((vscode) => vscode.workspace.textDocuments.map((document) => document.getText()).join("\n"));
  await eventually(output).toMatch(/Discovered \d+ tools/);
});
