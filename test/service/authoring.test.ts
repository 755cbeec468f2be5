import fc from "fast-check";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { OpenDocument } from "../../src/service/open-document";
import { Service } from "../../src/service/service";
import { MAX_SPANS, type Painting } from "../../src/worker/paint";
import { temporaryFolder } from "../support/folders";
import { RUNAWAY, SYNTAX_PATH, TOY_PROJECT } from "./toy";

const THEME = JSON.stringify({
  colors: { "editor.foreground": "#000000" },
  tokenColors: [
    { scope: "keyword", settings: { foreground: "#110000", fontStyle: "bold" } },
    { scope: "string", settings: { foreground: "#002200" } },
  ],
});

function opener({ hasTheme = true } = {}) {
  const root = temporaryFolder({ ...TOY_PROJECT, "theme.json": THEME });
  const theme = hasTheme ? join(root, "theme.json") : undefined;
  const service = new Service({ workspace: [root], packageFolders: [temporaryFolder()], editorExtensions: [], theme });
  onTestFinished(() => service.dispose());
  return (text: string) => new OpenDocument(service, { text, path: join(root, "a.toy"), language: "toy" });
}

function textByStyle({ layers }: Painting, { lines }: OpenDocument): Record<string, string[]> {
  const texts = (spans: number[]) =>
    spans.flatMap((line, at) => (at % 3 ? [] : lines[line].slice(spans[at + 1], spans[at + 2])));
  return Object.fromEntries(
    layers.map(({ foreground, fontStyle, spans }) => [`${foreground} ${fontStyle}`.trim(), texts(spans)]),
  );
}

describe("painting", () => {
  test("covers the lines asked for with Sublime's reading, default colour included, and follows edits", async () => {
    const document = opener()(RUNAWAY);
    const paint = async () => textByStyle(await document.run("paintDocument", { lines: [0, 2, 3, 99] }), document);
    expect(await paint()).toEqual({
      "#110000 bold": ["let", "let"],
      "#000000": [" a = ", " c = 2"],
      "#002200": ['"\\""'],
    });
    document.edit({ start: 0, removed: 1, lines: ['"'] });
    expect(await paint()).toEqual({ "#002200": ['"', "let c = 2"] });
  });

  test("of minified text is limited, and every line that it lists has its start painted", async () => {
    const document = opener()(`${"let ".repeat(3_000)}\n`.repeat(20));
    const { layers, lines } = await document.run("paintDocument", { lines: [...Array(20).keys()].reverse() });
    expect(layers.flatMap(({ spans }) => spans)).toHaveLength(3 * MAX_SPANS);
    expect(lines).toEqual([19, 18, 17, 16]);
  });

  test("says so when there is no theme", async () => {
    const painting = opener({ hasTheme: false })("let").run("paintDocument", { lines: [0] });
    await expect(painting).rejects.toMatchObject({ code: "no-theme" });
  });

  test("between edits leaves the comparison what it would be afresh", async () => {
    const open = opener();
    const line = fc.constantFrom("let a", '"', '"\\""', "-- b", "(", ")", "");
    const step = fc.record({ at: fc.nat(), removed: fc.nat(2), lines: fc.array(line, { minLength: 1, maxLength: 3 }) });
    const rounds = fc.array(fc.array(step, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(fc.array(line, { minLength: 8, maxLength: 16 }), rounds, async (text, rounds) => {
      const document = open(text.join("\n"));
      await document.compare();
      for (const steps of rounds) {
        for (const { at, removed, lines } of steps) {
          const start = at % document.lines.length;
          document.edit({ start, removed: Math.min(removed, document.lines.length - start), lines });
          await document.run("paintDocument", { lines: [0] });
        }
        const fresh = open(document.lines.join("\n"));
        expect(await document.compare()).toEqual(await fresh.compare());
        fresh.close();
      }
      document.close();
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe("an assertion", () => {
  const TESTED = 'x (let "a\\n😀b") # c';

  test("is completed with what holds", async () => {
    const open = opener();
    const complete = async (marked: string, endToken = "") => {
      const typed = marked.replace("‸", "");
      const document = open(`# SYNTAX TEST "${SYNTAX_PATH}" ${endToken}\n${TESTED}\n${typed}\n`);
      const found = await document.run("completeAssertion", { position: { line: 2, column: marked.indexOf("‸") } });
      return found.map(({ label, text = label, start, end }) => typed.slice(0, start) + text + typed.slice(end));
    };
    expect(await complete("#  ^‸")).toEqual([
      "#  ^^^ meta.group.toy keyword.declaration.toy",
      "#  ^^^ keyword.declaration.toy",
      "#  ^^^^^^^^^^^^ meta.group.toy",
    ]);
    expect(await complete("#      ^^^‸")).toEqual([
      "#      ^^^^^^^ string.quoted.double.toy",
      "#      ^^^^^^^^ meta.group.toy",
    ]);
    expect(await complete("#      ^^^ ‸")).toEqual([
      "#      ^^^ meta.group.toy string.quoted.double.toy",
      "#      ^^^ string.quoted.double.toy",
      "#      ^^^ meta.group.toy",
      "#      ^^^ source.toy",
    ]);
    expect(await complete("#        ^^ string con‸st - x")).toEqual([
      "#        ^^ string constant.character.escape.toy - x",
    ]);
    expect(await complete("# <- ‸", "-->")).toEqual(["# <- source.toy -->"]);
    expect(await complete("# <- ‸ -->", "-->")).toEqual(["# <- source.toy -->"]);
    expect(await complete("#  ^^^ meta - ‸")).toEqual([]);
    expect(await complete("# a remark ‸")).toEqual([]);
  });

  test("is read at the first column that fails, with the rule that gave the scopes there", async () => {
    const document = opener()(
      `# SYNTAX TEST "${SYNTAX_PATH}"\n${TESTED}\n#      ^^^^ string - constant\n#  ^ keyword\n`,
    );
    expect(await document.run("readAssertion", { line: 2 })).toMatchObject({
      holds: false,
      tested: { start: { line: 1, column: 9 } },
      scopes: ["source.toy", "meta.group.toy", "string.quoted.double.toy", "constant.character.escape.toy"],
      explanation: { rule: { pattern: "\\\\.", file: expect.stringContaining(SYNTAX_PATH) } },
    });
    expect(await document.run("readAssertion", { line: 3 })).toMatchObject({ holds: true });
    expect(await document.run("readAssertion", { line: 1 })).toBeUndefined();
  });
});
