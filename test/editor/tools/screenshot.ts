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
  await editor.page.setViewportSize({ width: 1100, height: 800 });
  await editor.command("scopediff.openExample");
  const example = (await editor.active())?.text;
  await editor.reset();

  await editor.open("mask.sh", example);
  await (await editor.problemRows()).getByText("runaway").first().waitFor();
  const hover = await editor.showHover(5, 3);
  await hover.locator("table").waitFor();
  // Tall enough for both whole stacks.
  const { mouse } = editor.page;
  const box = await hover.boundingBox();
  if (box) {
    await mouse.move(box.x + 200, box.y + box.height);
    await mouse.down();
    await mouse.move(box.x + 200, box.y + box.height + 66, { steps: 5 });
    await mouse.up();
    await mouse.move(box.x + box.width - 40, box.y + 60);
  }
  await editor.page.screenshot({ path: join(root, "media", "screenshots", "editor.png") });
});
