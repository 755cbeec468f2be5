import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { prepareFolder } from "../../../scripts/test-data.mjs";
import { chromiumPath, fetched, type Need, needsProgram } from "../../support/tiers";
import { Editor, PATIENCE_MS, POLL_MS } from "./editor";
import { EDITOR_RIG } from "./install.mjs";
import { desktopEditor, type LaunchOptions } from "./launch";

/** The editor that the current test file's cases share. */
export const editor = new Editor();

export const EDITOR_NEEDS: Need[] = desktopEditor
  ? []
  : [
      () => (process.platform === "linux" ? undefined : "SCOPEDIFF_TEST_VSCODE names no desktop VS Code"),
      "chromium",
      // To install the editor's Node.
      needsProgram("micromamba"),
      // To build the editor's native modules.
      "python",
      needsProgram("make"),
      needsProgram("g++"),
      () => fetched("code-server", () => prepareFolder(EDITOR_RIG)),
    ];

/** Starts `editor` before the cases of the current suite, and tidies it after each. No diagnostic may outlive that. */
export function useEditor(options: Pick<LaunchOptions, "settings" | "untrusted">): void {
  beforeAll(() => editor.start({ root: join(__dirname, "../../.."), chromiumPath, ...options }));
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") await editor.screenshot(`failed-${task.name.replace(/\W+/g, "-")}`);
    await editor.reset();
    await eventually(() => editor.filesWithProblems()).toEqual([]);
  });
  afterAll(() => editor.stop());
}

/** `expect`, tried again until it holds: `await eventually(() => editor.problems("a.sh")).toEqual([])`. */
export function eventually<T>(read: () => T) {
  return expect.poll(read, { timeout: PATIENCE_MS, interval: POLL_MS });
}
