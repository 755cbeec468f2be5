// The VS Code side must be what the editor runs, so these tests ask the libraries of the editor that the tests drive.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { prepareFolder } from "../../scripts/test-data.mjs";
import { EDITOR_RIG } from "../editor/rig/install.mjs";
import { desktopEditor } from "../editor/rig/launch";
import { EDITOR_NEEDS } from "../editor/rig/suite";
import { describeTier } from "../support/tiers";
import { readToy, toyExtension } from "./grammars";

const needsRig = () => (desktopEditor ? "the tests drive a desktop VS Code" : undefined);

describeTier([needsRig, ...EDITOR_NEEDS], "the editor's own libraries", async () => {
  const ours = createRequire(__filename);
  const editors = createRequire(join(prepareFolder(EDITOR_RIG), "node_modules/code-server/lib/vscode/package.json"));
  const oniguruma = editors("vscode-oniguruma") as typeof import("vscode-oniguruma");
  const textmate = editors("vscode-textmate") as typeof import("vscode-textmate");
  await oniguruma.loadWASM(readFileSync(editors.resolve("vscode-oniguruma/release/onig.wasm")));

  test.each([
    ["vscode-textmate", "vscode-textmate"],
    ["vscode-oniguruma", "editor-oniguruma"],
  ])("have the version of %s that is bundled", (name, ourName) => {
    expect(ours(`${ourName}/package.json`).version).toBe(editors(`${name}/package.json`).version);
  });

  test.each([
    ["[\\w-.]+", ["invalid-regex"]],
    ["(?<=a+)b", []],
  ])("read %s as we do", async (match, notes) => {
    const inner = [{ match, name: "variable" }];
    const raw = { scopeName: "source.toy", patterns: [{ begin: "<", end: ">", name: "meta.tag", patterns: inner }] };
    const lines = ["x <aab-c.d>", "y"];

    const registry = new textmate.Registry({
      onigLib: Promise.resolve(oniguruma),
      loadGrammar: () => Promise.resolve(textmate.parseRawGrammar(JSON.stringify(raw), "toy.json")),
    });
    const grammar = (await registry.loadGrammar("source.toy"))!;
    let state = textmate.INITIAL;
    const expected = lines.map((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      const inLine = tokens.filter(({ startIndex }) => startIndex < line.length);
      return inLine.map(({ startIndex, scopes }) => `${startIndex} ${scopes.join(" ")}`);
    });

    const reading = await readToy(toyExtension(raw), lines.join("\n"));
    expect(reading.tokens.map((line) => line.map(({ start, stack }) => `${start} ${stack}`))).toEqual(expected);
    expect(reading.notes.map(({ code }) => code)).toEqual(notes);
  });
});
