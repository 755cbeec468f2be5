// Takes the README's picture: a real bug in VS Code's shell grammar, with nothing resized, dragged or scrolled.
import { join } from "node:path";
import { root } from "../../../scripts/commands.mjs";
import { withEditor } from "./with-editor";

const SAMPLE = `#!/bin/bash
bits=4
mask=$(( 1 << bits ))

# Everything from here on has the colour of a string.
if [ "$mask" -gt 8 ]; then
  echo "wide: $mask"
fi
`;

await withEditor({}, async (editor) => {
  await editor.open("mask.sh", SAMPLE);
  await (await editor.problemRows()).getByText("runaway").first().waitFor();
  for (const theme of ["light", "dark"] as const) {
    await editor.useTheme(theme);
    // The file is compared again, for the new theme's colours.
    await editor.page.waitForTimeout(3_000);
    await editor.page.mouse.move(0, 0);
    await editor.page.locator(".squiggly-warning").first().hover({ force: true });
    await editor.page.locator(".monaco-hover:visible table").waitFor();
    await editor.page.waitForTimeout(2_000);
    await editor.screenshot(`editor-${theme}`);
  }
  await editor.page.screenshot({ path: join(root, "media", "screenshots", "editor.png") });
});
