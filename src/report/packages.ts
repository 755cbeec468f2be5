import { syntaxInfos, type CatalogEntry } from "../packages/catalog";
import { DEFAULT_PACKAGES } from "../packages/default-packages";
import type { CommunityResult } from "../packages/install-community";
import type { PackagesDescription } from "../packages/package-set";
import type { PackageOrigin } from "../packages/package-source";

export const ORIGIN_NAMES: Record<PackageOrigin, string> = {
  shipped: "Shipped with Sublime Text",
  downloaded: `Downloaded (${DEFAULT_PACKAGES.tag})`,
  bundled: "Bundled with Scopediff",
  community: "Community",
  installed: "Installed in Sublime Text",
  user: "Loose in Sublime Text",
  workspace: "Workspace",
  given: "Given",
};

/** The output of `scopediff packages list --format json`. */
export function packagesJson(found: PackagesDescription, syntaxes?: readonly CatalogEntry[]) {
  return {
    version: 1,
    sources: found.sources.map(({ origin, path }) => ({ origin, path })),
    packages: found.packages.map(({ name, origin, path, syntaxes }) => ({ name, origin, path, syntaxes })),
    searched: found.searchedInVain,
    problems: found.problems,
    syntaxes: syntaxes && syntaxInfos(syntaxes),
  };
}

export function packagesText(found: PackagesDescription, syntaxes?: readonly CatalogEntry[]): string {
  const sections = found.sources.map(({ origin, path }, index) => {
    const packages = found.packages.filter(({ source }) => source === index);
    const rows = packages.map(({ name, syntaxes }) => [name, syntaxes > 0 ? countSyntaxes(syntaxes) : ""]);
    return [`${ORIGIN_NAMES[origin]}: ${path}`, ...table(rows.length > 0 ? rows : [["(no packages)"]])];
  });
  if (syntaxes?.length) {
    const rows = syntaxInfos(syntaxes).map(({ path, scope = "", hidden, extensions }) => [
      path,
      hidden ? `${scope} (hidden)` : scope,
      extensions.join(" "),
    ]);
    sections.push(["Syntaxes:", ...table(rows)]);
  }
  if (found.packages.length > 1) {
    const total = countSyntaxes(found.packages.reduce((sum, { syntaxes }) => sum + syntaxes, 0));
    sections.push([`${found.packages.length} packages with ${total}, in load order: later ones win.`]);
  }
  return sections.map((lines) => lines.join("\n")).join("\n\n");
}

export function communityText({
  status,
  repository,
  ref,
  commit,
  packages,
  syntaxes,
  tests,
  path,
}: CommunityResult): string {
  const version = commit?.slice(0, 7) ?? ref;
  const source = version === undefined ? repository : `${repository}@${version}`;
  const contents = `${packages.join(", ")} (${countSyntaxes(syntaxes)}, ${tests} test file${tests === 1 ? "" : "s"})`;
  if (status === "present") return `${contents} from ${source} is already in ${path}`;
  return `${status === "updated" ? "Updated" : "Installed"} ${contents} from ${source} in ${path}`;
}

function countSyntaxes(count: number): string {
  return count === 1 ? "1 syntax" : `${count} syntaxes`;
}

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ")}`.trimEnd());
}
