import type { ResourcePath } from "../core/reading";
import { SyntaxSet, type SyntaxSetOptions } from "../engine/syntax-set";
import { syntaxInfo, syntaxInfos } from "../packages/catalog";
import type { Packages } from "../packages/packages";
import type * as api from "./api";
import { tokenizeText } from "./tokens";

/** The library's face of a set of packages. Its methods need no `this`, so they can be passed around. */
export function openedPackages(packages: Packages, options: Omit<SyntaxSetOptions, "source">): api.Packages {
  const syntaxes = new SyntaxSet({ source: packages, ...options });

  const load = (resource: ResourcePath): api.Syntax => {
    const entry = packages.syntaxes.find((candidate) => candidate.resource === resource);
    if (!entry) throw new Error(`${resource} is not in the catalog.`);
    const syntax = syntaxes.load(resource);
    return { ...syntaxInfo(entry), tokenize: (text, { onNote } = {}) => tokenizeText(syntax, text, onNote) };
  };

  return {
    syntax: async (query) => {
      const withFile = packages.withFile(query);
      return withFile === packages ? load(packages.resolve(query)) : openedPackages(withFile, options).syntax(query);
    },
    syntaxForFile: (fileName, firstLine = "") =>
      Promise.resolve().then(() => {
        const resource = packages.forFile(fileName, firstLine, syntaxes);
        return resource === undefined ? undefined : load(resource);
      }),
    syntaxes: () => syntaxInfos(packages.syntaxes),
    problems: () => packages.problems,
  };
}
