import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { installedPath } from "../../src/files/installation";
import type { Section } from "./measure";
import type { Material } from "./samples";

/** The editor's test rig does the measuring, in a process of its own. */
export function inTheEditor({ scratch }: Material): Section {
  const result = join(scratch, "editor.json");
  const tool = [installedPath("test/editor/tools/run.mjs"), "stall", result];
  const { status } = spawnSync(process.execPath, tool, { stdio: ["ignore", "ignore", "inherit"] });
  if (status !== 0) throw new Error("The editor was not measured. test/editor/README.md says what it needs.");
  return JSON.parse(readFileSync(result, "utf8")) as Section;
}
