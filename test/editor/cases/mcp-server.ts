import { test } from "vitest";
import { editor, eventually } from "../rig/suite";

test("the editor lists the server, starts it and finds its tools", async () => {
  await editor.configure("chat.disableAIFeatures", false);
  // Not from the palette, which lists its commands once, perhaps before the setting has enabled this one.
  const listed = editor.command("workbench.mcp.listServer");
  await editor.pick("Scopediff");
  await listed;
  await editor.pick("Start Server");
  const output = () =>
    editor.run((vscode) => vscode.workspace.textDocuments.map((document) => document.getText()).join("\n"));
  await eventually(output).toMatch(/Discovered \d+ tools/);
});
