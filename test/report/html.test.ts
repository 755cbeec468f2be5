import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import type { FileComparison } from "../../src/core/results";
import { compareHtml } from "../../src/report/html/page";
import { Theme } from "../../src/textmate/theme";
import { temporaryFolder } from "../support/folders";
import { chromiumPath, describeTier } from "../support/tiers";
import { FAILED, finding, RUNAWAY, SAMPLE, sampleFile } from "./samples";

const BROWSER_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"];
const TIMEOUT = 60_000;

describeTier("chromium", "the HTML report in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: chromiumPath, args: BROWSER_FLAGS });
  }, TIMEOUT);
  afterAll(() => browser.close(), TIMEOUT);

  /** Fails the test on a script error, a breach of the page's policy or a second request. */
  async function open(files: FileComparison[], startScript = ""): Promise<Page> {
    const path = join(temporaryFolder(), "report.html");
    writeFileSync(path, compareHtml(files));
    const page = await browser.newPage();
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => problems.push(message.text()));
    page.on("request", (request) => request.isNavigationRequest() || problems.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(problems).toEqual([]);
    });
    if (startScript) await page.addInitScript(startScript);
    await page.goto(pathToFileURL(path).href);
    await page.waitForSelector(".row");
    return page;
  }
  const texts = (page: Page, selector: string) => page.locator(selector).allTextContents();
  const css = (page: Page, selector: string, property: string) =>
    page.evaluate(`getComputedStyle(document.querySelector(${JSON.stringify(selector)})).${property}`);

  test("leads with the groups, each of which goes to its example", { timeout: TIMEOUT }, async () => {
    const first = sampleFile("a.toy", ["let a = something"], [finding(0, 0, 3)]);
    const page = await open([first, sampleFile("b.toy", ["x <<y", "let z"], [RUNAWAY, finding(1, 4, 5)])]);
    expect(await texts(page, "#groups button b")).toEqual(["warning · runaway", "info · category"]);
    await page.getByRole("button", { name: "2 times in 2 files" }).click();
    await page.waitForSelector(".selected");
    expect([await texts(page, "h2"), await texts(page, ".selected .place")]).toEqual([["b.toy"], ["2:5"]]);
  });

  test("shows markup as text, wherever it comes from", { timeout: TIMEOUT }, async () => {
    const markup = `</script></title><!--<script><img src=x onerror="document.title='run'">&amp;`;
    const file = sampleFile(markup, [markup], [finding(0, 2, 8, { message: markup })]);
    const page = await open([{ ...file, notes: [{ code: "x", message: markup }] }]);
    expect(await texts(page, "code")).toEqual([markup, markup, markup]);
    for (const selector of ["h2", ".note", ".finding"]) expect(await page.textContent(selector)).toContain(markup);
    expect(await page.title()).toBe(`Scopediff: ${markup}`);
    expect(await page.locator("img").count()).toBe(0);
  });

  test("marks findings, filters them, and shows both stacks on hover", { timeout: TIMEOUT }, async () => {
    const page = await open([SAMPLE, FAILED]);
    expect(await texts(page, "code.vscode .marked")).toEqual(["<<", "if", "if"]);
    await page.hover('[data-line="2"] .sublime .marked');
    expect(await texts(page, "#stacks .vscode li")).toEqual(["source.toy", "variable"]);
    expect(await texts(page, "#stacks .sublime li")).toEqual(["source.toy", "keyword"]);

    await page.uncheck('input[value="category"]');
    await expect.poll(() => texts(page, "code.vscode .marked")).toEqual(["<<"]);
    await page.click("#files button:has-text('b.toy')");
    expect(await page.textContent(".note")).toBe("Not compared: It took too long.");
    await page.fill("#search", "HEREDOC");
    await expect.poll(() => texts(page, "#files .path")).toEqual(["a.toy "]);
  });

  test("works by keyboard, and tells an editor where to go", { timeout: TIMEOUT }, async () => {
    const editor = "globalThis.acquireVsCodeApi = () => ({ postMessage: (message) => (globalThis.sent = message) })";
    const page = await open([SAMPLE, sampleFile("c.toy", ["a b"], [finding(0, 0, 1)])], editor);
    await page.keyboard.press("p");
    await expect.poll(() => texts(page, "h2, #counter")).toEqual(["4 of 4", "c.toy"]);
    for (const key of ["ArrowRight", "ArrowRight", "Enter"]) await page.keyboard.press(key);
    expect(await texts(page, ".current")).toEqual(["b", "b"]);
    expect(await page.evaluate("sent")).toEqual({ kind: "reveal", path: "c.toy", line: 0, column: 2 });
    await page.keyboard.press("Escape");
    expect(await page.isVisible("#stacks")).toBe(false);
  });

  test("paints code with the theme", { timeout: TIMEOUT }, async () => {
    const rules = [{ selector: "keyword", foreground: "#FF0000", source: "" }];
    const theme = new Theme({ name: "", foreground: "#00FF00", background: "#000000", rules });
    const page = await open([sampleFile("a.toy", ["if"], [], theme)]);
    expect(await css(page, "code.vscode span", "color")).toBe("rgb(0, 255, 0)");
    expect(await css(page, "code.sublime span", "color")).toBe("rgb(255, 0, 0)");
    expect(await css(page, "body", "colorScheme")).toBe("dark");
  });

  test("follows the browser's light or dark setting, or the editor's", { timeout: TIMEOUT }, async () => {
    const page = await open([SAMPLE]);
    const light = await css(page, "body", "backgroundColor");
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await css(page, "body", "backgroundColor")).not.toBe(light);
    await page.evaluate("document.body.className = 'vscode-light'");
    expect(await css(page, "body", "backgroundColor")).toBe(light);
  });

  test("keeps a large file small, and draws only what is in view", { timeout: TIMEOUT }, async () => {
    const lines = Array.from({ length: 20_000 }, (_, line) => `let name${line} = other(${line});`);
    const file = sampleFile("big.toy", lines, [finding(15_000, 0, 3)]);
    expect(compareHtml([file]).length).toBeLessThan(lines.join("\n").length);
    const page = await open([file]);
    expect(await texts(page, ".fold")).toEqual(["Show lines 1–14997", "Show lines 15005–20000"]);
    await page.check("#all-lines");
    await page.keyboard.press("n");
    expect(await page.textContent('[data-line="15000"] code')).toBe(lines[15_000]);
    expect(await page.locator(".row").count()).toBeLessThan(1000);
  });
});
