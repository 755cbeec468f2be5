import { posix } from "node:path";
import type { ResourcePath } from "../../engine/syntax-source";
import type { Packages } from "../../packages/packages";

/**
 * Makes a header's syntax name into a query for `Packages`. A bare file name means the file nearest to the test: in its
 * folder or above, then elsewhere in its package, and only then in any package.
 */
export function syntaxNamedBy(name: string, testPath: string, packages: Packages): ResourcePath {
  const named = name.includes("/") ? name : (nearest(name, packages.resourceOf(testPath), packages) ?? name);
  // A .sublime-syntax hides the .tmLanguage of the same name beside it.
  const newer = named.replace(/\.tmLanguage$/i, ".sublime-syntax");
  return packages.has(newer) ? newer : named;
}

function nearest(fileName: string, test: ResourcePath | undefined, packages: Packages): ResourcePath | undefined {
  for (let folder = posix.dirname(test ?? ""); folder.includes("/"); folder = posix.dirname(folder)) {
    if (packages.has(`${folder}/${fileName}`)) return `${folder}/${fileName}`;
  }
  return packages.findByFileName(fileName, test);
}
