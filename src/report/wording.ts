import type { Side } from "../core/finding";
import { formatPosition, type Position } from "../core/position";
import type { RuleLocation, TokenStyle } from "../core/reading";
import type { SublimeProvenance } from "../core/results";

export const EDITOR_NAMES: Readonly<Record<Side, string>> = { vscode: "VS Code", sublime: "Sublime" };

/** Inner scopes and contexts say most. `scopediff scopes` and the JSON have them all. */
const SHOWN_DEPTH = 4;

export function innermost(names: readonly string[]): readonly string[] {
  return names.length > SHOWN_DEPTH ? ["…", ...names.slice(-SHOWN_DEPTH)] : names;
}

/** As in "1 file" and "1,200 files". */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? noun : nouns}`;
}

/** As in `a.sh:3:14`, which terminals and editors turn into a link. */
export function formatPlace(path: string, position?: Position): string {
  return position ? `${path}:${formatPosition(position)}` : path;
}

export function describeReference({ reference, build }: Pick<SublimeProvenance, "reference" | "build">): string {
  if (reference === "embedded") return `the embedded engine (modelled on build ${build})`;
  return `Sublime Text ${build} ${reference === "container" ? "in a container" : "on this desktop"}`;
}

export function describeRule({ name, source, position }: RuleLocation): string {
  return `${name} at ${formatPlace(source, position)}`;
}

export function describeStyle({ foreground, fontStyle, rule }: TokenStyle): string {
  const origin = rule ? `the theme rule "${rule.selector}"` : "the theme's default";
  return `${foreground}${fontStyle && ` ${fontStyle}`}, by ${origin}`;
}
