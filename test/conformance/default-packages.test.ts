import { expect, test } from "vitest";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { suiteIn } from "./suite";

describeTier("sublime-packages", "the syntax tests of Sublime's default packages", async () => {
  const suite = await suiteIn(sublimePackagesPath, { folders: [sublimePackagesPath] });
  const assertions = suite.flatMap(({ file }) => file.assertions);

  test("are all found and parsed", () => {
    expect(suite).toHaveLength(219);
    expect(assertions.filter(({ kind }) => kind === "scope")).toHaveLength(107_064);
    expect(assertions.filter(({ kind }) => kind === "symbol")).toHaveLength(158);
    expect(suite.filter(({ file }) => file.reindentChecks.length > 0)).toHaveLength(31);
  });

  test.each(suite.map((entry) => [entry.name, entry] as const))("%s", async (_, { file, run }) => {
    const outcome = await run();
    expect(outcome.failures).toEqual([]);
    expect(outcome.assertions).toBe(file.assertions.length + file.reindentChecks.length);
  });

  test.each([
    ["carets", "scope", "JSON/", /^(\/\/\s*\^+) .*/, "$1 spoiled"],
    ["an arrow", "scope", "JSON/", /^(\/\/\s*<-) .*/, "$1 spoiled"],
    ["a symbol's type", "symbol", "TOML/tests/syntax_test_symbols", /local-definition/, "reference"],
    ["a symbol's name", "symbol", "TOML/tests/syntax_test_symbols", /"table.name"/, '"spoiled"'],
    ["a symbol's presence", "symbol", "TOML/tests/syntax_test_symbols", /@+ local-definition.*/, ""],
    ["reindent-unchanged", "reindent", "CSS/tests/syntax_test_indentation", /^ {4}(\w.*;)$/, "$1"],
    ["reindent", "reindent", "Perl/tests/syntax_test_indentation", /^ {4}(\S)/, "$1"],
  ])("spoiling %s fails its file", async (_, check, prefix, pattern, replacement) => {
    const entry = suite.find(({ name, file }) => name.startsWith(prefix) && file.lines.some((l) => pattern.test(l)))!;
    const line = entry.file.lines.findIndex((text) => pattern.test(text));
    const { failures } = await entry.run(
      entry.file.lines.with(line, entry.file.lines[line].replace(pattern, replacement)),
    );
    expect(failures[0]).toMatchObject({ check });
  });
});
