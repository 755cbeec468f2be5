import { afterEach, expect, test } from "vitest";
import { editor, eventually } from "../rig/suite";
import { SHIFT } from "../samples";

const count = async () => (await editor.problems("shift.sh")).length;

afterEach(() =>
  editor.run(async ({ workspace, ConfigurationTarget: { Global, Workspace } }) => {
    const settings = workspace.getConfiguration("scopediff", { languageId: "shellscript" });
    for (const target of [Global, Workspace]) {
      for (const forLanguage of [true, false]) await settings.update("enabled", undefined, target, forLanguage);
    }
  }),
);

test("comparison is turned off for one language, and on again from the status item", async () => {
  await editor.open("shift.sh", SHIFT);
  await eventually(count).toBe(1);
  await editor.palette("Scopediff: Turn Comparison Off for This Language");
  await eventually(count).toBe(0);
  await eventually(editor.status).toContain("Comparison off");
  expect(await editor.hoverText("shift.sh", 3, 5)).toBe("");

  await editor.open("other.rb", "puts 1\n");
  await eventually(editor.status).toContain("Ruby · embedded");

  await editor.open("shift.sh");
  await editor.openStatusMenu();
  await editor.page.getByText("Turn on for shellscript").waitFor();
  await editor.screenshot("menu");
  await editor.pick("Turn on for shellscript");
  await eventually(count).toBe(1);
});

test("comparison is turned off for the workspace, with one language as an exception", async () => {
  await editor.open("shift.sh", SHIFT);
  await eventually(count).toBe(1);
  await editor.command("scopediff.turnOffForWorkspace");
  await eventually(count).toBe(0);
  await editor.command("scopediff.turnOnForLanguage");
  await eventually(count).toBe(1);
  await editor.open("other.rb", "puts 1\n");
  await eventually(editor.status).toContain("Comparison off");

  await editor.command("scopediff.turnOffForWorkspace");
  await eventually(count).toBe(0);
  await editor.command("scopediff.turnOnForWorkspace");
  await eventually(editor.status).toContain("Ruby · embedded");
});
