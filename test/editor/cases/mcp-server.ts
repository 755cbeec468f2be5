import { test } from "vitest";
import { editor, eventually } from "../rig/suite";

test("the editor lists the server, starts it and finds its tools", async () => {
  await editor.configure("chat.disableAIFeatures", false);
  await editor.palette("MCP: List Servers");
  await editor.pick("Scopediff");
  await editor.pick("Start Server");
  const output = () =>
    editor.run((vscode) => vscode.workspace.textDocuments.map((document) => document.getText()).join("\n"));
  await eventually(output).toMatch(/Discovered \d+ tools/);
});
