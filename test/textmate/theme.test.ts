import fc from "fast-check";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { OnigScanner, OnigString } from "vscode-oniguruma";
import { Registry, type IRawGrammar } from "vscode-textmate";
import { ScopeStack } from "../../src/core/scope-stack";
import { loadOniguruma } from "../../src/files/installation";
import { discoverGrammars } from "../../src/textmate/discover";
import { Theme } from "../../src/textmate/theme";
import { loadTheme, themeRulesOf } from "../../src/textmate/theme-file";
import { temporaryFolder } from "../support/folders";
import { describeTier, vscodeExtensionsPath } from "../support/tiers";

const stack = (names: string) => ScopeStack.root().pushAll(names.split(" "));

test("gives the colour and font style that vscode-textmate puts in its tokens", async () => {
  await loadOniguruma();
  const onigLib = Promise.resolve({
    createOnigScanner: (patterns: string[]) => new OnigScanner(patterns),
    createOnigString: (text: string) => new OnigString(text),
  });
  const name = fc.constantFrom("a", "a.x", "a.x.y", "b", "b.x", "source");
  const path = fc.array(name, { minLength: 1, maxLength: 3 });
  const entry = fc.record({
    scope: fc.tuple(path, fc.constantFrom(" ", " > ", ", ")).map(([names, joint]) => names.join(joint)),
    settings: fc.record(
      {
        foreground: fc.constantFrom("#110000", "#220000", "#330000", "#440000", "red"),
        fontStyle: fc.constantFrom("", "bold", "underline italic"),
      },
      { requiredKeys: [] },
    ),
  });
  const property = fc.asyncProperty(fc.array(entry), path, async (settings, names) => {
    const raw = { scopeName: "source", patterns: [{ match: "x", name: names.join(" ") }] } as unknown as IRawGrammar;
    const registry = new Registry({ theme: { settings }, onigLib, loadGrammar: async () => raw });
    const metadata = (await registry.loadGrammar("source"))!.tokenizeLine2("x", null).tokens[1]!;
    const theme = new Theme({ name: "", foreground: "#000000", background: "", rules: themeRulesOf(settings, "") });
    expect(theme.styleOf(stack(`source ${names.join(" ")}`))).toMatchObject({
      foreground: registry.getColorMap()[(metadata >>> 15) & 0x1ff],
      fontStyle: ["italic", "bold", "underline"].filter((_, bit) => (metadata >>> (11 + bit)) & 1).join(" "),
    });
    registry.dispose();
  });
  await fc.assert(property, { seed: 3, numRuns: 500 });
});

describe("loading", () => {
  const files = {
    "base.json": `{ "colors": { "editor.foreground": "#abc" }, // a comment
      "tokenColors": [{ "scope": "string, comment", "settings": { "foreground": "#111111", "fontStyle": "bold" } },] }`,
    "top.json": `{ "name": "Top Night", "include": "./base.json",
      "tokenColors": [{ "scope": ["string"], "settings": { "foreground": "#222222ff" } }] }`,
    "old.tmTheme": `<plist><dict><key>settings</key><array>
      <dict><key>settings</key><dict><key>foreground</key><string>#333333</string></dict></dict>
      <dict><key>scope</key><string>string</string><key>settings</key><dict><key>foreground</key><string>#444444</string></dict></dict>
      </array></dict></plist>`,
    "wrapper.json": '{ "tokenColors": "./old.tmTheme" }',
    "loop.json": '{ "include": "loop.json" }',
    "broken.json": "{\n]",
    "a.sublime-color-scheme": '{ "rules": [] }',
  };
  const load = (name: string, customizations?: unknown) =>
    loadTheme({ theme: join(temporaryFolder(files), name), customizations });

  test("names the rules that win, across includes", () => {
    expect(load("top.json").styleOf(stack("source string.quoted punctuation"))).toMatchObject({
      foreground: "#222222",
      fontStyle: "bold",
      rule: { selector: "string", source: expect.stringMatching(/top\.json$/) },
      fontStyleRule: { source: expect.stringMatching(/base\.json$/) },
    });
  });

  test.each([
    ["top.json", undefined, "source", "#AABBCC"],
    ["old.tmTheme", undefined, "source", "#333333"],
    ["wrapper.json", undefined, "source string", "#444444"],
    ["top.json", { strings: "#555" }, "source string", "#555555"],
    ["top.json", { strings: "#555", "[Other][Top*]": { strings: { foreground: "#666" } } }, "string", "#666666"],
    ["top.json", { "[Top]": { strings: "#666" } }, "string", "#222222"],
    ["top.json", { textMateRules: [{ scope: "a b", settings: { foreground: "#777" } }] }, "a b", "#777777"],
  ])("%s with %j paints %j in %s", (name, customizations, names, foreground) => {
    expect(load(name, customizations).styleOf(stack(names)).foreground).toBe(foreground);
  });

  test.each([
    ["loop.json", /includes itself/],
    ["broken.json", /broken\.json:2:1/],
    ["a.sublime-color-scheme", /Sublime color scheme/],
    ["absent.json", /There is no theme/],
  ])("%s is refused", (name, message) => {
    expect(() => load(name)).toThrow(message);
  });
});

describeTier("vscode-extensions", "VS Code's bundled themes", () => {
  test("all load by name, and tell comments from code", async () => {
    const known = (await discoverGrammars({ folders: [vscodeExtensionsPath] })).themes;
    expect(known.length).toBeGreaterThan(10);
    for (const { name } of known) {
      const theme = loadTheme({ theme: name.toUpperCase(), known });
      expect(theme.differs(stack("source"), stack("source comment.line")), name).toBe(true);
    }
    expect(loadTheme({ theme: "Monokai", known }).styleOf(stack("source string")).foreground).toBe("#E6DB74");
  });
});
