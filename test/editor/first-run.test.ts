import { zipSync } from "fflate";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import pins from "../../src/packages/default-packages.lock.json";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { openView, rowsOf } from "./panel-views";
import { desktopEditor } from "./rig/launch";
import { editor, EDITOR_NEEDS, eventually, useEditor } from "./rig/suite";
import { SHIFT } from "./samples";

const status = () => editor.statusItem().innerText();

/** Serves the pinned release on loopback, and points the extension at it. */
async function servePackages(): Promise<void> {
  const files = Object.keys(pins).map((file) => [`Packages/${file}`, readFileSync(join(sublimePackagesPath, file))]);
  const archive = zipSync(Object.fromEntries(files), { level: 0 });
  const server = createServer((_, response) => response.end(archive)).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/packages.zip`;
  await editor.run(
    (_, url) => void Object.assign(process.env, { SCOPEDIFF_PACKAGES_URL: url, NO_PROXY: "127.0.0.1" }),
    url,
  );
}

// These need an editor of their own, which has no packages and does not trust its workspace. They run in order.
describeTier([...EDITOR_NEEDS, "sublime-packages"], "a first run in VS Code", () => {
  useEditor({ settings: {}, untrusted: !desktopEditor });

  test("the example has a finding without any packages, and closes without a question", async () => {
    await editor.palette("Scopediff: Open an Example");
    await eventually(status).toContain("Kiln · embedded · 1 finding");
    expect(await editor.problems((await editor.active())?.uri ?? "")).toMatchObject([{ code: "runaway" }]);
    expect(await editor.notifications().count()).toBe(0);
    await editor.screenshot("example");
    await editor.command("workbench.action.closeActiveEditor");
    await eventually(() => editor.active()).toBeUndefined();
  });

  test("the download is offered once, and the status item keeps the offer", async () => {
    await servePackages();
    await editor.open("notes.txt", "Plain text asks for nothing.\n");
    await eventually(status).toContain("No VS Code grammar");
    expect(await editor.notifications().count()).toBe(0);

    await editor.open("first.sh", SHIFT);
    await editor.notifications().getByRole("button", { name: "No Thanks" }).waitFor();
    await editor.screenshot("prompt");
    await editor.notifications().getByRole("button", { name: "No Thanks" }).click();
    await editor.open("second.sh", SHIFT);
    await eventually(status).toContain("No Sublime packages");
    expect(await editor.notifications().count()).toBe(0);

    const health = await openView(editor, "health");
    await rowsOf(health, "Latest failure").filter({ hasText: "not found" }).waitFor();

    await editor.statusItem().click();
    await editor.pick("Download Sublime's Default Packages");
    await eventually(status).toContain("Bash · embedded · 1 finding");
    await eventually(() => editor.problems("first.sh")).toMatchObject([{ code: "runaway" }]);
    await eventually(() => health.locator("main").innerText()).not.toMatch(/not found|Latest failure/);
    const [{ related }] = await editor.problems("first.sh");
    await editor.open(related[2].uri);
    await editor.page.keyboard.type("x");
    await editor.page.getByText("Cannot edit in read-only editor").first().waitFor();
    expect((await editor.active())?.text).toMatch(/^%YAML/);
    // Someone who has no syntax tests gets no Testing view either.
    expect(await editor.page.getByRole("tab", { name: /^Testing/ }).count()).toBe(0);
  });

  // @vscode/test-electron turns trust off in desktop VS Code.
  if (desktopEditor) return;

  test("an untrusted workspace gets no container, and says so", async () => {
    expect(await editor.run((vscode) => vscode.workspace.isTrusted)).toBe(false);
    await editor.configure("scopediff.reference", "container");
    await editor.open("untrusted.sh", SHIFT);
    await eventually(status).toContain("Not compared");
    await editor.statusItem().click();
    await editor.page.getByPlaceholder(/trust/).waitFor();
  });

  test("there the side panel offers no container, and its commands refuse", async () => {
    await editor.configure("scopediff.reference", "container");
    const health = await openView(editor, "health");
    await eventually(() => health.locator(".buttons button").allTextContents()).toEqual(
      expect.arrayContaining(["Switch Reference…", "Manage Trust"]),
    );
    expect(await health.getByRole("button", { name: /Start|Build/ }).count()).toBe(0);
    for (const command of ["buildImage", "startContainer"]) {
      await editor.command("notifications.clearAll");
      await eventually(() => editor.notifications().count()).toBe(0);
      await editor.command(`scopediff.${command}`);
      await editor.notifications().getByText("Trust the workspace").waitFor();
    }
  });
});
