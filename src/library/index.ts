import { InputError as InternalInputError } from "../core/errors";
import { splitLines } from "../core/lines";
import { longLineNotes, type ResourcePath } from "../core/reading";
import type { ScopeStack } from "../core/scope-stack";
import { matchesSelector as matches, parseSelector } from "../core/selector";
import { PlainToken } from "../core/v8-tricks";
import { SyntaxSet, type LoadedSyntax, type SyntaxSetOptions } from "../engine/syntax-set";
import { DiskCache } from "../files/disk-cache";
import { loadOniguruma } from "../files/installation";
import { syntaxInfo, syntaxInfos } from "../packages/catalog";
import { PackageSet } from "../packages/package-set";
import { findPackageSources, missingDefaults } from "../packages/sources";
import type * as api from "./api";
import type { CommandResults } from "./commands";

export const InputError: typeof api.InputError = InternalInputError;

export const loadPackages: typeof api.loadPackages = async (folders, options = {}) => {
  if (typeof folders === "string") throw new TypeError("loadPackages takes an array of folders.");
  const packages = options.packages?.map((given) => (typeof given === "string" ? { path: given } : given)) ?? [];
  const sources = findPackageSources({ folders, packages, discover: folders === undefined });
  const nothingFound = packages.length === 0 && missingDefaults(sources);
  if (nothingFound) throw nothingFound;

  const cache = options.cache === false ? undefined : new DiskCache({ directory: options.cache });
  const opened = new PackageSet(sources, { cache });
  await loadOniguruma();
  return openedPackages(opened, { cache, matcher: options.matcher });
};

export const matchesSelector: typeof api.matchesSelector = (selector, scopes) =>
  matches(parseSelector(selector), (typeof scopes === "string" ? [scopes] : scopes).flatMap(namesIn));

/** Sublime's `scope_name` gives a whole stack as one string, and a rule can name several scopes in one. */
function namesIn(scopes: string): string[] {
  return scopes.match(/\S+/g) ?? [];
}

export const compare: typeof api.compare = command("compare");
export const runTests: typeof api.runTests = command("test");
export const lint: typeof api.lint = command("lint");

function command<Name extends keyof CommandResults>(name: Name) {
  return async (paths: string | readonly string[] = [], options: api.RunOptions = {}) => {
    const list: unknown[] = [paths].flat();
    if (!list.every((path) => typeof path === "string")) throw new TypeError("Give the paths first, as strings.");
    const { runCommand } = await import("./commands");
    return runCommand(name, list, options).catch((error: unknown) => {
      // That bundle has an `InputError` class of its own.
      if (!(error instanceof Error && error.name === "InputError" && "code" in error)) throw error;
      throw new InternalInputError(String(error.code), error.message, { cause: error.cause });
    });
  };
}

/** The methods need no `this`, so they can be passed around. */
function openedPackages(packages: PackageSet, options: Omit<SyntaxSetOptions, "source">): api.Packages {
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

const BYTE_ORDER_MARK = "\uFEFF";

function tokenizeText(syntax: LoadedSyntax, text: string, onNote?: (note: api.Note) => void): api.Token[][] {
  // `readFile` keeps the mark, and Sublime never sees it.
  const marked = text.startsWith(BYTE_ORDER_MARK);
  const source = splitLines(marked ? text.slice(1) : text);
  const { tokens: lines, notes } = syntax.scan(source, plainToken);
  if (marked) {
    // The first token takes the mark in, so that columns still index the caller's text.
    for (const token of lines[0] ?? []) {
      if (token.start > 0) token.start++;
      token.end++;
    }
  }
  if (onNote) for (const note of [...notes, ...longLineNotes(source)]) onNote(note);
  return lines;
}

function plainToken(start: number, end: number, stack: ScopeStack): api.Token {
  return new PlainToken(start, end, stack.copyNames());
}
