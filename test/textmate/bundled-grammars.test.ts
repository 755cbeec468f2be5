import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { loadPeer } from "../../bench/speed/peer";
import { splitLines } from "../../src/core/lines";
import { discoverGrammars } from "../../src/textmate/discover";
import { GrammarSet } from "../../src/textmate/grammar-set";
import { LanguageDetector } from "../../src/textmate/languages";
import { describeTier, fixturePath, realFilesPath, vscodeExtensionsPath } from "../support/tiers";
import { scopesAt } from "./grammars";

describeTier("vscode-extensions", "VS Code's bundled grammars", async () => {
  const catalog = await discoverGrammars({ folders: [vscodeExtensionsPath] });
  const grammars = new GrammarSet(catalog);
  afterAll(() => grammars.dispose());

  test.each(readdirSync(fixturePath("grammar-bugs")))("give the recorded stack for %s", async (name) => {
    const read = (file: string) => readFileSync(fixturePath("grammar-bugs", name, file), "utf8");
    const { language, line, column, vscode } = JSON.parse(read("case.json"));
    const input = readdirSync(fixturePath("grammar-bugs", name)).find((file) => file.startsWith("input"))!;
    expect(new LanguageDetector(catalog).detect(input)).toBe(language);

    const reading = (await grammars.load(language)).tokenize(splitLines(read(input)));
    expect(scopesAt(reading, line - 1, column - 1)).toBe(vscode);
    expect(reading.notes).toEqual([]);
  });

  test("do not note a grammar that a shared list of patterns names in passing", async () => {
    expect((await grammars.load("groovy")).tokenize(["a = 1 // b"]).notes).toEqual([]);
  });

  test("note an absent language only in Markdown that uses it", async () => {
    const markdown = await grammars.load("markdown");
    expect(markdown.tokenize(["# a", "```js", "b", "```", "```nonesuch", "c", "```"]).notes).toEqual([]);
    expect(markdown.tokenize(["# a", "```elixir", "b", "```"]).notes).toEqual([
      { code: "unresolved-include", message: expect.stringContaining("source.elixir"), at: { line: 1, column: 0 } },
    ]);
  });
});

describeTier(["real-files", "vscode-extensions"], "on ordinary code", () => {
  test("the tokens are those of vscode-textmate with nothing in between", async () => {
    const catalog = await discoverGrammars({ folders: [vscodeExtensionsPath] });
    const grammars = new GrammarSet(catalog);
    onTestFinished(() => grammars.dispose());
    for (const language of readdirSync(realFilesPath)) {
      const grammar = await grammars.load(language);
      const peer = await loadPeer({ ...catalog, scopeName: grammar.scopeName });
      for (const name of readdirSync(join(realFilesPath, language)).slice(0, 3)) {
        const lines = splitLines(readFileSync(join(realFilesPath, language, name), "utf8"));
        const ours = grammar
          .tokenize(lines)
          .tokens.map((line) => line.map(({ start, stack }) => `${start} ${stack}`).join());
        const theirs = peer(lines.join("\n")).map((tokens, line) =>
          tokens
            .filter(({ startIndex }) => startIndex < lines[line].length)
            .map(({ startIndex, scopes }) => `${startIndex} ${scopes.filter(Boolean).join(" ")}`)
            .join(),
        );
        expect(ours, name).toEqual(theirs);
      }
    }
  });
});
