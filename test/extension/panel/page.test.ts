import { join } from "node:path";
import { chromium, type Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { RequestLog } from "../../../src/core/request-log";
import { commandButton, type Block, type PageMessage } from "../../../src/extension/panel/content";
import { inspectorBlocks } from "../../../src/extension/panel/inspector";
import { pageHtml } from "../../../src/extension/panel/presenter";
import { RequestsView } from "../../../src/extension/panel/requests";
import { chromiumPath, describeTier } from "../../support/tiers";
import { inspection, logLines, logRequest, range } from "./samples";

/** Every request is answered by the test, so nothing listens here. */
const ORIGIN = "http://localhost";
const MARKUP = `</script><img src=x onerror="document.title='run'">&amp;`;

describeTier("chromium", "the side panel's page in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"];
    browser = await chromium.launch({ executablePath: chromiumPath, args });
  });
  afterAll(() => browser.close());

  /** `problems` are script errors and breaches of the page's policy. Any that are left fail the test. */
  async function open(view: string) {
    const page = await browser.newPage({ viewport: { width: 300, height: 400 } });
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    const html = pageHtml(view, { script: "/panel.js", styles: "/panel.css", source: ORIGIN });
    await page.route("**", (route) => {
      const { pathname } = new URL(route.request().url());
      const path = join(__dirname, "../../../dist", pathname);
      return route.fulfill(pathname === "/" ? { contentType: "text/html", body: html } : { path });
    });
    await page.addInitScript("sent = []; acquireVsCodeApi = () => ({ postMessage: (message) => sent.push(message) })");
    await page.goto(ORIGIN);
    const show = (blocks: Block[]) =>
      page.evaluate((data) => dispatchEvent(new MessageEvent("message", { data, origin })), JSON.stringify(blocks));
    const lastSent = async () => {
      const message = await page.evaluate<PageMessage>("sent.at(-1)");
      return message.kind === "act" ? JSON.parse(message.intent) : message;
    };
    return { page, problems, show, lastSent, focused: () => page.locator(":focus").textContent() };
  }

  async function openRequests() {
    const log = new RequestLog();
    const view = new RequestsView(
      log,
      () => {},
      () => {},
    );
    const opened = await open("requests");
    return { ...opened, log, view, update: () => opened.show(view.blocks()) };
  }

  test("users' text stays text, and the policy refuses a script that is not ours", async () => {
    const { page, problems, log, show, view } = await openRequests();
    await logRequest(log, "a.sh", MARKUP);
    await show([...view.blocks(), ...inspectorBlocks(MARKUP, inspection([MARKUP], ["a\u202Eb"]))]);
    for (const selector of [".line", "h2", ".scope .label"]) {
      expect(await page.locator(selector).allTextContents()).toContainEqual(expect.stringContaining(MARKUP));
    }
    expect(await page.locator(".scope .label").last().textContent()).toBe("a\uFFFDb");
    expect(await page.locator("img").count()).toBe(0);

    await page.evaluate(`document.body.append(Object.assign(document.createElement("script"), { text: "ran = 1" }))`);
    await expect.poll(() => problems.pop()).toContain("Content Security Policy");
    expect(await page.evaluate("globalThis.ran")).toBeUndefined();
  });

  test("the keyboard reaches every row and button, and a focused scope asks for its extent", async () => {
    const { page, show, lastSent, focused } = await open("inspector");
    const press = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await show(inspectorBlocks("a.toy", inspection(["source.toy", "meta.toy", "string.toy"], ["source.toy"])));
    await press("Tab", "Tab", "Tab", "Tab");
    expect(await lastSent()).toEqual({ do: "highlight", range: range(2, 4, 2, 8) });
    await press("End", "ArrowUp", "Enter");
    expect(await focused()).toContain("meta.toy");
    expect(await lastSent()).toMatchObject({ do: "reveal" });
    await press("Tab", "Space");
    expect(await lastSent()).toEqual({ do: "copy", text: "meta.toy" });
    await press("Tab");
    expect(await lastSent()).toEqual({ kind: "leave" });
    await page.getByText("string.toy").hover();
    expect(await lastSent()).toEqual({ do: "highlight", range: range(2, 4, 2, 8) });
  });

  test("the focus, and the rows and lines in sight, survive updates", async () => {
    const { page, log, update, focused } = await openRequests();
    for (let count = 0; count < 200; count++) await logRequest(log, `${count}.sh`);
    await update();
    const row = page.getByRole("row").filter({ hasText: "150.sh" });
    const line = page.locator(".line", { hasText: "read 100.sh" });
    await row.focus();
    await line.scrollIntoViewIfNeeded();
    const places = () => Promise.all([row.boundingBox(), line.boundingBox()]);
    const before = await places();
    for (let count = 0; count < 20; count++) await logRequest(log, "new.sh");
    await update();
    expect(await focused()).toContain("150.sh");
    await expect.poll(places).toEqual(before);
  });

  test("the log follows its end, and a slice opens at its failure", async () => {
    const { page, log, view, update } = await openRequests();
    const isInSight = async (selector: string) => {
      const [line, box] = [await page.locator(selector).boundingBox(), await page.getByRole("log").boundingBox()];
      return line && box && line.y + line.height > box.y && line.y < box.y + box.height;
    };
    logLines(log, 40);
    const id = await logRequest(log, "a.sh", "It broke.");
    await update();
    logLines(log, 40, "long ".repeat(30));
    await update();
    expect([await isInSight(".line:last-child"), await isInSight(".line.error")]).toEqual([true, false]);
    await page.setViewportSize({ width: 280, height: 130 });
    await expect.poll(() => isInSight(".line:last-child")).toBe(true);
    view.perform({ do: "chooseRequest", id });
    await update();
    expect(await isInSight(".line.error")).toBe(true);
    expect((await page.locator(".line.error").boundingBox())?.y).toBeLessThan(130);
  });

  test("a level is asked for, and shown as it is set", async () => {
    const { page, log, update, lastSent } = await openRequests();
    await update();
    const select = page.getByLabel("Record", { exact: true });
    await select.selectOption({ label: "Debug" });
    expect(await lastSent()).toEqual({ do: "recordLevel", level: "DEBUG" });
    log.setLevel("ERROR");
    await update();
    expect(await select.inputValue()).toContain("ERROR");
  });

  test("when the focused button goes, its successor has the focus", async () => {
    const { page, show, focused } = await open("health");
    const buttons = (label: string) => show([{ kind: "buttons", key: "b", buttons: [commandButton(label, label)] }]);
    await buttons("Start");
    await page.keyboard.press("Tab");
    await buttons("Stop");
    expect(await focused()).toBe("Stop");
  });
});
