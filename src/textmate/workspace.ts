import { readdirSync, type Dirent } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../core/errors";
import { ifReadable } from "../files/file-error";
import {
  formatOf,
  isGrammarFileName,
  mergeCatalogs,
  stringOf,
  stringsOf,
  type GrammarCatalog,
  type GrammarContribution,
  type GrammarFields,
  type LanguageContribution,
} from "./catalog";
import { readExtensions } from "./extension-folders";
import { parseGrammar, readGrammarText } from "./grammar-file";

/** Deep enough for `editors/vscode/extension/syntaxes`, and quick even when the workspace is a home folder. */
const MAX_DEPTH = 4;
const MAX_FOLDERS = 2_000;

/** These hold other people's grammars, copies, or grammars that are broken on purpose. */
const PASSED_OVER = /^(\..*|node_modules|vendor|third[-_]party|target|tests?|__tests__|fixtures|testdata)$/i;

interface LooseGrammar {
  readonly path: string;
  readonly fields: GrammarFields & { readonly scopeName: string };
}

/** `base`, then what the folders contribute: through `package.json` files, and as grammar files that none names. */
export function withWorkspaceGrammars(base: GrammarCatalog, folders: readonly string[]): GrammarCatalog {
  return folders.reduce((catalog, folder) => {
    const found = readWorkspace(folder, catalog);
    const origins = found.grammars.length > 0 ? [{ kind: "workspace" as const, path: folder }] : [];
    return mergeCatalogs([catalog, found, { origins }]);
  }, base);
}

export function readWorkspace(folder: string, base: GrammarCatalog): GrammarCatalog {
  const files = findFiles(folder);
  // The shallowest manifest wins.
  const manifests = files.filter((path) => basename(path) === "package.json").reverse();
  const declared = readExtensions(manifests.map(dirname), true);

  const problems: string[] = [];
  const named = new Set(declared.grammars.map(({ path }) => path));
  const loose = files
    .filter((path) => isGrammarFileName(path) && !named.has(path))
    .flatMap((path): LooseGrammar[] => {
      try {
        return [{ path, fields: parseGrammar(readGrammarText(path), path) }];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(error.message);
        return [];
      }
    });

  const scopes = new Set(declared.grammars.map(({ scopeName }) => scopeName));
  const undeclared = loose
    .toSorted((a, b) => formatRank(a.path) - formatRank(b.path))
    .filter(({ fields }) => !scopes.has(fields.scopeName) && scopes.add(fields.scopeName));
  const found = mergeCatalogs([...undeclared.map((grammar) => contribute(grammar, base)), declared, { problems }]);

  const yamlFiles = files.filter((path) => formatOf(path) === "yaml");
  const withSource = (grammar: GrammarContribution): GrammarContribution => {
    if (formatOf(grammar.path) === "yaml") return grammar;
    const sourcePath =
      yamlFiles.find((path) => stemOf(path) === stemOf(grammar.path)) ??
      loose.find(({ path, fields }) => formatOf(path) === "yaml" && fields.scopeName === grammar.scopeName)?.path;
    return sourcePath === undefined ? grammar : { ...grammar, sourcePath };
  };
  return { ...found, grammars: found.grammars.map(withSource) };
}

/** Manifests, grammars and possible grammar sources, shallowest first. Links to folders are not followed. */
function findFiles(top: string): string[] {
  const files: string[] = [];
  const queue = [{ folder: top, depth: 0 }];
  for (const { folder, depth } of queue) {
    for (const entry of entriesIn(folder)) {
      const { name } = entry;
      if (!entry.isDirectory()) {
        if (name === "package.json" || isGrammarFileName(name) || formatOf(name) === "yaml") {
          files.push(join(folder, name));
        }
      } else if (depth < MAX_DEPTH && queue.length < MAX_FOLDERS && !PASSED_OVER.test(name)) {
        queue.push({ folder: join(folder, name), depth: depth + 1 });
      }
    }
  }
  return files;
}

function entriesIn(folder: string): Dirent[] {
  return (
    ifReadable(() => readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) ?? []
  );
}

/** Of several files for one scope, a built one is what VS Code would be given. */
function formatRank(path: string): number {
  return ["json", "plist", "yaml"].indexOf(formatOf(path));
}

function stemOf(path: string): string {
  return path.replace(/(\.(tmlanguage|tmgrammar|yaml-tmlanguage|json-tmlanguage|json|ya?ml|plist))+$/i, "");
}

/** A grammar with no manifest takes the place of the one with its scope, else it describes its own language. */
function contribute({ path, fields }: LooseGrammar, base: GrammarCatalog): Partial<GrammarCatalog> {
  const { scopeName } = fields;
  if (base.grammars.some((grammar) => grammar.scopeName === scopeName)) {
    // A property list anywhere else is more likely part of a Sublime package, and would be compared with itself.
    const isForVsCode = formatOf(path) !== "plist" || /^(syntaxes|grammars)$/.test(basename(dirname(path)));
    return { grammars: isForVsCode ? [{ scopeName, path, authored: true }] : [] };
  }
  const injectTo = stringsOf(fields.injectTo);
  if (fields.injectionSelector !== undefined && fields.fileTypes === undefined) {
    const selected = stringOf(fields.injectionSelector)?.match(/(?<![-\w.]|- )(source|text)(\.[\w+-]+)+/g) ?? [];
    return { grammars: [{ scopeName, path, injectTo: [...injectTo, ...selected], authored: true }] };
  }
  const fileTypes = stringsOf(fields.fileTypes).map((type) => type.replace(/^\./, ""));
  const shortId = scopeName.slice(scopeName.lastIndexOf(".") + 1);
  const language: LanguageContribution = {
    id: base.languages.some(({ id }) => id === shortId) ? scopeName : shortId,
    aliases: stringsOf([fields.name]),
    extensions: fileTypes.map((type) => `.${type}`),
    filenames: fileTypes,
    firstLine: stringOf(fields.firstLineMatch),
  };
  return { languages: [language], grammars: [{ scopeName, path, language: language.id, injectTo, authored: true }] };
}
