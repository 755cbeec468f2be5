// Says which grammar and which syntax answered, and where each came from.
import { remember } from "../core/cache";
import type { ComparedFile, GrammarOrigin } from "../core/results";
import type { PackageOrigin } from "../packages/package-source";

/** The JSON names the definitions of every file. */
const SHOWN_PER_ORIGIN = 3;

const ORIGINS: Readonly<Record<GrammarOrigin | PackageOrigin, string>> = {
  workspace: "from the workspace",
  given: "as given",
  install: "from the installed editor",
  editor: "from this editor",
  "tm-grammars": "from the tm-grammars package, standing in for an installed VS Code",
  shipped: "from the installed Sublime Text",
  downloaded: "from the downloaded default packages",
  bundled: "from the bundled default packages",
  community: "from a community package",
  installed: "from Sublime's Installed Packages",
  user: "from Sublime's Packages folder",
};

export interface UsedDefinition {
  readonly source: string;
  readonly origin?: string;
}

const isOwn = (origin: string | undefined): boolean => origin === "workspace" || origin === "given";

/** As in "toy.json, from the workspace". */
export function describeDefinition({ source, origin }: UsedDefinition): string {
  return withOrigin(source, origin);
}

function withOrigin(names: string, origin: string | undefined): string {
  const words = (ORIGINS as Partial<Record<string, string>>)[origin ?? ""];
  return words === undefined ? names : `${names}, ${words}`;
}

/** One sentence for each side, with the user's own definitions first. None if nothing was compared. */
export function definitionSentences(files: readonly Pick<ComparedFile, "vscode" | "sublime">[]): string[] {
  const grammars = files.map(({ vscode }) => vscode);
  const syntaxes = files.map(({ sublime: { syntax, source = syntax, origin } }) => ({
    source: isOwn(origin) ? source : syntax,
    origin,
  }));
  return files.length === 0 ? [] : [`VS Code's side: ${listed(grammars)}.`, `Sublime's side: ${listed(syntaxes)}.`];
}

function listed(definitions: readonly UsedDefinition[]): string {
  const byOrigin = new Map<string | undefined, Set<string>>();
  for (const { source, origin } of definitions) remember(byOrigin, origin, () => new Set()).add(source);
  return [...byOrigin]
    .sort(([a], [b]) => Number(isOwn(b)) - Number(isOwn(a)))
    .map(([origin, sources]) => {
      // The folders of an install are long, and say little once there are several.
      const needsFolder = origin !== "tm-grammars" && (isOwn(origin) || sources.size === 1);
      const names = [...sources].map((source) => (needsFolder ? source : source.replace(/^.*[\\/]/, "")));
      const more = names.length > SHOWN_PER_ORIGIN ? ` and ${names.length - SHOWN_PER_ORIGIN} more` : "";
      return withOrigin(names.slice(0, SHOWN_PER_ORIGIN).join(", ") + more, origin);
    })
    .join("; ");
}
