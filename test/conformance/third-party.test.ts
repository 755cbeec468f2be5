import { expect, test } from "vitest";
import { communityPackagePath, describeTier, sublimePackagesPath } from "../support/tiers";
import { suiteIn } from "./suite";

const FILES = { ElixirSyntax: 15, Jinja2: 20, PackageDev: 19, Terraform: 6, fish: 1 };

/** Written against older default packages, whose rules now decide the tested text otherwise: see docs/figures.md. */
const OUTDATED: Record<string, { failures: number; decidedBy: string }> = {
  "ElixirSyntax/tests/syntax_test_doc.ex": { failures: 2, decidedBy: "Packages/Markdown/" },
  "ElixirSyntax/tests/syntax_test_sql_fragments.ex": { failures: 53, decidedBy: "Packages/SQL/" },
};

describeTier(["sublime-packages", "community-packages"], "the syntax tests of third-party packages", () => {
  test.each(Object.entries(FILES))("%s", async (folder, files) => {
    const path = communityPackagePath(folder);
    const suite = await suiteIn(path, { folders: [sublimePackagesPath], packages: [{ path }] });
    expect(suite).toHaveLength(files);
    for (const { name, run, explain } of suite) {
      const { failures } = await run();
      const outdated = OUTDATED[`${folder}/${name}`];
      expect(failures, name).toHaveLength(outdated?.failures ?? 0);
      if (!outdated) continue;
      for (const { rule, contexts } of await explain(failures.map(({ range }) => range.start))) {
        expect((rule ?? contexts.at(-1))?.source).toContain(outdated.decidedBy);
      }
    }
  });
});
