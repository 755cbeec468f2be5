import { basename, relative, sep } from "node:path";
import { splitLines, type Lines } from "../../src/core/lines";
import type { Position } from "../../src/core/position";
import { SyntaxSet } from "../../src/engine/syntax-set";
import { loadOniguruma } from "../../src/files/installation";
import { readTextFile } from "../../src/files/text";
import { PackageSet } from "../../src/packages/package-set";
import { findPackageSources, type SourceRequest } from "../../src/packages/sources";
import { EmbeddedReference } from "../../src/reference/embedded";
import { findTests } from "../../src/service/tests";
import { parseTestFile } from "../../src/syntax-test/test-file";
import { syntaxNamedBy } from "../../src/worker/choose";

/** The syntax tests in a folder, each ready to run on the embedded engine, as written or with other lines. */
export async function suiteIn(folder: string, sources: SourceRequest) {
  await loadOniguruma();
  const packages = new PackageSet(findPackageSources(sources));
  const syntaxes = new SyntaxSet({ source: packages });
  const reference = new EmbeddedReference(packages, syntaxes);
  return (await findTests([folder])).map(({ path }) => {
    const file = parseTestFile(splitLines(readTextFile(path).text));
    const syntax = syntaxNamedBy(file.header.syntax, path, packages);
    return {
      name: relative(folder, path).replaceAll(sep, "/"),
      file,
      explain: async (positions: Position[]) =>
        (await reference.read({ lines: file.lines, syntax })).explain(positions),
      run: (lines: Lines = file.lines) => reference.runSyntaxTest({ lines, syntax, fileName: basename(path) }),
    };
  });
}
