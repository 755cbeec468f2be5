// The differences that are no findings by default. Nearly every token has one, so they are worked out on request.
import { comparePositions } from "../core/position";
import { alignLine, memoizeOnPairs } from "./align";
import { differenceAt, type Difference, type SummarizedDocument } from "./difference";

/** The differences that count, with the naming ones that lie between them. */
export function withNaming(document: SummarizedDocument, counted: readonly Difference[]): Difference[] {
  const all: Difference[] = [];
  let next = 0;
  for (let line = 0; line < document.summaries.length; line++) {
    for (const naming of namingIn(document, line)) {
      for (let finding; (finding = counted[next]) && comparePositions(finding.start, naming.end) < 0; next++)
        all.push(finding);
      if (comparePositions(all.at(-1)?.end ?? naming.start, naming.start) <= 0) all.push(naming);
    }
  }
  return all.concat(counted.slice(next));
}

export function namingIn(document: SummarizedDocument, line: number): Difference[] {
  return alignLine(document.lineAt(line))
    .filter((segment) => !haveSameNames(segment))
    .map((segment) => differenceAt(line, segment, "naming"));
}

/** Scopes end with a label for their language, which each grammar spells in its own way. */
const haveSameNames = memoizeOnPairs(({ vscode, sublime }) => {
  if (vscode.depth !== sublime.depth) return false;
  const [vscodeNames, sublimeNames] = [withoutLanguages(vscode.names), withoutLanguages(sublime.names)];
  return vscodeNames.every((name, index) => name === sublimeNames[index]);
});

/** Labels that name a language although no scope of the stack does, since one grammar is built on the other's. */
const BASE_LANGUAGES = ["js", "ts", "c", "css", "html", "xml"];

export function withoutLanguages(names: readonly string[]): string[] {
  const languages = new Set(BASE_LANGUAGES);
  return names.map((name, index) => {
    const labels = name.split(".");
    if (index === 0) {
      for (const label of labels.slice(1)) languages.add(label);
      return "";
    }
    if (labels[0] === "source" || labels[0] === "text") {
      for (const label of labels.slice(1)) languages.add(label);
      return name;
    }
    while (labels.length > 1 && languages.has(labels.at(-1) ?? "")) labels.pop();
    return labels.join(".");
  });
}
