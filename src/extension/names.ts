// Short names, for places with little room.
import { posix } from "node:path";
import type { RuleLocation } from "../scopes/reading";

/** `Bash`, for `Packages/ShellScript/Bash.sublime-syntax`. */
export function syntaxName(resource: string): string {
  return posix.parse(resource).name;
}

/** `Bash.sublime-syntax:120` */
export function placeName({ source, position }: Pick<RuleLocation, "source" | "position">): string {
  const file = source.split(/[\\/]/).at(-1) ?? source;
  return position ? `${file}:${position.line + 1}` : file;
}
