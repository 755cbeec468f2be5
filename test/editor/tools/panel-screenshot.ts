// Takes the picture in docs/editor.md, and one of the window in each theme if SCOPEDIFF_TEST_SCREENSHOTS is set.
import { join } from "node:path";
import { root } from "../../../scripts/commands.mjs";
import { openView, rowsOf } from "../panel-views";
import { withEditor } from "./with-editor";

const SAMPLE = "class Box:\n    def area(self):\n        return self.side ** 2\n";

const TITLE_BAR_HEIGHT = 36;

await withEditor({ "breadcrumbs.enabled": false, "editor.occurrencesHighlight": "off" }, async (editor) => {
  await editor.page.setViewportSize({ width: 1200, height: 980 });
  await editor.open("box.py", SAMPLE);
  await editor.select(2, 15);
  const inspector = await openView(editor, "inspector");
  const health = await openView(editor, "health");
  for (const theme of ["light", "high-contrast", "dark"] as const) {
    await editor.useTheme(theme);
    await inspector.locator(`body.vscode-${theme}`).waitFor();
    await health.getByText("Ready").waitFor();
    // The inspector reads again, for the new theme's colours.
    await editor.page.waitForTimeout(3_000);
    await rowsOf(inspector, "VS Code's scopes").filter({ hasText: "meta.function.parameters" }).focus();
    await editor.page.locator('.view-overlays [class*="TextEditorDecorationType"]').first().waitFor();
    await editor.screenshot(`panel-${theme}`);
  }
  // It ends above the list of packages, which has this machine's paths.
  const packages = await health.getByRole("heading", { name: "Sublime packages" }).boundingBox();
  const clip = { x: 0, y: TITLE_BAR_HEIGHT, width: 700, height: (packages?.y ?? 0) - TITLE_BAR_HEIGHT };
  await editor.page.screenshot({ path: join(root, "media", "screenshots", "panel.png"), clip });
});
