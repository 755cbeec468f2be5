// Short names, for places with little room.
import { posix } from "node:path";
import { formatPosition } from "../core/position";
import type { RuleLocation } from "../core/reading";

/** `Bash`, for `Packages/ShellScript/Bash.sublime-syntax`. */
export function syntaxName(resource: string): string {
  return posix.parse(resource).name;
}

/** `Bash.sublime-syntax:120` */
export function placeName({ source, position }: Pick<RuleLocation, "source" | "position">): string {
  const file = source.split(/[\\/]/).at(-1) ?? source;
  if (!position) return file;
  // A minified grammar is all one line.
  return `${file}:${position.line === 0 ? formatPosition(position) : position.line + 1}`;
}
