// The command on real code, with Sublime's default packages and VS Code's bundled grammars.
import { readdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { expect, test } from "vitest";
import { Service } from "../../src/service/service";
import { SYNTAX_SCOPES } from "../../src/worker/counterparts";
import { describeTier, fixturePath, realFilesPath, sublimePackagesPath, vscodeExtensionsPath } from "../support/tiers";
import { compareAsJson } from "./run";

const SOURCES = ["--packages", sublimePackagesPath, "--grammars", vscodeExtensionsPath, "--no-workspace"];

describeTier(["sublime-packages", "vscode-extensions", "real-files"], "real files", () => {
  test("every one is compared, as the language that it is", { timeout: 600_000 }, async () => {
    const { status, files } = await compareAsJson([realFilesPath, ...SOURCES]);
    const written = readdirSync(realFilesPath, { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    expect(files).toHaveLength(written.length);
    const wrong = files.filter(
      (file) =>
        file.status !== "compared" ||
        file.vscode.language !== basename(dirname(file.path)) ||
        file.notes.some(({ code }) => code === "different-languages"),
    );
    expect(wrong).toEqual([]);
    expect(status).not.toBe(2);
  });

  test("a shift that VS Code takes for a heredoc is a runaway", async () => {
    const input = fixturePath("grammar-bugs", "shellscript-shift-as-heredoc", "input.sh");
    const { status, files } = await compareAsJson([input, ...SOURCES]);
    expect(files).toMatchObject([
      {
        vscode: { language: "shellscript", grammar: "source.shell" },
        sublime: { reference: "embedded", syntax: "Packages/ShellScript/Bash.sublime-syntax" },
      },
    ]);
    const warnings = files[0].divergences.filter(({ severity }) => severity === "warning");
    expect(warnings).toMatchObject([{ kind: "runaway", start: { line: 2 } }]);
    expect(status).toBe(1);
  });
});

describeTier(["sublime-packages", "vscode-extensions"], "the table of languages", () => {
  test("names only languages and syntaxes that exist", async ({ onTestFinished }) => {
    const service = new Service({ packageFolders: [sublimePackagesPath], grammarFolders: [vscodeExtensionsPath] });
    onTestFinished(() => service.dispose());
    const { languages } = await service.workers.run("describeGrammars", undefined);
    const scopes = (await service.workers.run("listSyntaxes", undefined)).map(({ scope }) => scope);
    expect([...SYNTAX_SCOPES].filter(([id, scope]) => !languages.includes(id) || !scopes.includes(scope))).toEqual([]);
  });
});
