import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { describeTier, sublimePackagesPath } from "../../support/tiers";
import { EXAMPLES, jsonOf } from "../client";
import { realImage } from "../rig";
import { folderWith, rig, scopediff } from "../suite";

const KILN = ["--package", EXAMPLES, "--grammars", EXAMPLES, "--no-workspace"];
const HEADER = '# SYNTAX TEST "Packages/Kiln/Kiln.sublime-syntax"';

/** Runs a command with each reference, and gives the container's result if they agree in all but who answered. */
async function agreed(args: string[], cwd: string) {
  const run = async (reference: string) => {
    const ending = await scopediff([...args, "--format", "json", "--reference", reference], { cwd }).ended;
    // Only the embedded engine knows which rule matched and which file it read. Time is no part of an answer.
    const dropped = ["reference", "build", "rules", "source", "origin", "milliseconds"];
    const shared = JSON.stringify(jsonOf(ending), (key, value) => (dropped.includes(key) ? undefined : value));
    return { json: jsonOf(ending), shared: { status: ending.status, result: JSON.parse(shared) } };
  };
  const [container, embedded] = await Promise.all([run("container"), run("embedded")]);
  expect(container.shared).toEqual(embedded.shared);
  return { status: container.shared.status, ...container.json };
}

test("compare finds what it finds with the embedded engine, also outside the basic plane", async () => {
  const cwd = folderWith({
    "release.kiln": readFileSync(join(EXAMPLES, "samples/release.kiln")),
    "wide é.kiln": 'run "😀𝒳" /* 😀 /* b */ c */ 30_000\r\nlet x = 1 << BITS\r\nlet y = "😀"',
    "empty.kiln": "",
  });
  const { status, files } = await agreed(["compare", ".", "--all", ...KILN], cwd);
  expect(status).toBe(1);
  expect(files[2].sublime).toMatchObject({ reference: "container", syntax: "Packages/Kiln/Kiln.sublime-syntax" });
  // Three characters before it take two columns each.
  expect(files[2].divergences).toContainEqual(
    expect.objectContaining({ kind: "category", start: { line: 1, column: 31 } }),
  );
});

test("test passes and fails as it does with the embedded engine", async () => {
  const cwd = folderWith({
    "syntax_test_passing.kiln": readFileSync(join(EXAMPLES, "tests/syntax_test_kiln.kiln")),
    "syntax_test_wide.kiln": `${HEADER}\nrun "😀😀" 12\n#   ^^^^ string\n#        ^^ string\n`,
  });
  const { status, files } = await agreed(["test", ".", ...KILN], cwd);
  expect(status).toBe(1);
  expect(files).toMatchObject([
    { status: "passed" },
    { status: "failed", assertions: 2, failures: [{ check: "scope", line: 2, column: 12, expected: "string" }] },
  ]);
});

test("a fallback to plain text is an error, with what the linter finds wrong", async () => {
  const syntax = (name: string, rule: string) =>
    `%YAML 1.2\n---\nscope: source.${name}\nfile_extensions: [${name}]\ncontexts:\n  main:\n    - ${rule}\n`;
  const cwd = folderWith({
    "Broken.sublime-syntax": syntax("broken", "{match: a, push: nowhere}"),
    "Lonely.sublime-syntax": syntax("lonely", "{match: a, push: 'scope:source.absent'}"),
    "a.broken": "abc\n",
    "a.lonely": "abc\n",
  });
  const args = ["compare", "a.broken", "a.lonely", "--language", "kiln", "--grammars", EXAMPLES, "--format", "json"];
  expect(jsonOf(await scopediff([...args, "--package", cwd], { cwd }).ended).files).toMatchObject([
    {
      status: "error",
      reason: expect.stringMatching(/linter finds this: .*Broken.sublime-syntax:7.*nowhere/),
    },
    { status: "error", reason: expect.stringMatching(/fell back to plain text.*source.absent/) },
  ]);
});

test("auto means the container once the image is built", async () => {
  const client = scopediff(["scopes", "samples/release.kiln:2:1", "--side", "sublime", "--format", "json"]);
  expect(jsonOf(await client.ended).sublime).toMatchObject({ reference: "container", build: expect.any(String) });
  expect(await rig.containersOf(client.pid)).toEqual([]);
});

test("health tries a container when none is running", async () => {
  const { status, stdout } = await scopediff(["bridge", "health"]).ended;
  expect([status, stdout]).toEqual([0, expect.stringMatching(/started for this check[^]*build 4\d{3}[^]*answers in/)]);
});

test("verify asks the open questions", async () => {
  const { build, questions } = jsonOf(await scopediff(["bridge", "verify", "--format", "json"]).ended);
  expect(build).toMatch(/^4\d{3}$/);
  expect(questions.length).toBeGreaterThanOrEqual(14);
  // The stand-in is the embedded engine, so only real Sublime can have news.
  if (!realImage) expect(questions.filter(({ status }: { status: string }) => status !== "same")).toEqual([]);
});

describeTier("sublime-packages", "with Sublime's packages", () => {
  const packages = ["--packages", sublimePackagesPath, "--no-workspace"];

  test("Sublime's own scope, symbol and indentation tests pass", async () => {
    const { status, files } = await agreed(["test", "JSON", "TOML", ...packages], sublimePackagesPath);
    expect([status, files.length > 1]).toEqual([0, true]);
  });

  test("verify compares files, and goes on past one that it cannot read", async () => {
    const cwd = folderWith({ "a.html": "<p>😀</p><script>let a = `😀${b}`;</script>\n", "notes.unknown-kind": "x" });
    const ending = await scopediff(["bridge", "verify", ".", "gone.py", "--format", "json", ...packages], { cwd })
      .ended;
    expect(jsonOf(ending).files).toMatchObject([
      { path: "a.html", status: "same", differences: [] },
      { path: "notes.unknown-kind", status: "skipped" },
      { path: "gone.py", status: "error" },
    ]);
    expect(ending.status).toBe(2);
  });
});
