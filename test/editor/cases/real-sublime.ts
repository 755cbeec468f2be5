import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CONTAINER_NEEDS, realImage, startContainerRig } from "../../container/rig";
import { startDesktop } from "../../stand-in/desktop";
import { temporaryFolder } from "../../support/folders";
import { describeTier } from "../../support/tiers";
import { factsOf, openView, recordTexts, rowsOf } from "../panel-views";
import { desktopEditor } from "../rig/launch";
import { editor, eventually } from "../rig/suite";
import { TINY_REPOSITORY, TINY_SAMPLE } from "../samples";

/** For a case that builds an image first: as long as a hook may take. */
const SETUP_TIMEOUT_MS = 600_000;

/** Sets variables in the extension host until the case ends. */
async function useEnvironment(variables: Record<string, string>): Promise<void> {
  const before = await editor.run((_, variables) => {
    const before = Object.keys(variables).map((name) => [name, process.env[name] ?? ""]);
    Object.assign(process.env, variables);
    return Object.fromEntries(before);
  }, variables);
  onTestFinished(() => editor.run((_, before) => void Object.assign(process.env, before), before));
}

// Desktop VS Code refuses to show a dialog while it runs tests.
if (!desktopEditor) {
  test("the image is built only after the licence note, with progress, and can be cancelled", async () => {
    const socket = join(temporaryFolder(), "engine.sock");
    const builds: Promise<unknown>[] = [];
    const engine = createServer((request, response) => {
      if (!request.url?.includes("/build")) return void response.end("OK");
      builds.push(once(response, "close"));
      request.resume();
      response.write(`${JSON.stringify({ stream: "Step 2/9 : RUN something slow\n" })}\n`);
    }).listen(socket);
    onTestFinished(() => void engine.close());
    await useEnvironment({ DOCKER_HOST: `unix://${socket}` });
    const dialog = editor.page.locator(".monaco-dialog-box");

    await editor.palette("Scopediff: Build Sublime Text Image");
    expect(await dialog.innerText()).toContain("continued use needs a licence");
    await editor.click(dialog.getByRole("button", { name: "Cancel" }));

    const health = await openView(editor, "health");
    await editor.click(health.getByRole("button", { name: "Build Image" }));
    await dialog.waitFor();
    expect(builds).toHaveLength(0);
    await editor.click(dialog.getByRole("button", { name: "Build", exact: true }));
    await health.getByText("Building the image").waitFor();
    const progress = editor.notifications().filter({ hasText: "Step 2/9" });
    await editor.click(progress.getByRole("button", { name: "Cancel" }));
    await builds[0];
    await health.getByRole("button", { name: "Build Image" }).waitFor();
    await editor.sync();
    expect(
      await editor
        .notifications()
        .filter({ hasText: /could not|Built/ })
        .count(),
    ).toBe(0);
  });
}

test("a container's failure is logged as the container's, and offers the embedded engine", async () => {
  await editor.configure("scopediff.reference", "container");
  await editor.open("no-engine.sh", "echo hello\n");
  await eventually(editor.status).toContain("Not compared");
  const requests = await openView(editor, "requests");
  const failed = rowsOf(requests, "Recent requests").filter({ hasText: "no-engine.sh" }).first();
  await eventually(() => failed.innerText()).toContain("container");

  await editor.command("scopediff.startContainer");
  await editor.click(editor.notifications().getByRole("button", { name: "Use the Embedded Engine" }));
  await eventually(editor.status).toContain("Bash · embedded");
  const health = await openView(editor, "health");
  await eventually(() => factsOf(health)).toMatchObject({ Reference: "Embedded engine" });
  await eventually(() => health.locator("main").innerText()).not.toMatch(/fail/i);
});

describeTier("python", "with the stand-in on the desktop", () => {
  test("the plugin is installed, answers with no way to restart Sublime, and is uninstalled", async () => {
    const home = temporaryFolder({ ".config/sublime-text/Packages/User/.keep": "" });
    const data = join(home, ".config", "sublime-text");
    await useEnvironment({ SCOPEDIFF_SUBLIME_DATA: data });
    // So that the setting is put back afterwards.
    await editor.configure("scopediff.reference", "embedded");
    await editor.palette("Scopediff: Switch Reference");
    await editor.pick("Your running Sublime Text");
    await editor.write(TINY_REPOSITORY);
    await editor.open("desktop.tiny", TINY_SAMPLE);
    await eventually(editor.status).toContain("Not compared");
    const health = await openView(editor, "health");
    await health.getByText("The Scopediff plugin is not installed").first().waitFor();
    await editor.click(health.getByRole("button", { name: "Install Plugin" }));
    await editor.notifications().getByText("Installed the plugin").waitFor();

    const sublime = await startDesktop({ home });
    onTestFinished(() => sublime.stop());
    await editor.click(health.getByRole("button", { name: "Connect", exact: true }));
    await eventually(editor.status).toContain("desktop · 1 finding");
    // Painting had failed too.
    await editor.page.getByRole("button", { name: "Sublime's colours" }).waitFor();
    await eventually(() => factsOf(health)).toMatchObject({ State: "Connected", Address: sublime.url });
    expect(await health.locator(".buttons button").allTextContents()).toEqual(["Reconnect", "Switch Reference…"]);
    await editor.screenshot("panel-desktop");

    await editor.command("scopediff.uninstallPlugin");
    expect(existsSync(join(data, "Packages", "Scopediff"))).toBe(false);
  });
});

describeTier(CONTAINER_NEEDS, "with a container", () => {
  test(
    "diagnostics arrive from it, and the panel shows a failure, its log slice and the recovery",
    async () => {
      const rig = await startContainerRig();
      onTestFinished(async () => {
        await editor.command("scopediff.stopContainer");
        await rig.stop();
      });
      await useEnvironment({
        DOCKER_HOST: rig.env.DOCKER_HOST,
        SCOPEDIFF_IMAGE: realImage ?? "scopediff-sublime:4200",
      });
      await editor.configure("scopediff.packages", [temporaryFolder()]);
      await editor.configure("scopediff.reference", "container");
      await editor.write(TINY_REPOSITORY);
      const health = await openView(editor, "health");
      const pid = await editor.run(() => process.pid);
      expect(await rig.containersOf(pid)).toEqual([]);

      await editor.click(health.getByRole("button", { name: "Start", exact: true }));
      await eventually(() => factsOf(health)).toMatchObject({ State: "Ready", Build: "4200" });
      const [id] = await rig.containersOf(pid);
      await editor.open("contained.tiny", TINY_SAMPLE);
      await eventually(editor.status).toContain("container · 1 finding");
      await eventually(() => editor.problems("contained.tiny")).toMatchObject([{ code: "lexical", start: "1:10" }]);
      await eventually(() => factsOf(health)).toMatchObject({
        Container: expect.stringContaining(id.slice(0, 12)),
        "Main thread": expect.stringContaining("Answered in"),
      });

      // Real Sublime takes no directives.
      if (!realImage) {
        const drawn = await recordTexts(health);
        await editor.replace("contained.tiny", "a remark", "stand-in:kill-host");
        await eventually(drawn).toContain("Recovering…");
        await rowsOf(health, "Latest failure").filter({ hasText: "crashed twice" }).waitFor();
        await eventually(() => factsOf(health)).toMatchObject({ State: "Ready" });
        await editor.click(rowsOf(health, "Recovery steps").filter({ hasText: "Sublime was restarted." }).last());
        const requests = await openView(editor, "requests");
        await requests.locator(".line.anchor.error").waitFor();
        await eventually(() => requests.getByRole("log").textContent()).toMatch(
          /recovery: restart-sublime.*crashed twice/s,
        );
        await requests.getByRole("row", { selected: true }).getByRole("img", { name: "failed" }).waitFor();
        await editor.screenshot("panel-recovery");
        await editor.click(requests.getByRole("button", { name: "Show All Lines" }));

        await editor.replace("contained.tiny", "stand-in:kill-host", "mended");
        await eventually(editor.status).toContain("container · 1 finding");
      }

      await editor.click(health.getByRole("button", { name: "Restart" }));
      const restart = rowsOf(await openView(editor, "requests"), "Recent requests").filter({ hasText: "restart" });
      await restart.getByRole("img", { name: "succeeded" }).waitFor();
      await editor.click(health.getByRole("button", { name: "Stop" }));
      await eventually(() => rig.containersOf(pid)).toEqual([]);
      await eventually(() => factsOf(health)).toMatchObject({ State: expect.stringContaining("Stopped") });
    },
    SETUP_TIMEOUT_MS,
  );
});
