import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { describe } from "vitest";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { EDITOR_NEEDS, useEditor } from "./rig/suite";

// An editor is slow to start, so every file of cases/ runs here, in one. Choose among them with `vitest -t NAME`.
describeTier([...EDITOR_NEEDS, "sublime-packages"], "in VS Code", () => {
  useEditor({ settings: { "scopediff.packages": [sublimePackagesPath], "scopediff.reference": "embedded" } });

  // That case turns the editor's chat on, which stays loaded and slows every later case.
  const isLast = (file: string) => Number(file === "mcp-server.ts");
  for (const file of readdirSync(join(__dirname, "cases")).sort((a, b) => isLast(a) - isLast(b))) {
    describe(`${basename(file, ".ts")}:`, () => import(join(__dirname, "cases", file)));
  }
});
