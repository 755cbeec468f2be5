import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { GrammarInfo } from "tm-grammars" with { "resolution-mode": "import" };
import { InputError } from "../core/errors";
import { importFile, installedPath } from "../files/installation";
import { BUILT_IN_LANGUAGES } from "./built-in-languages";
import { mergeCatalogs, type GrammarCatalog, type LanguageContribution } from "./catalog";

/** The package keeps only the inner of VS Code's two PHP grammars. */
const CAVEATS: Readonly<Record<string, string>> = {
  "source.php":
    "The tm-grammars package lacks the grammar that VS Code uses for the HTML round PHP code, so the whole file was " +
    "read as PHP code. For the editor's own reading, install VS Code or name its extensions folder with --grammars.",
};

/** The grammars of the tm-grammars package, under the language ids that VS Code gives them. */
export async function tmGrammarsCatalog(): Promise<GrammarCatalog> {
  const folder = packageFolder();
  // Imported from where it is installed, so that the index is the one that belongs to the files.
  const index = (await importFile(join(folder, "index.js"))) as typeof import("tm-grammars");
  const all = [...index.grammars, ...index.injections];
  const fileOf = (name: string) => join(folder, "grammars", `${name}.json`);
  const origin = "tm-grammars" as const;
  const builtIn = new Set(BUILT_IN_LANGUAGES.map(({ grammar, id }) => grammar ?? id));
  const others = index.grammars.filter(({ name }) => !builtIn.has(name));

  return mergeCatalogs([
    {
      grammars: all.map((info) => ({
        scopeName: info.scopeName,
        path: fileOf(info.name),
        origin,
        injectTo: targetsOf(info, all),
      })),
    },
    // The package does not say which files a grammar is for, but its names are mostly file extensions.
    ...others.map(({ name, scopeName, aliases = [] }) => ({
      languages: [{ id: name, aliases, extensions: [name, ...aliases].map((alias) => `.${alias}`) }],
      grammars: [{ scopeName, path: fileOf(name), origin, language: name }],
    })),
    ...BUILT_IN_LANGUAGES.flatMap(({ grammar, ...language }) => {
      const info = all.find(({ name }) => name === (grammar ?? language.id));
      if (!info) return [];
      const { name, scopeName, aliases = [] } = info;
      const languages: LanguageContribution[] = [{ ...language, aliases: [name, ...aliases] }];
      const caveat = CAVEATS[scopeName];
      return [{ languages, grammars: [{ scopeName, path: fileOf(name), origin, language: language.id, caveat }] }];
    }),
    { origins: [{ kind: "tm-grammars", path: folder }] },
  ]);
}

/**
 * An injection goes only into the languages that it came with: VS Code alone has no Vue in its Markdown. The package
 * calls Vue's root `text.html.vue`, while the injections still name it `source.vue`.
 */
function targetsOf(injection: GrammarInfo & { injectTo?: string[] }, all: readonly GrammarInfo[]): string[] {
  const { injectTo = [], embeddedIn = [] } = injection;
  const isTarget = ({ name, scopeName }: GrammarInfo) =>
    injectTo.some((target) => target === `source.${name}` || `${scopeName}.`.startsWith(`${target}.`));
  return all.filter((host) => embeddedIn.includes(host.name) && isTarget(host)).map(({ scopeName }) => scopeName);
}

function packageFolder(): string {
  try {
    return dirname(dirname(createRequire(installedPath("package.json")).resolve("tm-grammars/grammars/c.json")));
  } catch (cause) {
    throw new InputError(
      "no-grammars",
      "No VS Code grammars were found: neither VS Code nor the tm-grammars package is installed. " +
        "Name a folder of VS Code extensions with --grammars.",
      { cause },
    );
  }
}
