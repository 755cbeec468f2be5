import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dataDirectory, findPlugin, installPlugin, uninstallPlugin } from "../../src/bridge/desktop/plugin";
import { temporaryFolder, writeFiles, type Files } from "../support/folders";

const SETTINGS = "Packages/User/Scopediff.sublime-settings";
const sublimeData = (files: Files = {}) => temporaryFolder({ [SETTINGS]: "{}", ...files });

test("install, update and uninstall touch only what is ours", () => {
  const data = sublimeData();
  const plugin = join(data, "Packages/Scopediff");
  expect([installPlugin(data).outcome, installPlugin(data).outcome]).toEqual(["installed", "unchanged"]);
  expect(readFileSync(join(plugin, ".python-version"), "utf8").trim()).toBe("3.8");

  writeFiles(plugin, { "plugin.py": "# An older version", "dropped.py": "" });
  expect(installPlugin(data).outcome).toBe("updated");
  expect([existsSync(join(plugin, "dropped.py")), readdirSync(data)]).toEqual([false, ["Packages"]]);

  writeFiles(data, { "Local/scopediff-token": "secret", "Local/Session.sublime_session": "{}" });
  expect([uninstallPlugin(data).outcome, uninstallPlugin(data).outcome]).toEqual(["removed", "absent"]);
  expect([existsSync(plugin), existsSync(join(data, SETTINGS))]).toEqual([false, true]);
  expect(readdirSync(join(data, "Local"))).toEqual(["Session.sublime_session"]);
});

test.each([installPlugin, uninstallPlugin])("a folder or link of the same name is left alone by %o", (change) => {
  const withFolder = sublimeData({ "Packages/Scopediff/mine.py": "" });
  const withLink = sublimeData();
  symlinkSync(join(withFolder, "Packages/Scopediff"), join(withLink, "Packages/Scopediff"), "junction");
  for (const data of [withFolder, withLink]) {
    expect(() => change(data)).toThrow(/not put there by Scopediff/);
    expect(readdirSync(join(data, "Packages/Scopediff"))).toEqual(["mine.py"]);
  }
});

test("a folder that is no data directory is refused", () => {
  expect(() => dataDirectory(temporaryFolder())).toThrow(/has no Packages folder.*SCOPEDIFF_SUBLIME_DATA/);
});

const announced = (fields: object) => ({
  "Local/scopediff-port.json": JSON.stringify({ version: 1, port: 8770, token: "t", pid: process.pid, ...fields }),
  "Packages/Scopediff/plugin.py": "",
});

test("the token is meant for this machine, whatever the port file says", () => {
  const data = sublimeData(announced({ url: "http://elsewhere.test/mcp" }));
  expect(findPlugin(data)).toEqual({ url: "http://127.0.0.1:8770/mcp", token: "t" });
});

test.each<[string, () => Files, RegExp]>([
  ["no plugin", () => ({}), /not installed.*scopediff bridge install/],
  ["no port file", () => ({ "Packages/Scopediff/plugin.py": "" }), /Start Sublime Text/],
  ["a damaged port file", () => ({ ...announced({}), "Local/scopediff-port.json": "{" }), /Start Sublime Text/],
  ["a Sublime that crashed", () => announced({ pid: spawnSync(process.execPath, ["-v"]).pid }), /Start Sublime Text/],
  ["a newer plugin", () => announced({ version: 2 }), /another version of Scopediff/],
])("with %s, the error names the next step", (_name, files, message) => {
  expect(() => findPlugin(sublimeData(files()))).toThrow(message);
});
