// Takes the README's picture.
import { join } from "node:path";
import { root } from "../../../scripts/commands.mjs";
import { withEditor } from "./with-editor";

const settings = {
  "workbench.colorTheme": "Dark Modern",
  "workbench.activityBar.location": "hidden",
  "breadcrumbs.enabled": false,
  "editor.hover.above": false,
  "editor.occurrencesHighlight": "off",
  "editor.lightbulb.enabled": "off",
};

await withEditor(settings, async (editor) => {
  await editor.page.setViewportSize({ width: 1100, height: 780 });
  await editor.command("scopediff.openExample");
  const example = (await editor.active())?.text;
  await editor.reset();

  await editor.open("subnet.sh", example);
  await (await editor.problemRows()).getByText("runaway").first().waitFor();
  await (await editor.showHover(4, 8)).locator("table").waitFor();
  await editor.page.screenshot({ path: join(root, "media", "screenshots", "editor.png") });
});
