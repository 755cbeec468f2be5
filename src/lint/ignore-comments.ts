import type { SourceFile } from "../engine/link/source-file";
import type { Problem } from "./problem";

/** A comment that stands alone on its line is about the next line. */
const COMMENT = /(^[ \t]*)?#[ \t]*scopediff-ignore:([\w ,-]+)/gm;

/** Drops what a `# scopediff-ignore: code, code` comment names. An error stays, since Sublime would not ignore it. */
export function withoutIgnored(problems: readonly Problem[], file: SourceFile): Problem[] {
  const ignored = new Set<string>();
  for (const { 1: indent, 2: codes = "", index } of file.text.matchAll(COMMENT)) {
    const line = file.positionOf({ start: index, end: index }).line + Number(indent !== undefined);
    for (const code of codes.split(/[ ,]+/)) ignored.add(`${line}:${code}`);
  }
  return problems.filter(
    (each) => each.severity === "error" || !ignored.has(`${file.positionOf(each).line}:${each.code}`),
  );
}
