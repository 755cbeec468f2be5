import fc from "fast-check";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { diffLines, splitLines, type Lines } from "../../src/core/lines";
import type { Reading } from "../../src/core/reading";
import { SyntaxSet } from "../../src/engine/syntax-set";
import { loadOniguruma } from "../../src/files/installation";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources } from "../../src/packages/sources";
import { TEST_FILE_PREFIX, tryParseTestHeader } from "../../src/syntax-test/header";
import { communityPackagePath, describeTier, sublimePackagesPath } from "../support/tiers";

/** The first line on which two readings differ. Comparing whole readings would print megabytes. */
function firstDifference(lines: Lines, ...readings: [Reading, Reading]) {
  for (const [line, text] of lines.entries()) {
    const [a, b] = readings.map(({ tokens }) => tokens[line]);
    const same =
      a.length === b.length && a.every(({ end, stack }, at) => end === b[at].end && `${stack}` === `${b[at].stack}`);
    if (!same)
      return { line: line + 1, text, tokens: [a, b].map((one) => one.map(({ end, stack }) => `${end} ${stack}`)) };
  }
  return undefined;
}

describeTier(["sublime-packages", "community-packages"], "on Sublime's test files", () => {
  const thirdParty = ["ElixirSyntax", "Jinja2", "PackageDev", "Terraform", "fish"].map((name) => ({
    name,
    path: communityPackagePath(name),
  }));
  const packages = new PackageSet(
    findPackageSources({ folders: [sublimePackagesPath], packages: thirdParty, discover: false }),
  );
  const fast = new SyntaxSet({ source: packages });
  const exact = new SyntaxSet({ source: packages, matcher: "oniguruma" });

  const files = [sublimePackagesPath, ...thirdParty.map(({ path }) => path)].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((file) => basename(file).startsWith(TEST_FILE_PREFIX))
      .sort()
      .flatMap((file) => {
        const lines = splitLines(readFileSync(join(folder, file), "utf8"));
        const named = tryParseTestHeader(lines[0])?.syntax;
        const syntax = named && (packages.find(named) ?? packages.find(basename(named)));
        return syntax ? [{ file, lines, syntax }] : [];
      }),
  );

  beforeAll(loadOniguruma);

  function expectAgreement(file: string, syntax: string, lines: Lines) {
    const difference = firstDifference(lines, fast.load(syntax).tokenize(lines), exact.load(syntax).tokenize(lines));
    expect(difference, file).toBeUndefined();
  }

  test("the matchers give identical tokens", { timeout: 600_000 }, () => {
    expect(files.length).toBeGreaterThanOrEqual(275);
    for (const { file, syntax, lines } of files) expectAgreement(file, syntax, lines);
  });

  const scrap = fc.constantFrom(..."éßÄ中😀\u00a0\u0301\u2028٣—\n\n\"'`(){}[]<>/*#\\ ;x");
  const edits = fc.array(fc.record({ at: fc.nat(), length: fc.nat(2), insert: scrap }), {
    minLength: 10,
    maxLength: 10,
  });

  /** Each text that results from some edits to a stretch of a test file, its assertion lines left out. */
  function spoil(lines: Lines, start: number, changes: { at: number; length: number; insert: string }[], size: number) {
    const code = lines.filter((line) => !/^\s*\S{1,4}\s*(?:\^|<-)/.test(line));
    const characters = [
      ...code
        .slice(start % code.length)
        .slice(0, size)
        .join("\n"),
    ];
    return changes.map(({ at, length, insert }) => {
      characters.splice(at % (characters.length + 1), length, insert);
      return splitLines(characters.join(""));
    });
  }

  test("the matchers agree on spoiled text, much of it beyond ASCII", () => {
    const property = fc.property(
      fc.constantFrom(...files),
      fc.nat(),
      edits,
      ({ file, syntax, lines }, start, changes) =>
        expectAgreement(file, syntax, spoil(lines, start, changes, 12).at(-1)!),
    );
    fc.assert(property, { seed: 31, numRuns: 800, unbiased: true });
  });

  test("edits give what starting afresh gives", () => {
    const property = fc.property(
      fc.constantFrom(...files),
      fc.nat(),
      edits,
      ({ file, syntax, lines }, start, changes) => {
        const [first, ...later] = spoil(lines, start, changes, 150);
        const reading = fast.load(syntax).tokenize(first);
        later.reduce((before, after) => {
          reading.edit(after, diffLines(before, after));
          expect(firstDifference(after, reading, fast.load(syntax).tokenize(after)), file).toBeUndefined();
          return after;
        }, first);
      },
    );
    fc.assert(property, { seed: 32, numRuns: 200, unbiased: true });
  });
});
