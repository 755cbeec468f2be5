import { strToU8, zipSync } from "fflate";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import pins from "../../src/packages/default-packages.lock.json";
import { serve } from "../packages/loopback";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { inSight, openView, rowsOf } from "./panel-views";
import { desktopEditor } from "./rig/launch";
import { editor, EDITOR_NEEDS, eventually, useEditor } from "./rig/suite";
import { SHIFT, TINY_SYNTAX } from "./samples";

/** Serves an archive of these files at every path on loopback, and gives the address to the extension in a variable. */
async function serveArchive(variable: string, files: Record<string, Uint8Array>): Promise<string[]> {
  const archive = zipSync(files, { level: 0 });
  const asked: string[] = [];
  const { url } = await serve((request, response) => {
    asked.push(request.url ?? "");
    response.end(archive);
  });
  await editor.run((_, env) => void Object.assign(process.env, env), { [variable]: url, NO_PROXY: "127.0.0.1" });
  return asked;
}

function servePackages(): Promise<unknown> {
  const files = Object.keys(pins).map((file) => [`Packages/${file}`, readFileSync(join(sublimePackagesPath, file))]);
  return serveArchive("SCOPEDIFF_PACKAGES_URL", Object.fromEntries(files));
}

function serveSyntaxOf(extension: string): Promise<string[]> {
  const syntax = TINY_SYNTAX.replace("[tiny]", `[${extension}]`).replace("name: Tiny", `name: ${extension}`);
  return serveArchive("SCOPEDIFF_GITHUB_MIRROR", { [`repository/${extension}.sublime-syntax`]: strToU8(syntax) });
}

// These need an editor of their own, which has no packages and does not trust its workspace. They run in order.
describeTier([...EDITOR_NEEDS, "sublime-packages"], "a first run in VS Code", () => {
  useEditor({ settings: {}, untrusted: !desktopEditor });

  test("the example has a finding without any packages, and closes without a question", async () => {
    await editor.palette("Scopediff: Open an Example");
    await eventually(editor.status).toContain("Kiln · embedded · 1 finding");
    expect(await editor.problems((await editor.active())?.uri ?? "")).toMatchObject([{ code: "runaway" }]);
    expect(await editor.notifications().count()).toBe(0);
    // The editor hides underlines in a read-only document unless it is told otherwise.
    await editor.page.locator(".squiggly-warning").waitFor({ state: "attached" });
    await (await editor.showHover(3, 15)).locator(".marker", { hasText: "heredoc" }).waitFor();
    await editor.screenshot("example");
    const [{ related }] = await editor.problems((await editor.active())?.uri ?? "");
    for (const { uri } of related.filter(({ message }) => message.includes("rule"))) {
      await editor.open(uri);
      expect((await editor.active())?.text).toContain("source.kiln");
    }
    await editor.command("workbench.action.closeAllEditors");
    await eventually(() => editor.active()).toBeUndefined();
  });

  test("the download is offered once, and the status item keeps the offer", async () => {
    await servePackages();
    await editor.open("notes.txt", "Plain text asks for nothing.\n");
    await eventually(editor.status).toContain("No VS Code grammar");
    expect(await editor.notifications().count()).toBe(0);

    await editor.open("first.sh", SHIFT);
    await editor.notifications().getByRole("button", { name: "No Thanks" }).waitFor();
    await editor.screenshot("prompt");
    await editor.click(editor.notifications().getByRole("button", { name: "No Thanks" }));
    await editor.open("second.sh", SHIFT);
    await eventually(editor.status).toContain("No Sublime packages");
    expect(await editor.notifications().count()).toBe(0);

    const inspector = await openView(editor, "inspector");
    await eventually(() => inSight(inspector, "button")).toContain("Download Sublime's Default Packages");
    const health = await openView(editor, "health");
    await rowsOf(health, "Latest failure").filter({ hasText: "not found" }).waitFor();

    await editor.openStatusMenu();
    await editor.pick("Download Sublime's Default Packages");
    await eventually(editor.status).toContain("Bash · embedded · 1 finding");
    await eventually(() => editor.problems("first.sh")).toMatchObject([{ code: "runaway" }]);
    await eventually(() => health.locator("main").innerText()).not.toMatch(/not found|Latest failure/);
    const [{ related }] = await editor.problems("first.sh");
    await editor.open(related[2].uri);
    await editor.select(1, 1);
    await editor.page.keyboard.type("x");
    await editor.page.getByText("Cannot edit in read-only editor").first().waitFor();
    expect((await editor.active())?.text).toMatch(/^%YAML/);
    // Someone who has no syntax tests gets no Testing view either.
    expect(await editor.page.getByRole("tab", { name: /^Testing/ }).count()).toBe(0);
  });

  test("a language that Sublime lacks gets its community package from a button", async () => {
    const asked = await serveSyntaxOf("ps1");
    await editor.open("script.ps1", "# a comment\n");
    await eventually(editor.status).toContain("No Sublime syntax");
    const inspector = await openView(editor, "inspector");
    await inspector.getByRole("button", { name: "Download SublimeText/PowerShell" }).waitFor();
    await editor.openStatusMenu();
    await editor.screenshot("community-offer");
    await editor.pick("Download SublimeText/PowerShell");
    await eventually(editor.status).toContain("ps1 · embedded");
    expect(asked).toEqual([expect.stringMatching(/\/SublimeText\/PowerShell\/zip\/[\da-f]{40}$/)]);
  });

  test("a package that the project pins is downloaded from the status item", async () => {
    const asked = await serveSyntaxOf("swift");
    await editor.write({ "scopediff.config.json": '{ "packages": ["someone/swift-syntax@v1"] }' });
    await editor.open("pinned.swift", "if a {}\n");
    await eventually(editor.status).toContain("Pinned package missing");
    await editor.openStatusMenu();
    await editor.pick("Download the Pinned Packages");
    await eventually(editor.status).toContain("swift · embedded");
    expect(asked).toEqual([expect.stringMatching(/\/someone\/swift-syntax\/zip\/v1$/)]);
  });

  // @vscode/test-electron turns trust off in desktop VS Code.
  if (desktopEditor) return;

  test("an untrusted workspace gets no container, and says so", async () => {
    expect(await editor.run((vscode) => vscode.workspace.isTrusted)).toBe(false);
    await editor.configure("scopediff.reference", "container");
    await editor.open("untrusted.sh", SHIFT);
    await eventually(editor.status).toContain("Not compared");
    await editor.openStatusMenu();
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
