import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { isFailure, type Finding, type Side } from "../src/core/finding";
import { comparePositions, type Position } from "../src/core/position";
import type { Sample } from "./findings-readers";

/** A small file that one editor is known to misread. */
export interface BugCase extends Sample {
  readonly title: string;
  readonly kind: string;
  /** Where the misread text starts. */
  readonly at: Position;
  readonly atFault: Side;
}

interface Label extends Position {
  readonly language: string;
  readonly kind: string;
  readonly at_fault?: Side;
}

/** A folder for each case, with a `case.json` and the file itself. */
export function readBugCases(folder: string): BugCase[] {
  return readdirSync(folder).map((title) => {
    const label = JSON.parse(readFileSync(join(folder, title, "case.json"), "utf8")) as Label;
    const { language, kind, line, column, at_fault: atFault = "vscode" } = label;
    const name = readdirSync(join(folder, title)).find((file) => file !== "case.json") ?? "";
    const text = readFileSync(join(folder, title, name), "utf8");
    return { title, name, text, language, kind, atFault, at: { line: line - 1, column: column - 1 } };
  });
}

/**
 * Faults of VS Code in one text: `=== LANGUAGE FILE KIND: title`, then the lines, with the misread text between « and ».
 */
export function parseBugCases(text: string): BugCase[] {
  return text
    .split(/^=== /m)
    .slice(1)
    .map((part) => {
      const [, language = "", name = "", kind = "", title = "", marked = ""] =
        /^(\S+) (\S+) (\S+): (.*)\n([^]*)/.exec(part) ?? [];
      const before = marked.slice(0, marked.indexOf("«")).split("\n");
      const at = { line: before.length - 1, column: before.at(-1)?.length ?? 0 };
      const text = marked.replace(/[«»]/g, "");
      return { title: `${language}: ${title}`, language, name, kind, at, atFault: "vscode", text };
    });
}

/** The finding that covers the misread text. It must be a warning, unless the case is only one of category. */
export function findingFor({ at, kind }: BugCase, findings: readonly Finding[]): Finding | undefined {
  return findings.find(
    (finding) =>
      comparePositions(finding.start, at) <= 0 &&
      comparePositions(at, finding.end) < 0 &&
      (isFailure(finding) || kind === "category"),
  );
}

/** A folder for each case, whose name starts with its VS Code language id. */
export function readFalseAlarms(folder: string): Sample[] {
  return readdirSync(folder).flatMap((title) =>
    readdirSync(join(folder, title)).map((file) => ({
      language: title.slice(0, title.indexOf("-")),
      name: title + extname(file),
      text: readFileSync(join(folder, title, file), "utf8"),
    })),
  );
}

/** A folder for each VS Code language id. */
export function readSamples(folder: string): Sample[] {
  return readdirSync(folder).flatMap((language) =>
    readdirSync(join(folder, language)).map((name) => ({
      language,
      name,
      text: readFileSync(join(folder, language, name), "utf8"),
    })),
  );
}
