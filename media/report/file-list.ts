import { element, visible } from "./dom";
import { EDITOR_NAMES, SIDES, type Finding, type ReportFile } from "./findings";

const KINDS = ["runaway", "lexical", "category", "naming"];

export function fileButton(file: ReportFile, findings: readonly Finding[]): HTMLButtonElement {
  const gravest = KINDS.find((kind) => findings.some((finding) => finding.kind === kind)) ?? "none";
  const badge =
    file.status === "compared"
      ? element("span", `badge ${gravest}`, String(findings.length))
      : element("span", `badge ${file.status}`, file.status);
  const path = visible(file.path);
  const nameStart = Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1;
  const label = element("span", "path", `${path.slice(nameStart)} `, element("small", "", path.slice(0, nameStart)));
  const button = element("button", "", label, badge);
  button.title = path;
  return button;
}

export function headingOf({ path, status, notes, readers }: ReportFile): HTMLElement[] {
  const label = { compared: "Note", skipped: "Skipped", error: "Not compared" }[status];
  const reader = (name: string, index: number) =>
    element("div", "", element("b", "", name), " ", readers?.[index] ?? "");
  const names = SIDES.map((side) => EDITOR_NAMES[side]);
  return [
    element("h2", "", visible(path)),
    ...notes.map((note) => element("p", `note ${status}`, element("b", "", `${label}: `), note)),
    ...(readers ? [element("div", "readers", element("span", ""), ...names.map(reader))] : []),
  ];
}
