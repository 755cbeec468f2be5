import { expect, test } from "vitest";
import { mergeCatalogs } from "../../src/textmate/catalog";
import { tmGrammarsCatalog } from "../../src/textmate/tm-grammars";
import { standInFor } from "../../src/worker/counterparts";

test("only tm-grammars, which lists no files, gets them from the table of community packages", async () => {
  const catalog = await tmGrammarsCatalog();
  const languages = ["CMakeLists.txt", "a.frag", "a.txt"].map((name) => standInFor(catalog, name)?.language);
  expect(languages).toEqual(["cmake", "glsl", undefined]);
  const grammars = catalog.grammars.map((grammar) => ({ ...grammar, origin: "install" as const }));
  expect(standInFor(mergeCatalogs([{ ...catalog, grammars }]), "a.frag")).toBeUndefined();
});
