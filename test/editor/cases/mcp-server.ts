import { test } from "vitest";
import { editor, eventually } from "../rig/suite";

test("the editor lists the server, starts it and finds its tools", async () => {
  await editor.configure("chat.disableAIFeatures", false);
  await editor.palette("MCP: List Servers");
  // A click could land on another row, since the list is made again as servers are found.
  await editor.page.locator(".quick-input-list .monaco-list-row", { hasText: "Scopediff" }).waitFor();
  await editor.page.keyboard.press("Escape");
  await editor.command("workbench.mcp.startServer", "*");
  const output = () =>
    editor.run((vscode) => vscode.workspace.textDocuments.map((document) => document.getText()).join("\n"));
  await eventually(output).toMatch(/Discovered \d+ tools/);
});
