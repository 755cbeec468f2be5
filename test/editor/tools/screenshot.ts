// Takes the README's picture: a real bug in VS Code's shell grammar, with nothing resized, dragged or scrolled.
import { join } from "node:path";
import { root } from "../../../scripts/commands.mjs";
import { withEditor } from "./with-editor";

/** The bug is far enough down for the hover to open above it, and leave the wrong colours in sight. */
const SAMPLE = `#!/bin/bash
# Prints a bit mask.
set -eu

if [ $# -ne 1 ]; then
  echo "usage: $0 N"
  exit 2
fi

# Up to here, the
# colours are right.
bits=4
limit=8
mask=$(( $1 << bits ))

# From here on, everything has the colour of a string.
if [ "$mask" -gt "$limit" ]; then
  echo "wide: $mask"
fi`;

await withEditor({}, async (editor) => {
  await editor.command("workbench.action.closeSidebar");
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
