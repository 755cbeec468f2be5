// The part of the Health view that says which packages and grammars were found, and where.
import type { PackagesDescription } from "../../packages/package-set";
import { ORIGIN_NAMES } from "../../report/packages";
import { plural } from "../../report/wording";
import type { ServiceStatus } from "../../service/service";
import type { GrammarsDescription } from "../../worker/inventory";
import { inEditorWords } from "../common/next-steps";
import { commandButton, copyButton, MARKS, type Block, type Fact, type Row } from "./content";

export type Inventory = Pick<ServiceStatus, "packages" | "grammars">;

/** A folder of damaged packages can have hundreds. `scopediff packages list` gives them all. */
const MAX_PROBLEMS = 50;

/** Whether the embedded engine has anything to run. */
export function packagesState(inventory: Inventory | undefined): Omit<Fact, "label"> {
  if (!inventory) return { mark: MARKS.busy, value: "Looking for packages…" };
  const { packages } = inventory;
  if ("status" in packages) return { mark: MARKS.error, value: "Cannot read the packages" };
  if (countSyntaxes(packages.packages) === 0) return { mark: MARKS.warning, value: "No Sublime syntaxes" };
  if (packages.searchedInVain) return { mark: MARKS.warning, value: "No default packages" };
  const problems = problemsOf(inventory).length;
  if (problems > 0) return { mark: MARKS.warning, value: `Ready, with ${plural(problems, "load problem")}` };
  return { mark: MARKS.good, value: "Ready" };
}

export function inventoryBlocks(inventory: Inventory): Block[] {
  const { packages, grammars } = inventory;
  return [
    ...problemBlocks(problemsOf(inventory)),
    ...("status" in packages ? [] : packageBlocks(packages)),
    ...("status" in grammars ? [] : grammarBlocks(grammars)),
  ];
}

function problemsOf({ packages, grammars }: Inventory): string[] {
  const all = [
    "status" in packages ? packages.reason : packages.problems.map(({ message }) => message),
    "status" in grammars ? grammars.reason : grammars.problems,
  ];
  return [...new Set(all.flat().map((problem) => inEditorWords(problem)))];
}

function problemBlocks(problems: readonly string[]): Block[] {
  if (problems.length === 0) return [];
  const rows = problems
    .slice(0, MAX_PROBLEMS)
    .map((label): Row => ({ key: label, label, style: "sentence", mark: MARKS.warning }));
  const detail = `${rows.length < problems.length ? `${rows.length} of ` : ""}${problems.length}`;
  const buttons = [copyButton("Copy the Load Problems", problems.join("\n"))];
  return [
    { kind: "heading", key: "problems", text: "Load problems", detail, buttons },
    { kind: "list", key: "problem-list", label: "Load problems", rows },
  ];
}

function packageBlocks({ sources, packages, searchedInVain }: PackagesDescription): Block[] {
  const rows = sources.map(({ origin, path }, index) => {
    const own = packages.filter(({ source }) => source === index);
    const row = folderRow(index, origin === "given" ? "Settings" : ORIGIN_NAMES[origin], path);
    const tooltip = `${path}\n${own.map(({ name }) => name).join(", ")}`;
    return { ...row, tooltip, figure: plural(countSyntaxes(own), "syntax", "syntaxes") };
  });
  const blocks: Block[] = [
    { kind: "heading", key: "packages", text: "Sublime packages", detail: String(packages.length) },
    { kind: "list", key: "package-list", label: "Sublime packages", rows },
  ];
  if (!searchedInVain) return blocks;
  const text = ["The default packages were not found. Searched:", ...searchedInVain].join("\n");
  const download = commandButton("Download Packages", "scopediff.installPackages", true);
  return [
    ...blocks,
    { kind: "buttons", key: "download", buttons: [download] },
    { kind: "notice", key: "searched", text },
  ];
}

function grammarBlocks({ grammars, languages, origins }: GrammarsDescription): Block[] {
  const detail = `${grammars}, for ${plural(languages.length, "language")}`;
  const rows: Row[] = [
    { key: "editor", mark: { icon: "extensions", tone: "quiet" }, label: "The editor's extensions" },
    ...origins.map(({ kind, path }, index) => folderRow(index, kind === "workspace" ? "Workspace" : kind, path)),
  ];
  return [
    { kind: "heading", key: "grammars", text: "VS Code grammars", detail },
    { kind: "list", key: "grammar-list", label: "VS Code grammars", rows },
  ];
}

function folderRow(index: number, label: string, path: string): Row {
  return {
    key: String(index),
    mark: { icon: "folder", tone: "quiet" },
    label,
    description: path,
    tooltip: path,
    buttons: [copyButton("Copy the Path", path)],
  };
}

function countSyntaxes(packages: PackagesDescription["packages"]): number {
  return packages.reduce((sum, { syntaxes }) => sum + syntaxes, 0);
}
