import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isFailure, type Finding } from "../src/core/finding";
import { comparePositions, type Position } from "../src/core/position";
import type { Sample } from "./findings-readers";

/** A small file that VS Code is known to misread. */
export interface BugCase extends Sample {
  readonly title: string;
  readonly kind: string;
  /** Where the misread text starts. */
  readonly at: Position;
}

/** A folder for each case, with a `case.json` and the file itself. */
export function readBugCases(folder: string): BugCase[] {
  return readdirSync(folder).map((title) => {
    const label = JSON.parse(readFileSync(join(folder, title, "case.json"), "utf8")) as Position & {
      language: string;
      kind: string;
    };
    const name = readdirSync(join(folder, title)).find((file) => file !== "case.json") ?? "";
    const text = readFileSync(join(folder, title, name), "utf8");
    return {
      title,
      name,
      text,
      language: label.language,
      kind: label.kind,
      at: { line: label.line - 1, column: label.column - 1 },
    };
  });
}

/** Cases in one text: `=== LANGUAGE FILE KIND: title`, then the lines, with the misread text between « and ». */
export function parseBugCases(text: string): BugCase[] {
  return text
    .split(/^=== /m)
    .slice(1)
    .map((part) => {
      const [, language = "", name = "", kind = "", title = "", marked = ""] =
        /^(\S+) (\S+) (\S+): (.*)\n([^]*)/.exec(part) ?? [];
      const before = marked.slice(0, marked.indexOf("«")).split("\n");
      const at = { line: before.length - 1, column: before.at(-1)?.length ?? 0 };
      return { title: `${language}: ${title}`, language, name, kind, at, text: marked.replace(/[«»]/g, "") };
    });
}

/** The finding that covers the misread text. It must be a warning, unless the case is only one of category. */
export function findingFor({ at, kind }: BugCase, divergences: readonly Finding[]): Finding | undefined {
  return divergences.find(
    (divergence) =>
      comparePositions(divergence.start, at) <= 0 &&
      comparePositions(at, divergence.end) < 0 &&
      (isFailure(divergence) || kind === "category"),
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
